//! Places and coordinates.

pub(super) mod coordinates;
pub(super) mod coordinates_order;
pub(super) mod date_as_place;
pub(super) mod place_hierarchy;
pub(super) mod place_spelling;
