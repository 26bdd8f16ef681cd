//! A record as it is stored, and a change to one.

use std::sync::Arc;

use cardwright_core::merge::differences;
use cardwright_core::workflow::{Counts, Standing, State};
use cardwright_core::{Circumstances, Finding, Record, Severity, check};
use cardwright_model::{Collection, Reach, Sample, User};
use serde::{Deserialize, Serialize};

use crate::derived::index;

#[derive(Clone, Debug)]
pub struct Stored {
    pub id: i64,
    /// The identifier that it was imported under.
    pub key: Option<String>,
    pub revision: i64,
    /// The revision that holds its values.
    pub content: i64,
    pub record: Record,
    pub standing: Standing,
    pub url_shared: bool,
    pub changed_at: i64,
    pub author: Option<i64>,
    pub job: Option<i64>,
    pub verb: Verb,
    /// Of the findings that have not been waived. Notes are not counted.
    pub counts: Counts,
    /// What it has been counted as in this month's activity.
    pub counted: String,
    pub url_hash: Option<i64>,
    pub marks: String,
}

impl Stored {
    pub fn circumstances(&self) -> Circumstances {
        Circumstances { url_shared: self.url_shared, is_page: self.standing.page_of.is_some() }
    }

    pub fn findings(&self, collection: &Collection) -> Vec<Finding> {
        check(&self.record, &collection.profile, self.circumstances())
    }

    /// It stands approved, and none of its values waits for another approval.
    pub fn is_wholly_approved(&self, collection: &Collection) -> bool {
        self.standing.state == State::Approved && !self.standing.exposure.holds_back(&self.record, &collection.profile)
    }

    /// By a person, and after the revision that was the latest when a preview was made.
    pub(crate) fn was_edited_after(&self, watermark: Option<i64>) -> bool {
        self.job.is_none()
            && self.verb != Verb::KeptBack
            && watermark.is_some_and(|watermark| self.revision > watermark)
    }

    pub fn reach(&self) -> Option<Reach> {
        Reach::among(&self.marks)
    }

    /// It has an id and its template's values, but nothing has been typed in it, so it is not stored yet.
    pub fn is_unbegun(&self) -> bool {
        self.revision == 0
    }

    pub fn title(&self) -> String {
        index::title(&self.record)
    }

    /// Its title or its file's name, or else its number.
    pub fn name(&self) -> String {
        let title = self.title();
        if title.is_empty() { format!("Record {}", self.id) } else { title }
    }

    /// What a person must do before it can be approved, if anything.
    pub(crate) fn remedy(&self, collection: &Collection) -> Option<String> {
        let findings = self.findings(collection);
        let errors = Counts::of(findings.iter().filter(|finding| !self.standing.is_waived(finding))).errors;
        Some(match errors {
            _ if self.standing.deleted => "restore it from the trash before approving".into(),
            _ if self.standing.has_open_flag() => "resolve the open question before approving".into(),
            0 => return None,
            1 => "fix the error before approving".into(),
            errors => format!("fix the {errors} errors before approving"),
        })
    }

    /// Why it cannot be approved, if it cannot.
    pub fn obstacle(&self, collection: &Collection) -> Option<&'static str> {
        let is_open_error =
            |finding: &Finding| finding.severity == Severity::Error && !self.standing.is_waived(finding);
        if self.standing.deleted {
            Some("it is in the trash")
        } else if self.standing.has_open_flag() {
            Some("it has an open question; resolve that first")
        } else if self.findings(collection).iter().any(is_open_error) {
            Some("it has errors; fix or waive them first")
        } else {
            None
        }
    }
}

#[derive(Clone, Debug)]
pub struct Revision {
    pub id: i64,
    pub record_id: i64,
    pub previous: Option<i64>,
    pub content: i64,
    pub verb: Verb,
    pub author: Option<String>,
    /// Its job's description.
    pub job: Option<String>,
    pub made_at: i64,
    pub standing: Standing,
    pub erased: Option<Erased>,
}

/// What a revision has lost for good.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Erased {
    /// It is the version that was removed.
    Version,
    /// Its values, or its approved ones, held some of that version's text.
    Text,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SourceRow {
    pub sheet: i64,
    pub number: i64,
    pub hash: i64,
    /// With any rows that continue it.
    pub cells: Vec<Vec<String>>,
}

/// What a revision did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verb {
    Created,
    Edited,
    Imported,
    /// A harvested version that was merged rather than taken whole. It is not in the record's line of revisions.
    Received,
    Batch,
    Undone,
    Restored,
    Submitted,
    Commented,
    Flagged,
    Resolved,
    SentBack,
    Approved,
    Waived,
    Unwaived,
    Withheld,
    Released,
    Deleted,
    Undeleted,
    Arranged,
    /// Its collection's rules changed what harvesters get of its approved values.
    KeptBack,
    /// An earlier version was removed for good.
    Erased,
}

