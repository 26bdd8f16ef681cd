//! What the rules are told beyond a record: learning it from a collection, and taking people's word for it.

mod dismissing;
pub mod duplicates;
mod learning;
mod wording_list;
pub mod words;

pub use dismissing::{dismiss_finding, set_dismissed};
pub(crate) use learning::{SAMPLE, learn_facts};
pub use wording_list::{WordingEdit, add_wording, edit_wording};
