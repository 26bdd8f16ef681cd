//! The one path by which records are written: a revision, its findings and its index entries, in one transaction.

mod rows;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::mem::take;

use cardwright_decisions::derived::publishing::matters_to_pages;
use cardwright_decisions::{Actor, Change, CollectionId, Prepared, RecordId, Verb};

use crate::store::{Store, Transaction};
use crate::{Error, Result};

/// Records to a job's transaction while people are saving, since each of them may have to wait for one.
const POLITE_SIZE: usize = 250;
/// Of values. A write of more is an import's, and mostly adds pages that the next will not touch.
const LARGE_BYTES: usize = 4 << 20;

#[derive(Default)]
pub struct Committed {
    /// The records written, in the order given.
    pub ids: Vec<i64>,
    /// The changes that were not made, because their record had changed since it was read.
    pub stale: Vec<Prepared>,
}

/// Makes all of a person's changes or, if one is stale, none.
pub async fn apply(store: &Store, changes: Vec<Change>, actor: Actor) -> Result<Vec<i64>> {
    if changes.is_empty() {
        return Ok(Vec::new());
    }
    let prepared = changes.into_iter().map(Change::prepare).collect::<Result<_, _>>()?;
    let mut transaction = store.write().await?;
    transaction.announce_save();
    let committed = write(store, &mut transaction, prepared, actor).await?;
    if !committed.stale.is_empty() {
        return Err(Error::Stale);
    }
    transaction.commit().await?;
    store.merge_index_after_save();
    Ok(committed.ids)
}

/// Makes a job's changes, passing over the stale ones.
pub async fn commit(store: &Store, mut prepared: Vec<Prepared>, actor: Actor) -> Result<Committed> {
    // A compound object and its pages change together or not at all.
    let can_be_split = prepared.iter().all(|one| one.change.standing.structure.is_none());
    let size = if can_be_split && store.are_people_saving() { POLITE_SIZE } else { usize::MAX };
    let is_large = prepared.iter().map(Prepared::bytes).sum::<usize>() > LARGE_BYTES;
    let mut all = Committed::default();
    while !prepared.is_empty() {
        let part = if prepared.len() > size { prepared.drain(..size).collect() } else { take(&mut prepared) };
        let mut transaction = store.write_in_turn().await?;
        let committed = write(store, &mut transaction, part, actor).await?;
        store.await_log_copy().await;
        transaction.commit().await?;
        all.ids.extend(committed.ids);
        all.stale.extend(committed.stale);
    }
    store.merge_index().await?;
    if is_large && !store.are_people_saving() {
        store.start_log_copy();
    }
    Ok(all)
}

pub(crate) async fn write(
    store: &Store,
    transaction: &mut Transaction,
    prepared: Vec<Prepared>,
    actor: Actor,
) -> Result<Committed> {
    let (mut fresh, stale) = sort_out(store, transaction, prepared).await?;
    let own = fresh.len();
    add_affected_pages(store, transaction, &mut fresh).await?;
    let mut links = BTreeSet::new();
    for prepared in &fresh {
        let before = prepared.change.before.as_ref().and_then(|before| before.url_hash);
        if before != prepared.url_hash {
            links.extend(before.into_iter().chain(prepared.url_hash));
        }
    }
    let mut ids = rows::write(transaction, fresh, actor).await?;
    ids.truncate(own);
    if !links.is_empty() {
        settle_shared_links(store, transaction, &links).await?;
    }
    Ok(Committed { ids, stale })
}