/// Who makes a change; nobody is the command line.
#[derive(Clone, Copy, Debug, Default)]
pub struct Actor {
    pub user: Option<i64>,
    pub job: Option<i64>,
}

impl From<&User> for Actor {
    fn from(user: &User) -> Actor {
        Actor { user: Some(user.id), job: None }
    }
}

#[derive(Clone, Debug)]
pub struct Change {
    pub before: Option<Stored>,
    /// The id that a new record has been promised.
    pub reserved: Option<i64>,
    pub collection: Arc<Collection>,
    /// `None` leaves the values as they are.
    pub record: Option<Record>,
    pub standing: Standing,
    /// `None` makes no revision: the record is only checked again.
    pub verb: Option<Verb>,
    pub key: Option<String>,
    /// An earlier revision that holds these very values already.
    pub same_as: Option<i64>,
    /// What came from outside, to be the base of later merges; `Some(None)` is the record itself.
    pub received: Option<Option<Record>>,
    /// A supervisor's wish. It is granted unless the record is flagged, sent back or in the trash.
    pub approve_if_clean: bool,
    /// That wish was granted when the change was prepared. Nothing else makes values the approved ones.
    pub approves: bool,
    /// The record's row in the sheet that it comes from.
    pub source_row: Option<SourceRow>,
    /// Names the request that asked for it, so that one which is sent twice counts once.
    pub request: Option<i64>,
    /// Has no effect: a record is published again whenever its output changes.
    pub republish: bool,
}

impl Change {
    pub fn create(collection: &Arc<Collection>, record: Record, verb: Verb) -> Change {
        let standing = Standing { collection: collection.id, ..Standing::default() };
        Change { record: Some(record), verb: Some(verb), ..Change::blank(collection, standing) }
    }

    pub fn to(stored: Stored, collection: &Arc<Collection>, verb: Verb) -> Change {
        Change { verb: Some(verb), ..Change::recheck(stored, collection) }
    }

    pub fn recheck(stored: Stored, collection: &Arc<Collection>) -> Change {
        let blank = Change::blank(collection, Standing { collection: collection.id, ..stored.standing.clone() });
        if stored.is_unbegun() {
            return Change { reserved: Some(stored.id), record: Some(stored.record), ..blank };
        }
        Change { key: stored.key.clone(), before: Some(stored), ..blank }
    }

    fn blank(collection: &Arc<Collection>, standing: Standing) -> Change {
        Change {
            before: None,
            reserved: None,
            collection: collection.clone(),
            record: None,
            standing,
            verb: None,
            key: None,
            same_as: None,
            received: None,
            approve_if_clean: false,
            approves: false,
            source_row: None,
            request: None,
            republish: false,
        }
    }

    /// A new record of a person's own.
    pub fn by_hand(collection: &Arc<Collection>, user: &User, mut record: Record) -> Change {
        record.values.retain(|value| !value.is_blank());
        let mut change = Change::create(collection, record, Verb::Created);
        change.standing.owner = Some(user.id);
        change
    }

    /// New values. An approved record becomes a draft again; harvesters keep the approved values.
    pub fn with_record(mut self, record: Record) -> Change {
        if self.before.as_ref().is_none_or(|before| before.record != record) {
            self.record = Some(record);
            if self.standing.state == State::Approved {
                self.standing.state = State::Draft;
            }
        }
        self
    }

    /// Unless the record is new, and has not been promised one.
    pub fn id(&self) -> Option<i64> {
        self.before.as_ref().map(|before| before.id).or(self.reserved)
    }

    pub fn values(&self) -> &Record {
        static EMPTY: Record = Record { values: Vec::new(), not_applicable: Vec::new() };
        self.record.as_ref().or(self.before.as_ref().map(|before| &before.record)).unwrap_or(&EMPTY)
    }

    /// Whether it would leave the record as it is.
    pub fn is_empty(&self) -> bool {
        self.record.is_none()
            && !self.approves
            && self.received.is_none()
            && self.before.as_ref().is_some_and(|before| before.standing == self.standing)
    }

    fn was_approved(&self) -> bool {
        self.before.as_ref().is_some_and(|before| before.standing.state == State::Approved)
    }

    pub fn withdraws_approval(&self) -> bool {
        self.was_approved() && self.standing.state != State::Approved
    }

    /// A record that exists, as it would be afterwards. Values that no revision holds yet have the content 0.
    pub fn foresee(self) -> Option<Stored> {
        let before = self.before?;
        let content = if self.record.is_some() { self.same_as.unwrap_or(0) } else { before.content };
        Some(Stored { content, record: self.record.unwrap_or(before.record), standing: self.standing, ..before })
    }

    /// What it does to a record that exists.
    pub fn sample(&self) -> Option<Sample> {
        let before = self.before.as_ref()?;
        Some((before.id, before.title(), differences(&before.record, self.values(), &self.collection.profile)))
    }
}
