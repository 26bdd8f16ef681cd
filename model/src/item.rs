//! The thing that a record describes, as far as it can be shown.

use cardwright_core::Record;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Item {
    /// Of a compound object or any of its pages, these are the whole object's.
    pub pages: Vec<ItemPage>,
    /// The page that this record is about.
    pub at: usize,
    /// What the record's own files say of themselves.
    pub embedded: Record,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ItemPage {
    pub label: String,
    /// Always on this server.
    pub url: String,
    /// It is kept here, and not fetched from another host.
    pub is_scan: bool,
}
