//! Spelling and wording.

pub(super) mod spelling;
pub(super) mod wording;
