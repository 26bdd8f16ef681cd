//! Descriptions.

pub(super) mod description_repeats;
pub(super) mod description_transcript;
pub(super) mod description_url;
