//! Languages.

pub(super) mod language_code;
pub(super) mod language_form;
