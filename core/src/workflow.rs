//! A record's life: its state, its waivers, and the people who move it along.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::compound::Structure;
use crate::finding::{Finding, Severity};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum State {
    #[default]
    Draft,
    InReview,
    ChangesRequested,
    Approved,
}

impl State {
    pub const ALL: [State; 4] = [State::Draft, State::InReview, State::ChangesRequested, State::Approved];

    pub fn name(self) -> &'static str {
        match self {
            State::Draft => "draft",
            State::InReview => "in_review",
            State::ChangesRequested => "changes_requested",
            State::Approved => "approved",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            State::Draft => "Draft",
            State::InReview => "In review",
            State::ChangesRequested => "Sent back",
            State::Approved => "Approved",
        }
    }

    pub fn from_name(name: &str) -> Option<State> {
        State::ALL.into_iter().find(|state| state.name() == name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Cataloger,
    Supervisor,
    Administrator,
}

impl Role {
    pub const ALL: [Role; 3] = [Role::Cataloger, Role::Supervisor, Role::Administrator];

    pub fn name(self) -> &'static str {
        match self {
            Role::Cataloger => "cataloger",
            Role::Supervisor => "supervisor",
            Role::Administrator => "administrator",
        }
    }

    pub fn from_name(name: &str) -> Option<Role> {
        Role::ALL.into_iter().find(|role| role.name() == name)
    }
}

/// A supervisor's leave for one finding to stand. It lapses when the value changes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Waiver {
    pub rule: String,
    pub field: String,
    pub value: Option<String>,
    #[serde(default)]
    pub reason: String,
    #[serde(default)]
    pub by: String,
}

impl Waiver {
    pub fn of(finding: &Finding, reason: &str, by: &str) -> Waiver {
        Waiver {
            rule: finding.rule.into(),
            field: finding.field.clone(),
            value: finding.value.clone(),
            reason: reason.into(),
            by: by.into(),
        }
    }

    pub fn covers(&self, finding: &Finding) -> bool {
        self.rule == finding.rule && self.field == finding.field && self.value == finding.value
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CommentKind {
    /// While it is open, the record cannot be approved.
    Flag,
    SentBack,
    Remark,
    /// The message that came with an assignment. It is open while that lasts.
    Assigned,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comment {
    pub kind: CommentKind,
    pub field: Option<String>,
    pub text: String,
    pub by: String,
    pub at: String,
    pub open: bool,
}

/// How an approval departed from the usual, which is that terms leave and local fields stay.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Exposure {
    /// The spans of the approved values, each with its value's index, that were kept out of the harvest.
    pub kept_back: Vec<(usize, Range<usize>)>,
    /// The indices of the local values that were harvested.
    pub let_out: Vec<usize>,
    /// Only as a page is published: the link that it leaves with, unless it has one of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub object_link: Option<String>,
}

impl Exposure {
    pub fn is_usual(&self) -> bool {
        self.kept_back.is_empty() && self.let_out.is_empty() && self.object_link.is_none()
    }
}

/// Everything about a record but its values. Each revision keeps a copy, so that undo can restore it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Standing {
    pub collection: i64,
    pub state: State,
    /// The revision whose values harvesters get.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub approved: Option<i64>,
    #[serde(skip_serializing_if = "Exposure::is_usual")]
    pub exposure: Exposure,
    /// Its approved values lack the link that harvesters must get with them.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub awaits_link: bool,
    /// A compound object's approved link, where its pages are harvested and the hub needs a link for each.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link_for_pages: Option<String>,
    /// A short fingerprint of each text that was removed from its history for good, so that no import brings one back.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub erased: Vec<u32>,
    /// The revision that holds the values as they last came from outside.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub imported: Option<i64>,
    /// The cataloger whose record it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owner: Option<i64>,
    /// Who has been asked to work on it, until it is submitted or approved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assignee: Option<i64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub withheld: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub deleted: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub waivers: Vec<Waiver>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub comments: Vec<Comment>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub structure: Option<Structure>,
    /// For a page: its compound object, and its place there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub page_of: Option<(i64, i64)>,
}

/// Why a record is on a person's list of work, the most pressing first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    SentBack,
    Assigned,
    Draft,
}

impl Task {
    pub const ALL: [Task; 3] = [Task::SentBack, Task::Assigned, Task::Draft];

    pub fn name(self) -> &'static str {
        match self {
            Task::SentBack => "sent-back",
            Task::Assigned => "assigned",
            Task::Draft => "draft",
        }
    }
}

impl Standing {
    /// Whose work it is now, and why. So a record is on one list at most.
    pub fn task(&self) -> Option<(i64, Task)> {
        let person = self.assignee.or(self.owner)?;
        if self.state == State::ChangesRequested {
            return Some((person, Task::SentBack));
        }
        if self.assignee.is_some() {
            return Some((person, Task::Assigned));
        }
        // A new page is submitted and approved with its object.
        let goes_with_object = self.page_of.is_some() && self.approved.is_none();
        (self.state == State::Draft && !goes_with_object).then_some((person, Task::Draft))
    }

    pub fn close_comments(&mut self, kind: CommentKind) {
        for comment in self.comments.iter_mut().filter(|comment| comment.kind == kind) {
            comment.open = false;
        }
    }

    pub fn has_open_flag(&self) -> bool {
        self.comments.iter().any(|comment| comment.open && comment.kind == CommentKind::Flag)
    }

    pub fn is_waived(&self, finding: &Finding) -> bool {
        self.waivers.iter().any(|waiver| waiver.covers(finding))
    }

    pub fn parent(&self) -> Option<i64> {
        self.page_of.map(|(parent, _)| parent)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Counts {
    pub errors: i64,
    pub warnings: i64,
    pub notes: i64,
}

impl Counts {
    pub fn of<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Counts {
        let mut counts = Counts::default();
        for finding in findings {
            *match finding.severity {
                Severity::Error => &mut counts.errors,
                Severity::Warning => &mut counts.warnings,
                Severity::Note => &mut counts.notes,
            } += 1;
        }
        counts
    }
}
