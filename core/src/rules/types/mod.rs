//! DCMI types and genres.

pub(super) mod collection_only;
pub(super) mod dcmi_type;
pub(super) mod image_refinement;
pub(super) mod misplaced_media_type;
pub(super) mod type_dropped;
pub(super) mod type_format;
pub(super) mod type_spelling;
