//! Taking back an import, a batch or scans.

mod preview;
mod reader;

use std::collections::HashSet;

use cardwright_core::text::counted;
use cardwright_decisions::{JobId, RecordId, Remark};
use cardwright_model::{Collection, Job, JobKind, JobState, Problem};

pub use preview::preview;

use self::reader::Reader;
use super::Run;
use crate::store::{Change, Listing, Store};
use crate::{Error, Result};

fn require_undoable(job: &Job) -> Result<()> {
    let why = if job.can_be_undone() {
        return Ok(());
    } else if job.state == JobState::Running {
        "is still running"
    } else if job.undone {
        "has been undone already"
    } else if job.kind.can_be_undone() {
        "changed nothing"
    } else {
        "is not a job that can be undone"
    };
    Err(Error::refused(format!("“{}” {why}", job.description)))
}

/// The job that "undo" means when it names none.
pub async fn latest(store: &Store, collection: &Collection) -> Result<Job> {
    let mut jobs = store.jobs(collection.id, i64::MAX).await?;
    if let Some(job) = jobs.iter().find(|job| job.state == JobState::Running && job.kind != JobKind::Recheck) {
        return Err(Error::refused(format!("“{}” is still running; undo it when it has ended", job.description)));
    }
    jobs.retain(|job| job.kind.can_be_undone());
    let Some(meant) =
        jobs.iter().find(|job| job.can_be_undone() && !job.undone).or(jobs.iter().find(|job| job.can_be_undone()))
    else {
        return Err(Error::refused(format!("{} has nothing to undo", collection.slug)));
    };
    // Whoever asks may think that it changed something, and would lose the job before it.
    if let Some(stopped) = jobs.first().filter(|job| job.state != JobState::Done && !job.has_revisions) {
        return Err(Error::refused(format!(
            "“{}” stopped before it changed anything. To take back “{}”, name it with --job {}",
            stopped.description, meant.description, meant.id
        )));
    }
    Ok(meant.clone())
}

/// The later jobs that have changed the same records, the newest first.
pub async fn in_the_way(store: &Store, job: &Job) -> Result<Vec<Job>> {
    let mut later = store.later_jobs_on_its_records(JobId(job.id)).await?;
    later.retain(|job| job.kind.can_be_undone());
    Ok(later)
}

pub async fn start(store: &Store, job: &Job, user: Option<i64>) -> Result<Run> {
    require_undoable(job)?;
    Run::start(store, job.collection, JobKind::Undo, &format!("Undo “{}”", job.description), user, None).await
}

pub async fn undo(run: &mut Run, job: &Job) -> Result<()> {
    run.take_turn().await?;
    take_back(run, job.id).await
}

/// First takes back the later jobs that stand in its way, and those that stand in theirs.
/// `shown` is the newest of them that the person saw.
pub async fn undo_with_later(run: &mut Run, job: &Job, shown: Option<i64>) -> Result<()> {
    run.take_turn().await?;
    let in_the_way = all_in_the_way(&run.store, job).await?;
    if let Some(unseen) = in_the_way.first().filter(|newest| shown.is_some_and(|shown| newest.id > shown)) {
        return Err(Error::refused(format!(
            "“{}” has changed the same records meanwhile; look at the undo again",
            unseen.description
        )));
    }
    for later in in_the_way {
        run.note(None, later.description, "this later job was taken back first");
        take_back(run, later.id).await?;
    }
    take_back(run, job.id).await
}

async fn all_in_the_way(store: &Store, job: &Job) -> Result<Vec<Job>> {
    let mut all = in_the_way(store, job).await?;
    let mut next = 0;
    while let Some(later) = all.get(next) {
        let mut more = in_the_way(store, later).await?;
        more.retain(|job| all.iter().all(|known| known.id != job.id));
        all.extend(more);
        next += 1;
    }
    all.sort_by_key(|job| std::cmp::Reverse(job.id));
    Ok(all)
}

async fn take_back(run: &mut Run, job: i64) -> Result<()> {
    let store = run.store.clone();
    // Another undo may have had its turn first.
    let job = store.job(job).await?;
    require_undoable(&job)?;
    if let Some(problem) = lasting_recipe(&store, &job).await? {
        run.note(None, problem.place, problem.cause);
    }
    run.progress.total = Some(run.progress.done + job.progress.wrote());
    let mut reader = Reader::new(&store, &job).await?;
    let mut left = HashSet::new();
    let mut changed = HashSet::new();
    while let Some(decisions) = reader.next_decisions(&Default::default()).await? {
        run.progress.done += decisions.len() as i64;
        let mut changes = Vec::new();
        for decision in decisions {
            left.extend(
                decision.notes.iter().filter(|note| note.remark == Remark::Left).filter_map(|note| note.record),
            );
            changes.extend(run.accept(decision));
        }
        changed.extend(changes.iter().filter_map(Change::id));
        run.submit(changes).await?;
    }
    run.flush().await?;
    left.extend(std::mem::take(&mut run.overtaken));
    if let Some(collection) = job.collection.filter(|_| job.kind == JobKind::Harvest) {
        store.rewind_feeds(collection).await?;
    }
    let id = JobId(job.id);
    run.progress.pictures += store.count_joined_scans(id).await?;
    let mut transaction = store.write_in_turn().await?;
    transaction.remove_joined_scans(id).await?;
    transaction.restore_source_rows(id).await?;
    transaction
        .list_records(id, Listing::Left, left.into_iter().map(|record| (RecordId(record), None)).collect())
        .await?;
    transaction.mark_undone(id, Some(JobId(run.id()))).await?;
    transaction.commit().await?;
    for earlier in store.undone_beneath(id).await? {
        reopen(run, &earlier, changed.clone()).await?;
    }
    Ok(())
}

/// Taking back a job can bring back what an earlier one did, which was undone meanwhile. That undo is then unfinished.
async fn reopen(run: &mut Run, earlier: &Job, changed: HashSet<i64>) -> Result<()> {
    let store = run.store.clone();
    let mut reader = Reader::new(&store, earlier).await?.only(changed);
    let mut returned = HashSet::new();
    while let Some(decisions) = reader.next_decisions(&Default::default()).await? {
        let changes = decisions.iter().flat_map(|decision| &decision.changes);
        returned.extend(changes.filter(|change| !change.is_empty()).filter_map(Change::id));
    }
    if returned.is_empty() {
        return Ok(());
    }
    let records = counted(returned.len() as i64, "record");
    let cause = format!(
        "this job was undone, but its changes still stand in {records}. Finish undoing it under Recent changes, or with --job {}",
        earlier.id
    );
    run.note(None, earlier.description.clone(), cause);
    returned.extend(store.listed_records(JobId(earlier.id), Listing::Left).await?);
    let mut transaction = store.write_in_turn().await?;
    transaction
        .list_records(
            JobId(earlier.id),
            Listing::Left,
            returned.into_iter().map(|record| (RecordId(record), None)).collect(),
        )
        .await?;
    transaction.commit().await
}

/// A recipe that was applied and kept for harvests goes on after its batch is undone.
async fn lasting_recipe(store: &Store, job: &Job) -> Result<Option<Problem>> {
    let Some(collection) = job.collection.filter(|_| !job.progress.steps.is_empty()) else { return Ok(None) };
    let is_kept = store.collection_by_id(collection).await?.settings.recipe.steps == job.progress.steps;
    let cause = "it is still applied to what harvests bring; empty it on the Recipes page to stop that".into();
    Ok(is_kept.then(|| Problem { record: None, place: "The collection's recipe".into(), cause }))
}
