//! Dates and periods.

pub(super) mod date_accession;
pub(super) mod date_ambiguous;
pub(super) mod date_contradiction;
pub(super) mod date_form;
pub(super) mod date_future;
pub(super) mod date_level_2;
pub(super) mod date_outlier;
pub(super) mod date_padded;
pub(super) mod date_scanned;
pub(super) mod date_syntax;
pub(super) mod period_date;
