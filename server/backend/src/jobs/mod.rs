//! Long work. A job writes in small transactions, so people's edits get in between them.

pub mod batch;
pub mod download;
pub mod erasure;
pub mod import;
pub mod link_check;
pub mod links;
pub mod look_up;
pub mod neighbours;
pub mod recheck;
pub mod recipe;
pub mod scans;
pub mod sources;
pub mod undo;
pub mod vocabulary;

use std::mem::take;
use std::time::{Duration, Instant};

use cardwright_decisions::tally::{count_change, count_remark};
use cardwright_decisions::{CollectionId, Decision, JobId, Note, Remark};
use cardwright_formats::Item;
use cardwright_formats::account::{Account, Line};
use cardwright_model::{AccountLine, JobKind, JobState, Problem, Progress};
use tokio::task::JoinHandle;

use crate::changes::{self, Committed};
pub use crate::store::CHUNK;
use crate::store::{Actor, Change, JobLock, NewJob, Prepared, Store, Stored, Verb};
use crate::{Error, Result};

/// Of new records' values to a transaction, while nobody is saving. Each one rewrites pages all over the indexes.
const GATHERED_BYTES: usize = 12 << 20;
const MOST_PROBLEMS: i64 = 100_000;
const LOOK_EVERY: Duration = Duration::from_millis(100);
const REPORT_EVERY: Duration = Duration::from_millis(400);

/// Hears of a job's progress, and of each problem once.
pub type Observer = Box<dyn Fn(&Progress, &[Problem]) + Send + Sync>;

/// A job that is running.
pub struct Run {
    pub store: Store,
    pub progress: Progress,
    pub observer: Option<Observer>,
    kind: JobKind,
    collection: Option<i64>,
    lock: JobLock,
    actor: Actor,
    problems: Vec<Problem>,
    account: Account,
    /// Prepared, and not yet being written.
    gathered: Vec<Prepared>,
    /// One chunk is written while the next is prepared.
    writing: Option<JoinHandle<Result<Committed>>>,
    reported: Instant,
    /// The records that someone changed between the job's reading and its writing.
    overtaken: Vec<i64>,
}

impl Run {
    pub async fn start(
        store: &Store,
        collection: Option<i64>,
        kind: JobKind,
        description: &str,
        user: Option<i64>,
        next_page: Option<&str>,
    ) -> Result<Run> {
        let new = NewJob { collection, kind, description, author: user, next_page, request: None };
        Run::start_once(store, new).await?.map_err(|_| Error::Stale)
    }

    /// Or gives the job that the same request began.
    pub(crate) async fn start_once(store: &Store, new: NewJob<'_>) -> Result<Result<Run, JobId>> {
        let NewJob { collection, kind, author, .. } = new;
        Ok(store.add_job(new).await?.map(|lock| Run {
            store: store.clone(),
            progress: Progress::default(),
            observer: None,
            kind,
            collection,
            actor: Actor { user: author, job: Some(lock.id) },
            lock,
            problems: Vec::new(),
            account: Account::default(),
            gathered: Vec::new(),
            writing: None,
            reported: Instant::now(),
            overtaken: Vec::new(),
        }))
    }

    /// Waits for the earlier jobs on its collection, and for its records to be checked under its present rules.
    pub(crate) async fn take_turn(&mut self) -> Result<()> {
        let Some(collection) = self.collection else { return Ok(()) };
        while self.store.is_behind_another(JobId(self.id()), CollectionId(collection)).await? {
            self.progress.is_waiting = true;
            self.report().await?;
            tokio::time::sleep(LOOK_EVERY).await;
        }
        self.progress.is_waiting = false;
        recheck::catch_up(&self.store, collection).await
    }

    /// The next thing from a reader, which may be long in coming. Meanwhile the job can be cancelled.
    pub(crate) async fn receive<T>(&mut self, receiver: &mut tokio::sync::mpsc::Receiver<T>) -> Result<Option<T>> {
        loop {
            match tokio::time::timeout(LOOK_EVERY, receiver.recv()).await {
                Ok(received) => return Ok(received),
                Err(_) => self.report().await?,
            }
        }
    }

    pub fn id(&self) -> i64 {
        self.lock.id
    }

    pub fn is_preview(&self) -> bool {
        self.kind == JobKind::Preview
    }

    pub fn note(&mut self, record: Option<i64>, place: String, cause: impl Into<String>) {
        if self.progress.skipped + self.progress.unreadable <= MOST_PROBLEMS {
            self.problems.push(Problem { record, place, cause: cause.into() });
        }
    }

    /// Takes note of whatever a source gives besides records. `file` is the one being read.
    pub fn hear(&mut self, item: Item, file: &mut String) {
        match item {
            Item::File(name) => *file = name,
            Item::Unreadable(position, cause) => {
                (self.progress.done, self.progress.unreadable) = (self.progress.done + 1, self.progress.unreadable + 1);
                self.note(None, format!("{file}{position}"), cause);
            }
            Item::Remark(position, said) => self.note(None, format!("{file}{position}"), said),
            Item::Skipped(name) => self.note(None, name, "it holds no records, and was passed over"),
            Item::Account(account) => {
                self.account.absorb(account);
                let line = |line: &Line| AccountLine {
                    column: line.heading.clone(),
                    destination: line.destination.clone(),
                    values: line.values,
                };
                self.progress.account = self.account.lines.iter().map(line).collect();
                self.progress.systems.clone_from(&self.account.systems);
            }
            Item::Sheet(_) | Item::Record(_) | Item::Deleted(_) => {}
        }
    }

