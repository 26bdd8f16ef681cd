//! The editor's conversation with the server.

use std::sync::Arc;

use cardwright_core::authority::{Claim, Doubt};
use cardwright_core::check::check_knowing;
use cardwright_core::compound::Structure;
use cardwright_core::knowledge::{Answers, Knowledge, Topic};
use cardwright_core::merge::{Conflict, Difference};
use cardwright_core::vocab::Hint;
use cardwright_core::workflow::{Counts, Standing, Waiver};
use cardwright_core::{Circumstances, Finding, Profile, Record};
use serde::{Deserialize, Serialize};

use crate::Reach;

/// A record as the server has it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    pub revision: i64,
    pub record: Record,
    pub standing: Standing,
    /// Its values when it was last approved.
    pub approved: Option<Record>,
    pub circumstances: Circumstances,
    #[serde(default)]
    pub reach: Option<Reach>,
    /// Its compound object's pages, or its own. The answer to a save leaves it empty, since it may be long.
    pub outline: Vec<PageLink>,
    /// Its values that are not in the vocabulary which they claim.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub doubts: Vec<(Claim, Doubt)>,
    /// What its rules were told, that a browser cannot know.
    #[serde(default, skip_serializing_if = "Answers::is_empty")]
    pub answers: Answers,
}

impl Snapshot {
    /// What a person is shown of these values, by what the server last said. A note on most of the collection is left out.
    pub fn findings(&self, record: &Record, profile: &Profile) -> Vec<Finding> {
        let ask = |topic, text: &str| self.answers.ask(topic, text);
        let mut findings = check_knowing(record, profile, self.circumstances, &profile.neighbours, &ask);
        findings.retain(|finding| !profile.neighbours.is_common(finding));
        findings
    }

    /// Nothing has been typed in it yet, so it is not stored.
    pub fn is_unbegun(&self) -> bool {
        self.revision == 0
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PageLink {
    pub id: i64,
    pub title: String,
    /// 0 is the compound object itself.
    pub depth: usize,
    pub structure: Option<Structure>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct EditorData {
    pub id: i64,
    /// Names this person's unsaved work on this record in the browser's storage.
    pub draft_key: String,
    pub snapshot: Snapshot,
    pub profile: Arc<Profile>,
    pub collection_name: String,
    pub collection_url: String,
    /// The list that the person came from, and its neighbours of this record.
    pub list_url: String,
    pub previous_url: Option<String>,
    pub next_url: Option<String>,
    pub supervises: bool,
    /// They came from the queue.
    pub reviewing: bool,
    /// By field id: the name and label of each look-up service that is switched on and suits it.
    pub services: std::collections::BTreeMap<String, Vec<(String, String)>>,
    /// The query that keeps a link to another record within this list; empty, or starting with `?`.
    #[serde(default)]
    pub list_query: String,
    #[serde(default)]
    pub templates: Vec<Template>,
    /// The named template that this record was started from.
    #[serde(default)]
    pub started_from: Option<i64>,
    /// The latest revision of any record when this one was opened. Pages that change later are not approved with it.
    #[serde(default)]
    pub opened_at: Option<i64>,
    /// The id and name of each person to whom a record that is nobody's can be sent back.
    #[serde(default)]
    pub people: Vec<(i64, String)>,
    #[serde(default)]
    pub instructions: String,
    #[serde(default)]
    pub purpose: Purpose,
}

/// What the form is open for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Purpose {
    #[default]
    Editing,
    /// Going through one's own list of work, so that submitting leads on to the next record.
    Working,
    /// The record's collection is archived.
    Reading,
    /// It holds no record, but the values that a collection's new records start with.
    Defaults,
}

/// Values that new records can start with, kept under a name for everyone in a collection.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Template {
    pub id: i64,
    pub name: String,
    /// This person made it, or supervises.
    pub may_remove: bool,
}

/// The records of a list as they stood when someone began to go through them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub ids: Vec<i64>,
    /// A very long list is cut short, before or after the record that the run began at.
    pub has_start: bool,
    pub has_end: bool,
}

