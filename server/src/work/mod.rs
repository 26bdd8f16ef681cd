//! What people do with records, whether they ask through a page, the API or the command line.

pub mod actions;
pub mod analysis;
pub mod editing;
pub mod export;
pub mod hints;
pub mod history;
pub mod identifiers;
pub mod pages;
