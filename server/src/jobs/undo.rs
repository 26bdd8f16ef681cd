//! Taking back an import or a batch, without harming what was done since.

use std::collections::HashMap;
use std::sync::Arc;

use cardwright_core::Record;
use cardwright_core::merge::merge;
use cardwright_core::workflow::{Standing, State};
use cardwright_model::{Collection, Job, JobKind};

use super::{CHUNK, Run};
use crate::store::{Change, Revision, Store, Stored, Verb};
use crate::{Error, Result};

pub async fn start(store: &Store, job: &Job, user: Option<i64>) -> Result<Run> {
    if !job.can_be_undone() {
        return Err(Error::refused("this job is still running, changed nothing, or has been undone already"));
    }
    Run::start(store, job.collection, JobKind::Undo, &format!("Undo “{}”", job.description), user, None).await
}

pub async fn undo(run: &mut Run, job: &Job) -> Result<()> {
    let store = run.store.clone();
    let progress = &job.progress;
    run.progress.total = Some((progress.new + progress.changed + progress.deleted).max(progress.approved));
    let collections: HashMap<i64, _> =
        store.collections().await?.into_iter().map(|collection| (collection.id, collection)).collect();
    let collection = |id: i64| collections.get(&id).ok_or_else(|| Error::NotFound("such collection".into()));
    let mut after = 0;
    loop {
        let touched = store.changed_by_job(job.id, after, CHUNK as i64).await?;
        let Some((last, ..)) = touched.last() else { break };
        (after, run.progress.done) = (*last, run.progress.done + touched.len() as i64);
        let ids: Vec<i64> = touched.iter().flat_map(|(_, before, made)| before.iter().chain([made])).copied().collect();
        let revisions: HashMap<i64, Revision> =
            store.revisions(&ids).await?.into_iter().map(|revision| (revision.id, revision)).collect();
        let ends: HashMap<i64, _> = touched
            .iter()
            .map(|(record, before, made)| (*record, (before.and_then(|id| revisions.get(&id)), revisions.get(made))))
            .collect();
        let records = store.records(&ends.keys().copied().collect::<Vec<_>>()).await?;
        let needed = records.iter().filter_map(|stored| Some((stored, ends.get(&stored.id)?))).flat_map(
            |(stored, (before, made))| {
                [before, made]
                    .into_iter()
                    .flatten()
                    .map(|revision| revision.content)
                    .filter(|content| *content != stored.content)
            },
        );
        let contents = store.contents(&needed.collect::<Vec<_>>()).await?;
        let mut changes = Vec::new();
        for stored in records {
            let Some((before, Some(made))) = ends.get(&stored.id) else { continue };
            let values = |revision: &Revision| contents.get(&revision.content).unwrap_or(&stored.record);
            let Some(before) = before else {
                if *values(made) != stored.record {
                    run.skip(&stored, "it has been edited since it was imported, so it was kept");
                    continue;
                }
                let home = collection(stored.standing.collection)?;
                let mut change = Change::to(stored, home, Verb::Undone);
                (change.standing.deleted, change.standing.imported) = (true, None);
                changes.push(change);
                continue;
            };
            let standing = restored(&before.standing, &made.standing, &stored.standing);
            let home = collection(standing.collection)?;
            let (record, conflicts) = merge(values(made), values(before), &stored.record, &home.profile);
            for conflict in conflicts {
                run.note_on(
                    &stored,
                    format!("{} has been edited since, and was left as it is", home.profile.label(&conflict.field)),
                );
            }
            let same_as = (record == *values(before)).then_some(before.content);
            changes.push(reverted(stored, home, record, same_as, standing));
        }
        run.submit(changes).await?;
    }
    run.flush().await?;
    if let Some(collection) = job.collection.filter(|_| job.kind == JobKind::Harvest) {
        store.rewind_feeds(collection).await?;
    }
    store.mark_undone(job.id).await
}

fn reverted(
    stored: Stored,
    home: &Arc<Collection>,
    record: Record,
    same_as: Option<i64>,
    mut standing: Standing,
) -> Change {
    let content = if record == stored.record { Some(stored.content) } else { same_as };
    // Only the very values that were approved may stand as approved.
    if standing.state == State::Approved && content != standing.approved {
        standing.state = State::Draft;
    }
    Change { standing, same_as, ..Change::to(stored, home, Verb::Undone).with_record(record) }
}

/// Each thing that the job changed goes back, unless someone has changed it again.
fn restored(before: &Standing, made: &Standing, now: &Standing) -> Standing {
    fn back<T: PartialEq + Clone>(before: &T, made: &T, now: &T) -> T {
        if now == made { before.clone() } else { now.clone() }
    }
    Standing {
        collection: back(&before.collection, &made.collection, &now.collection),
        state: back(&before.state, &made.state, &now.state),
        approved: back(&before.approved, &made.approved, &now.approved),
        imported: back(&before.imported, &made.imported, &now.imported),
        owner: now.owner,
        withheld: back(&before.withheld, &made.withheld, &now.withheld),
        deleted: back(&before.deleted, &made.deleted, &now.deleted),
        waivers: back(&before.waivers, &made.waivers, &now.waivers),
        comments: back(&before.comments, &made.comments, &now.comments),
        structure: back(&before.structure, &made.structure, &now.structure),
        page_of: back(&before.page_of, &made.page_of, &now.page_of),
    }
}