/// The version that a reviewer compares a record with.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Baseline {
    /// Such as "Since the last approval".
    pub heading: String,
    pub record: Record,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Save {
    /// The revision that the edits were made to.
    pub base: i64,
    pub record: Record,
}

/// A save as the editor sends it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SaveRequest {
    #[serde(flatten)]
    pub save: Save,
    /// The fields that were typed over as a whole. They are not merged with other changes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub replaced: Vec<String>,
    /// The browser's own name for a new row of the grid, which has no id yet. One name makes one record.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub new_row: Option<String>,
}

impl From<Save> for SaveRequest {
    fn from(save: Save) -> SaveRequest {
        SaveRequest { save, replaced: Vec::new(), new_row: None }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Saved {
    pub snapshot: Snapshot,
    pub conflicts: Vec<Conflict>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "kebab-case")]
pub enum Action {
    Submit,
    Flag {
        field: Option<String>,
        text: String,
    },
    Remark {
        field: Option<String>,
        text: String,
    },
    Resolve {
        comment: usize,
    },
    Approve,
    SendBack {
        field: Option<String>,
        text: String,
    },
    /// For a record that nobody has worked on.
    SendBackTo {
        person: i64,
        field: Option<String>,
        text: String,
    },
    Waive {
        waiver: Waiver,
    },
    Unwaive {
        waiver: Waiver,
    },
    Withhold {
        withheld: bool,
    },
    Delete,
    Undelete,
    Restore {
        revision: i64,
    },
    Duplicate,
    /// A new record with this one's values but for its title and identifiers.
    StartAnother,
    /// A new record from a named template, or else from the collection's own.
    StartNew {
        template: Option<i64>,
    },
    MakeTemplate,
    KeepTemplate {
        name: String,
    },
    RemoveTemplate {
        template: i64,
    },
    Structure {
        structure: Option<Structure>,
    },
    AddPage,
    AddPages {
        count: usize,
    },
    MovePage {
        later: bool,
    },
    Propose {
        field: String,
        text: String,
    },
    /// A person has judged this note, and it is not to be made again.
    Dismiss {
        rule: String,
        value: String,
        message: String,
    },
}

impl Action {
    /// The words on the button that dismisses a finding, and what it asks for, where a person may.
    pub fn dismissing(finding: &Finding) -> Option<(&'static str, Action)> {
        let label = Topic::of_rule(finding.rule)?.dismissal()?;
        Some((
            label,
            Action::Dismiss {
                rule: finding.rule.into(),
                value: finding.value.clone()?,
                message: finding.message.clone(),
            },
        ))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Act {
    /// The revision that the person is looking at.
    pub seen: i64,
    pub action: Action,
}

/// An act as the editor sends it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ActRequest {
    #[serde(flatten)]
    pub act: Act,
    /// See [`EditorData::opened_at`].
    #[serde(default)]
    pub opened_at: Option<i64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Acted {
    pub snapshot: Snapshot,
    /// A record that the action made.
    pub created: Option<i64>,
    #[serde(default)]
    pub templates: Vec<Template>,
    /// The pages that an approval passed over: each one's id, and its title with the reason.
    #[serde(default)]
    pub passed_over: Vec<(i64, String)>,
}

/// One person's changes in one sitting.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sitting {
    pub revision: i64,
    pub who: String,
    pub when: String,
    pub what: String,
    pub differences: Vec<Difference>,
    /// The sitting's revisions before its last, with their times.
    pub earlier: Vec<(i64, String)>,
    /// Its text has been removed for good.
    #[serde(default)]
    pub is_removed: bool,
}

/// How a record stands under one profile.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Readiness {
    pub profile: String,
    pub name: String,
    pub counts: Counts,
    /// Each error: what would have to change.
    pub changes: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Hints {
    pub hints: Vec<Hint>,
    /// Why the service gave nothing, where that is not for want of matches.
    pub unavailable: Option<String>,
}
