//! Titles.

pub(super) mod title_brackets;
pub(super) mod title_capitals;
pub(super) mod title_length;
pub(super) mod title_shared;
pub(super) mod title_uninformative;
