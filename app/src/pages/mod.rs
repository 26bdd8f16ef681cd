//! The pages that need no code in the browser. Each takes what it shows, and knows nothing of where that came from.

pub mod accounts;
pub mod authority;
pub mod batch;
mod charts;
mod checklist;
mod delivery;
mod doubts;
pub mod duplicates;
pub mod erasing;
pub mod export;
pub mod export_several;
pub mod facets;
pub mod feedback;
pub mod fields;
mod forms;
pub mod help;
pub mod home;
pub mod import;
mod installation;
pub mod items;
pub mod jobs;
mod layout;
pub mod links;
pub mod local_list;
pub mod mend;
mod navigation;
mod next_steps;
pub mod oai;
pub mod our_fields;
pub mod overview;
mod parts;
mod people;
pub mod records;
pub mod reference;
pub mod reports;
pub mod sampling;
pub mod settings;
mod silences;
pub mod team;
pub mod undo;
pub mod values;
pub mod values_everywhere;
pub mod vocabularies;
pub mod word_lists;
pub mod words;
mod work;

pub use layout::{Frame, Notice, Page, editor, error};

mod prelude {
    pub use cardwright_core::text::{counted, shorten, thousands};
    pub use leptos::prelude::*;

    pub(super) use super::forms::*;
    pub(super) use super::layout::{CollectionTab, Page};
    pub(super) use super::parts::Column::{Number, Words};
    pub(super) use super::parts::*;
    pub use crate::widgets::*;
    pub use cardwright_model::{Collection, Count, Filter, Scanned, Status, User};
}