/// Sets aside the stale changes, and prepares again any whose circumstances have moved on.
async fn sort_out(
    store: &Store,
    transaction: &mut Transaction,
    prepared: Vec<Prepared>,
) -> Result<(Vec<Prepared>, Vec<Prepared>)> {
    let collections = transaction.collection_heads().await?;
    let ids: Vec<RecordId> = prepared.iter().filter_map(|one| one.change.id().map(RecordId)).collect();
    let mut heads = transaction.heads(&ids).await?;
    let taken = taken_keys(transaction, &prepared).await?;
    let mut fresh = Vec::with_capacity(prepared.len());
    let mut stale = Vec::new();
    for mut one in prepared {
        let change = &mut one.change;
        let is_closed = |id: i64| collections.get(&id).is_none_or(|head| !head.is_open);
        let home = change.before.as_ref().map_or(change.collection.id, |before| before.standing.collection);
        let is_work = change.verb.is_some_and(|verb| !matches!(verb, Verb::KeptBack | Verb::Erased));
        if is_work && (is_closed(home) || is_closed(change.collection.id)) {
            return Err(Error::Archived);
        }
        let versions = collections.get(&change.collection.id).map(|head| (head.version, head.knowledge_version));
        let mut is_outdated = versions != Some((change.collection.version, change.collection.knowledge_version));
        let is_fresh = match (&mut change.before, &change.key) {
            (Some(before), _) => heads.remove(&before.id).is_some_and(|head| {
                // Checking again makes no revision, but does change these.
                is_outdated |= before.url_shared != head.url_shared;
                before.url_shared = head.url_shared;
                before.marks = head.marks;
                head.revision_id == before.revision
            }),
            (None, Some(key)) => !taken.contains(key),
            (None, None) => change.reserved.is_none_or(|id| !heads.contains_key(&id)),
        };
        if !is_fresh {
            stale.push(one);
        } else if is_outdated {
            change.collection = store.collection_by_id(change.collection.id).await?;
            fresh.push(one.into_change()?.prepare()?);
        } else {
            fresh.push(one);
        }
    }
    Ok((fresh, stale))
}

/// Keys that have been used since the import looked, as by a record that was moved in.
async fn taken_keys(transaction: &mut Transaction, prepared: &[Prepared]) -> Result<HashSet<String>> {
    let new =
        || prepared.iter().map(|one| &one.change).filter(|change| change.before.is_none() && change.key.is_some());
    let Some(first) = new().next() else { return Ok(HashSet::new()) };
    let keys: Vec<&str> = new().filter_map(|change| change.key.as_deref()).collect();
    Ok(transaction.taken_keys(CollectionId(first.collection.id), &keys).await?.into_iter().collect())
}

/// Checks again the pages, at every level, of each object that has been withheld, deleted, approved or the reverse.
async fn add_affected_pages(store: &Store, transaction: &mut Transaction, changes: &mut Vec<Prepared>) -> Result<()> {
    let affecting = changes.iter().map(|one| &one.change).filter(|change| matters_to_pages(change));
    let objects: Vec<RecordId> = affecting.filter_map(Change::id).map(RecordId).collect();
    if objects.is_empty() {
        return Ok(());
    }
    let own: HashSet<i64> = changes.iter().filter_map(|one| one.change.id()).collect();
    let mut collections = HashMap::new();
    for page in transaction.pages_below(&objects, |id| own.contains(&id)).await? {
        let collection = store.known_collection(page.standing.collection, &mut collections).await?;
        changes.push(Change::recheck(page, &collection).prepare()?);
    }
    Ok(())
}

pub(crate) async fn settle_shared_links(
    store: &Store,
    transaction: &mut Transaction,
    links: &BTreeSet<i64>,
) -> Result<()> {
    let mut collections = HashMap::new();
    let mut rechecks = Vec::new();
    for stored in transaction.newly_sharing(links).await? {
        let collection = store.known_collection(stored.standing.collection, &mut collections).await?;
        let link = stored.url_hash;
        let is_shared = !stored.url_shared;
        rechecks.push(Change::recheck(stored, &collection).prepare_knowing(link, is_shared, None)?);
    }
    rows::write(transaction, rechecks, Actor::default()).await.map(drop)
}

#[cfg(test)]
mod tests {
    use cardwright_core::{Record, Term};
    use cardwright_decisions::Verb;

    use super::*;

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
