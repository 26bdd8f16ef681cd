//! A record's life: its state, its waivers, and the people who move it along.

use serde::{Deserialize, Serialize};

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
            State::ChangesRequested => "Changes requested",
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
