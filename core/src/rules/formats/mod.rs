//! Media types and extents.

pub(super) mod extent_units;
pub(super) mod file_size_unit;
pub(super) mod media_type;
pub(super) mod media_type_unregistered;
pub(super) mod running_time;
