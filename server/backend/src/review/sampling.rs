//! Judging many records by a few that are drawn at random.

use cardwright_decisions::RevisionId;
use cardwright_model::{Collection, Filter, RandomSample, Verdict};

use crate::store::{Revision, Store, Verb};
use crate::{Error, Result};

pub const LARGEST: i64 = 500;

/// Returns the sample's id.
pub async fn draw(store: &Store, collection: &Collection, filter: &Filter, size: i64) -> Result<i64> {
    if !(1..=LARGEST).contains(&size) {
        return Err(Error::refused(format!("a sample has from 1 to {LARGEST} items")));
    }
    let drawn = store.draw_sample(collection.id, &RandomSample::population_under(filter), size).await?;
    drawn.ok_or_else(|| Error::refused("none of these items is ready to approve, so there is nothing to draw from"))
}

/// `later` are the revisions of an item and its pages since the draw, the earliest first.
fn verdict(item: i64, later: &[&Revision]) -> Verdict {
    let mut verdict = Verdict::Unread;
    for revision in later {
        match (revision.verb, &revision.job) {
            (Verb::Edited | Verb::Restored | Verb::SentBack | Verb::Flagged | Verb::Deleted | Verb::Created, None) => {
                return Verdict::NeededChanges;
            }
            (Verb::Approved, None) if revision.record_id == item => verdict = Verdict::Good,
            (_, Some(_)) if verdict == Verdict::Unread => verdict = Verdict::Overtaken,
            _ => {}
        }
    }
    verdict
}

/// With what has become of each of its records.
pub async fn judged(store: &Store, id: i64) -> Result<RandomSample> {
    let mut sample = store.sample(id).await?;
    let ids: Vec<i64> = sample.records.drain(..).map(|(id, ..)| id).collect();
    for stored in store.records(&ids).await? {
        let mut latest = vec![RevisionId(stored.revision)];
        if stored.standing.structure.is_some() {
            let pages = store.all_pages(cardwright_decisions::RecordId(stored.id)).await?;
            latest.extend(pages.iter().map(|page| RevisionId(page.revision)));
        }
        latest.retain(|revision| revision.0 > sample.revision);
        let history = if latest.is_empty() { Vec::new() } else { store.histories(&latest).await? };
        let later: Vec<&Revision> = history.iter().rev().filter(|revision| revision.id > sample.revision).collect();
        sample.records.push((stored.id, stored.title(), verdict(stored.id, &later)));
    }
    sample.records.sort_by_key(|(id, ..)| *id);
    Ok(sample)
}

/// A collection's latest samples, the newest first.
pub async fn latest(store: &Store, collection: &Collection) -> Result<Vec<RandomSample>> {
    let mut samples = Vec::new();
    for id in store.latest_samples(collection.id).await? {
        samples.push(judged(store, id).await?);
    }
    Ok(samples)
}
