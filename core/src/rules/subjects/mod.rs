//! Subject headings.

pub(super) mod not_in_vocabulary;
pub(super) mod subdivision_form;
pub(super) mod subdivision_spacing;
pub(super) mod subject_list;
pub(super) mod subject_subdivision;
pub(super) mod uri_as_heading;
