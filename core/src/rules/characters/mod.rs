//! Damage and stray marks, which any field can have.

pub(super) mod broken_text;
pub(super) mod control_character;
pub(super) mod escaped_entity;
pub(super) mod html_markup;
pub(super) mod mojibake;
pub(super) mod pipe_separator;
pub(super) mod stray_separator;
pub(super) mod stray_space;
