//! Whether a field is filled in, and how often.

pub(super) mod closed_list;
pub(super) mod duplicate_record;
pub(super) mod duplicate_value;
pub(super) mod empty_record;
pub(super) mod junk_value;
pub(super) mod missing_field;
pub(super) mod must_match;
pub(super) mod placeholder;
pub(super) mod repeated_field;
pub(super) mod unused_term;
pub(super) mod wrong_field;