    /// Counts a note, and lists it if it says anything.
    pub(crate) fn remark(&mut self, note: Note) {
        count_remark(&mut self.progress, note.remark);
        if !note.text.is_empty() {
            self.note(note.record, note.place, note.text);
        }
    }

    /// Takes a decision's notes, and gives its changes.
    pub(crate) fn accept(&mut self, decision: Decision) -> Vec<Change> {
        decision.notes.into_iter().for_each(|note| self.remark(note));
        decision.changes
    }

    pub fn skip(&mut self, stored: &Stored, cause: impl Into<String>) {
        self.remark(Note::on(Remark::Skipped, stored, cause));
    }

    fn count(&mut self, prepared: &Prepared, step: i64) {
        count_change(&mut self.progress, self.kind, prepared, step);
    }

    /// Checks the changes, and starts writing them once the previous ones are in.
    pub async fn submit(&mut self, changes: Vec<Change>) -> Result<()> {
        let mut prepared = Vec::with_capacity(changes.len());
        for change in changes {
            if let (Err(limit), Some(before)) = (change.values().within_limits(), &change.before) {
                self.skip(before, limit.to_string());
                continue;
            }
            let was_to_stay_approved =
                self.kind == JobKind::Batch && change.approve_if_clean && change.record.is_some();
            let mut one = change.prepare()?;
            if let Some(before) = one.change.before.as_ref().filter(|_| was_to_stay_approved && !one.change.approves) {
                self.remark(Note::unreached(before));
            }
            if one.change.verb.is_some() && one.change.is_empty() {
                self.progress.unchanged += 1;
                // It has only a new row in its sheet to keep.
                if one.change.source_row.is_none() {
                    continue;
                }
                one.change.verb = None;
            }
            self.count(&one, 1);
            one.pack();
            prepared.push(one);
        }
        if self.is_preview() {
            return self.report().await;
        }
        // Nobody else can change a record that is not there yet, so those can wait for more.
        let can_wait = prepared.iter().all(|one| one.change.before.is_none()) && !self.store.are_people_saving();
        self.gathered.extend(prepared);
        let bytes: usize = self.gathered.iter().map(Prepared::bytes).sum();
        if can_wait && bytes > 0 && bytes < GATHERED_BYTES {
            // A report would wait for the writer.
            let is_writer_free = self.writing.as_ref().is_none_or(JoinHandle::is_finished);
            return if is_writer_free { self.report().await } else { Ok(()) };
        }
        self.await_writing().await?;
        let reported = self.report().await;
        self.start_writing();
        reported
    }

    fn start_writing(&mut self) {
        let (store, actor, prepared) = (self.store.clone(), self.actor, take(&mut self.gathered));
        self.writing =
            (!prepared.is_empty()).then(|| tokio::spawn(async move { changes::commit(&store, prepared, actor).await }));
    }

    /// Writes one new record at once, for work that needs its id.
    pub async fn create(&mut self, change: Change) -> Result<i64> {
        let prepared = change.prepare()?;
        self.count(&prepared, 1);
        changes::commit(&self.store, vec![prepared], self.actor).await?.ids.pop().ok_or(Error::Stale)
    }

    /// Waits until everything submitted is in the database.
    pub async fn flush(&mut self) -> Result<()> {
        self.await_writing().await?;
        self.start_writing();
        self.await_writing().await
    }

    async fn await_writing(&mut self) -> Result<()> {
        let Some(writing) = self.writing.take() else { return Ok(()) };
        for stale in
            writing.await??.stale.iter().filter(|stale| stale.change.verb.is_some_and(|verb| verb != Verb::KeptBack))
        {
            self.count(stale, -1);
            self.overtaken.extend(stale.change.id());
            match &stale.change.before {
                Some(before) => self.skip(before, "someone changed it while this was running"),
                None => {
                    let text = "a record with its identifier came into the collection while this was running".into();
                    self.remark(Note { remark: Remark::Skipped, record: None, place: stale.index.title.clone(), text });
                }
            }
        }
        Ok(())
    }

    /// Saves the progress now and then, and fails if the job has been cancelled.
    pub async fn report(&mut self) -> Result<()> {
        if self.reported.elapsed() < REPORT_EVERY {
            return Ok(());
        }
        self.reported = Instant::now();
        if self.save(JobState::Running).await? { Err(Error::Cancelled) } else { Ok(()) }
    }

    async fn save(&mut self, state: JobState) -> Result<bool> {
        self.observer.iter().for_each(|observe| observe(&self.progress, &self.problems));
        self.store.report_job(self.lock.id, state, &self.progress, take(&mut self.problems)).await
    }

    /// Records how the work ended.
    pub async fn finish(mut self, result: Result<()>) -> Result<Progress> {
        let mut result = result.and(self.flush().await);
        if let Some(collection) = self.collection.filter(|_| result.is_ok() && !self.is_preview()) {
            result = neighbours::learn(&self.store, collection).await;
            let Progress { changed, approved, deleted, done, .. } = self.progress;
            let rewritten = match self.kind {
                JobKind::Recheck => done,
                JobKind::Batch | JobKind::Undo => changed.max(approved) + deleted,
                _ => changed,
            };
            // The job's work stands, and a later one will try again.
            if let Err(error) = self.store.compact_after(rewritten).await {
                tracing::debug!("the database will be compacted later: {error}");
            }
        }
        let state = match &result {
            Ok(()) => JobState::Done,
            Err(Error::Cancelled) => JobState::Cancelled,
            Err(error) => {
                self.progress.error = Some(error.public_text());
                JobState::Failed
            }
        };
        let saved = self.save(state).await;
        result.and(saved).map(|_| self.progress)
    }
}
