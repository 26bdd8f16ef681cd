//! A change to one record, and everything that is derived from it before a transaction opens.

use std::sync::{Arc, LazyLock};

use cardwright_core::merge::differences;
use cardwright_core::workflow::{Counts, Exposure, Standing, State};
use cardwright_core::{Circumstances, Finding, Record, check};
use cardwright_model::{Collection, Reach, Sample, User};
use memchr::memmem::Finder;
use serde::{Deserialize, Serialize};

use super::countable::Countable;
use super::index::{self, Index};
use super::output::Output;
use crate::Result;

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
    pub(super) counted: String,
    pub(super) url_hash: Option<i64>,
    pub(super) marks: String,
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
    /// A supervisor's wish. It is granted unless the record is flagged, sent back or in the bin.
    pub approve_if_clean: bool,
    /// That wish was granted when the change was prepared. Nothing else makes values the approved ones.
    pub approves: bool,
    /// A new record's row in the sheet that it comes from.
    pub source_row: Option<super::SourceRow>,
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
            republish: false,
        }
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

    /// What it does to a record that exists.
    pub fn sample(&self) -> Option<Sample> {
        let before = self.before.as_ref()?;
        Some((before.id, before.title(), differences(&before.record, self.values(), &self.collection.profile)))
    }

    /// Checks the record and builds its index entries: the slow part of a write, done outside the lock.
    pub fn prepare(self) -> Result<Prepared> {
        let url_hash =
            index::url_hash(self.values()).filter(|_| !self.standing.deleted && self.standing.page_of.is_none());
        // The transaction has the last word on this.
        let url_shared = self.before.as_ref().is_some_and(|before| before.url_shared && before.url_hash == url_hash);
        self.prepare_knowing(url_hash, url_shared, None)
    }

    /// The revision that will hold its values, unless that is a new one.
    fn content(&self) -> Option<i64> {
        if self.record.is_some() { self.same_as } else { self.before.as_ref().map(|before| before.content) }
    }

    fn settle_approval(&mut self, counts: Counts) {
        let standing = &self.standing;
        let is_clean = counts.errors == 0 && !standing.has_open_flag() && !standing.deleted;
        if std::mem::take(&mut self.approve_if_clean) && is_clean && standing.state != State::ChangesRequested {
            self.approves = true;
            self.standing.exposure = Exposure::of(self.values(), &self.collection.profile);
            self.standing.state = State::Approved;
            self.standing.comments.iter_mut().for_each(|comment| comment.open = false);
            self.standing.assignee.take_if(|_| self.verb == Some(Verb::Approved));
        }
        let holds_approved_values = self.standing.approved.is_some() && self.standing.approved == self.content();
        if self.standing.state == State::Approved && !self.approves && !holds_approved_values {
            self.standing.state = State::Draft;
        }
    }

    /// Where they are neither its old values nor its new, they must be read from the store.
    fn approved_values(&self) -> Option<&Record> {
        if self.approves {
            return Some(self.values());
        }
        let approved = self.standing.approved?;
        let old = self.before.as_ref().filter(|before| before.content == approved).map(|before| &before.record);
        old.or((self.content() == Some(approved)).then(|| self.values()))
    }

    pub(super) fn prepare_knowing(
        mut self,
        url_hash: Option<i64>,
        url_shared: bool,
        approved: Option<&Record>,
    ) -> Result<Prepared> {
        self.values().within_limits()?;
        let circumstances = Circumstances { url_shared, is_page: self.standing.page_of.is_some() };
        let mut findings = check(self.values(), &self.collection.profile, circumstances);
        if self.record.is_some() {
            self.standing.waivers.retain(|waiver| findings.iter().any(|finding| waiver.covers(finding)));
        }
        findings.retain(|finding| !self.standing.is_waived(finding));
        let counts = Counts::of(&findings);
        self.settle_approval(counts);
        let (standing, profile) = (&self.standing, &self.collection.profile);
        let output = self.approved_values().or(approved);
        let output = output
            .map(|approved| Output::of(approved, &standing.exposure, self.values(), circumstances.is_page, profile));
        let index =
            index::build(self.values(), output.as_ref().map(|output| &output.values), standing, &findings, profile);
        let body = self.record.as_ref().filter(|_| self.same_as.is_none()).map(super::to_json).transpose()?;
        let countable = self.record.as_ref().map(Countable::of);
        Ok(Prepared {
            change: self,
            body,
            is_packed: false,
            countable,
            counts,
            index,
            output,
            counted: String::new(),
            url_hash,
            url_shared,
        })
    }
}

pub struct Prepared {
    pub change: Change,
    pub counts: Counts,
    pub(super) body: Option<String>,
    /// The change's values are empty, and `body` alone has them.
    is_packed: bool,
    /// Of its new values.
    pub(super) countable: Option<Countable>,
    pub(super) index: Index,
    pub(super) output: Option<Output>,
    pub(super) counted: String,
    pub(super) url_hash: Option<i64>,
    pub(super) url_shared: bool,
}

impl Prepared {
    /// `RULE:SEVERITY` for each rule that the record breaks.
    pub fn broken_rules(&self) -> impl Iterator<Item = &str> {
        static FINDING: LazyLock<Finder> = LazyLock::new(|| Finder::new("\nfinding:"));
        let marks = &self.index.marks;
        FINDING.find_iter(marks.as_bytes()).filter_map(|at| marks[at + FINDING.needle().len()..].lines().next())
    }

    /// Makes a new record small, while it waits to be written.
    pub(crate) fn pack(&mut self) {
        if self.change.before.is_none() && self.body.is_some() {
            (self.change.record, self.is_packed) = (Some(Record::default()), true);
            // A copy has no spare room. Asked to shrink, the allocator would keep most of it.
            (self.body, self.countable) = (self.body.clone(), self.countable.clone());
            self.index.tighten();
        }
    }

    /// To be prepared again.
    pub(super) fn into_change(mut self) -> Result<Change> {
        if self.is_packed {
            self.change.record = self.body.as_deref().map(super::from_json).transpose()?;
        }
        Ok(self.change)
    }

    /// Of its values as they are stored, and no less than a small record's other rows take.
    pub(crate) fn bytes(&self) -> usize {
        self.body.as_ref().map_or(0, String::len).max(1000)
    }

    pub fn newly_approved(&self) -> bool {
        self.change.approves
    }
}

#[cfg(test)]
mod tests {
    use cardwright_core::Term;

    use super::*;
    use crate::store::Store;

    #[tokio::test]
    async fn a_packed_record_keeps_its_values_when_the_rules_change_before_it_is_written() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&folder.path().join("a.db")).await.unwrap();
        store.create_collection("Harbor", None, "orbis-2.1").await.unwrap();
        let collection = store.collection("harbor").await.unwrap();
        let record = Record::of(&[(Term::Title, "Net loft"), (Term::Subject, "Nets"), (Term::Subject, "Nets")]);
        let mut prepared = Change::create(&collection, record.clone(), Verb::Imported).prepare().unwrap();
        prepared.pack();
        store.learn_neighbours(collection.id, &Default::default()).await.unwrap();
        assert_ne!(store.collection("harbor").await.unwrap().version, collection.version);

        let ids = store.commit(vec![prepared], Actor::default()).await.unwrap().ids;
        assert_eq!(store.record(ids[0]).await.unwrap().record, record);
        let subjects = store.counted_values(&collection, "subject").await.unwrap().unwrap();
        assert_eq!(subjects.iter().map(|value| (&*value.text, value.records)).collect::<Vec<_>>(), [("Nets", 1)]);
    }
}
