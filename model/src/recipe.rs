//! Batch edits, kept to be made again.

use cardwright_core::batch::Edit;
use serde::{Deserialize, Serialize};

use crate::Filter;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Recipe {
    #[serde(rename = "step")]
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// The records that it is for, written as in the record list's URL.
    #[serde(default, rename = "where", skip_serializing_if = "String::is_empty")]
    pub filter: String,
    #[serde(flatten)]
    pub edit: Edit,
}

impl Step {
    pub fn new(filter: &Filter, edit: Edit) -> Step {
        let filter = Filter { sort: Default::default(), collection: None, ..filter.clone() };
        Step { filter: filter.url("", &[]).trim_start_matches('?').into(), edit }
    }

    pub fn pairs(&self) -> Vec<(String, String)> {
        form_urlencoded::parse(self.filter.as_bytes()).into_owned().collect()
    }

    /// Whether it chooses its records by what they hold, and so means the same in another collection.
    pub fn is_portable(&self) -> bool {
        let filter = Filter::from_pairs(&self.pairs());
        let is_of_this_collection = filter
            .person
            .or(filter.assignee)
            .or(filter.age)
            .or(filter.missing_from)
            .or(filter.sample)
            .or(filter.unchanged_since)
            .is_some()
            || !filter.ids.is_empty();
        !is_of_this_collection && filter.hub.is_none() && !filter.in_published && !filter.was_approved
    }
}
