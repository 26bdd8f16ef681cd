//! What the editor does. Each file adds methods to it, and uses only those of the files before it in this order:
//! `cursor`, `drafts`, `saving`, `editing`, `pasting`, `fixing`, `hinting`, `moving`, `workflow`.

mod cells;
mod cursor;
mod drafts;
mod editing;
mod fixing;
mod hinting;
mod looking;
mod moving;
mod pasting;
mod saving;
mod together;
mod workflow;

#[cfg(feature = "hydrate")]
pub use drafts::drafts_of;
