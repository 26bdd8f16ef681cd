//! Long work. A job writes in small transactions, so people's edits get in between them.

pub mod batch;
pub mod download;
pub mod import;
pub mod neighbours;
pub mod recheck;
pub mod recipe;
pub mod scans;
pub mod sources;
pub mod undo;
pub mod vocabulary;

use std::mem::take;
use std::time::{Duration, Instant};

use cardwright_formats::Item;
use cardwright_formats::account::{Account, Line};
use cardwright_model::{AccountLine, JobKind, JobState, Problem, Progress};
use tokio::task::JoinHandle;

use crate::store::{Actor, Change, Committed, JobLock, Prepared, Store, Stored};
use crate::{Error, Result};

/// Records that are prepared, and then written, at a time.
pub const CHUNK: usize = 1000;
/// Of new records' values to a transaction, while nobody is saving. Each one rewrites pages all over the indexes.
const GATHERED_BYTES: usize = 12 << 20;
/// Records that a preview shows before and after.
const SAMPLES: usize = 8;
const MOST_PROBLEMS: i64 = 100_000;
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
        let lock = store.start_job(collection, kind, description, user, next_page).await?;
        let actor = Actor { user, job: Some(lock.id) };
        Ok(Run {
            store: store.clone(),
            progress: Progress::default(),
            observer: None,
            kind,
            collection,
            lock,
            actor,
            problems: Vec::new(),
            account: Account::default(),
            gathered: Vec::new(),
            writing: None,
            reported: Instant::now(),
        })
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

    pub fn note_on(&mut self, stored: &Stored, cause: impl Into<String>) {
        let title = stored.title();
        self.note(Some(stored.id), if title.is_empty() { format!("Record {}", stored.id) } else { title }, cause);
    }

    pub fn skip(&mut self, stored: &Stored, cause: impl Into<String>) {
        self.progress.skipped += 1;
        self.note_on(stored, cause);
    }

    pub fn pass_over_sent_back(&mut self, stored: &Stored) {
        self.progress.sent_back += 1;
        self.note_on(stored, "it was sent back, so it was not approved");
    }

    pub fn note_unreached(&mut self, id: i64, title: &str) {
        self.progress.unreached += 1;
        let place = if title.is_empty() { format!("Record {id}") } else { title.into() };
        self.note(
            Some(id),
            place,
            "its approved version is unchanged, and harvesters get that until the record is approved again",
        );
    }

    fn count(&mut self, prepared: &Prepared, step: i64) {
        let (change, progress) = (&prepared.change, &mut self.progress);
        let was_here = change.before.as_ref().is_some_and(|before| !before.standing.deleted);
        progress.approved += step * i64::from(prepared.newly_approved());
        progress.unapproved += step * i64::from(change.withdraws_approval());
        if self.kind == JobKind::Preview && change.record.is_some() && progress.samples.len() < SAMPLES {
            progress.samples.extend(change.sample());
        }
        if let Some((before, after)) =
            change.before.as_ref().zip(change.record.as_ref()).filter(|_| self.kind != JobKind::Batch)
        {
            progress.removed +=
                step * cardwright_core::merge::lost_values(&before.record, after, &change.collection.profile);
        }
        match (was_here, change.standing.deleted) {
            _ if change.verb.is_none() => return,
            (true, true) => progress.deleted += step,
            (false, false) if self.kind != JobKind::Batch && self.kind != JobKind::Undo => progress.new += step,
            _ if change.record.is_none() && prepared.newly_approved() => {}
            _ => progress.changed += step,
        }
        for rule in prepared
            .broken_rules()
            .filter(|_| matches!(self.kind, JobKind::Import | JobKind::Preview | JobKind::Harvest))
        {
            match progress.findings.get_mut(rule) {
                Some(count) => *count += step,
                None => drop(progress.findings.insert(rule.into(), step)),
            }
        }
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
            let one = change.prepare()?;
            if let Some(before) = one.change.before.as_ref().filter(|_| was_to_stay_approved && !one.change.approves) {
                self.note_unreached(before.id, &before.title());
            }
            match one {
                one if one.change.verb.is_some() && one.change.is_empty() => self.progress.unchanged += 1,
                mut one => {
                    self.count(&one, 1);
                    one.pack();
                    prepared.push(one);
                }
            }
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
        self.writing = (!prepared.is_empty()).then(|| tokio::spawn(async move { store.commit(prepared, actor).await }));
    }

    /// Writes one new record at once, for work that needs its id.
    pub async fn create(&mut self, change: Change) -> Result<i64> {
        let prepared = change.prepare()?;
        self.count(&prepared, 1);
        self.store.commit(vec![prepared], self.actor).await?.ids.pop().ok_or(Error::Stale)
    }

    /// Waits until everything submitted is in the database.
    pub async fn flush(&mut self) -> Result<()> {
        self.await_writing().await?;
        self.start_writing();
        self.await_writing().await
    }

    async fn await_writing(&mut self) -> Result<()> {
        let Some(writing) = self.writing.take() else { return Ok(()) };
        for stale in writing.await??.stale.iter().filter(|stale| stale.change.verb.is_some()) {
            self.count(stale, -1);
            match &stale.change.before {
                Some(before) => self.skip(before, "someone changed it while this was running"),
                None => self.progress.unchanged += 1,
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
