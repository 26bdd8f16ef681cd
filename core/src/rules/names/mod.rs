//! Names and their roles.

pub(super) mod name_dates;
pub(super) mod name_form;
pub(super) mod name_honorific;
pub(super) mod name_initial;
pub(super) mod name_order;
pub(super) mod name_role;
pub(super) mod name_several;
pub(super) mod name_variant;
pub(super) mod publisher_role;
pub(super) mod role_form;
pub(super) mod role_missing;
