//! Creating and saving records.

use std::ops::Range;
use std::sync::Arc;

use cardwright_core::Record;
use cardwright_core::merge::{Conflict, same_fields};
use cardwright_decisions::saving::{Earlier, Saving};
use cardwright_decisions::{Command, Decision, RevisionId, decide};
use cardwright_model::{Collection, Save, SaveRequest, Snapshot, User};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::compound;
pub use crate::released::editing_names::*;
use crate::store::{Change, Store, Stored, Verb};
use crate::{Error, Result, changes};

/// How often a command is decided again when others keep getting in first.
pub(super) const TRIES: usize = 20;

/// A record and its collection, if this person may open them.
pub async fn open(store: &Store, user: &User, id: i64) -> Result<(Stored, Arc<Collection>)> {
    let stored = store.record(id).await?;
    if !user.may_open(stored.standing.collection) {
        return Err(Error::Forbidden("this record is in a collection that is not assigned to you"));
    }
    let collection = store.collection_by_id(stored.standing.collection).await?;
    Ok((stored, collection))
}

pub async fn snapshot(store: &Store, stored: Stored) -> Result<Snapshot> {
    Ok(Snapshot { outline: compound::outline(store, &stored).await?, ..lone_snapshot(store, stored).await? })
}

/// Without its compound object's outline.
pub async fn lone_snapshot(store: &Store, stored: Stored) -> Result<Snapshot> {
    let collection = store.collection_by_id(stored.standing.collection).await?;
    lone_snapshot_in(&collection, store, stored).await
}

pub(super) async fn lone_snapshot_in(collection: &Collection, store: &Store, stored: Stored) -> Result<Snapshot> {
    let approved = match stored.standing.approved {
        Some(content) if content == stored.content => Some(stored.record.clone()),
        Some(content) => Some(store.values_at(stored.id, content).await?.1),
        None => None,
    };
    Ok(Snapshot {
        doubts: collection.profile.doubts(&stored.record),
        answers: collection.profile.answers(&stored.record, stored.circumstances()),
        revision: stored.revision,
        circumstances: stored.circumstances(),
        reach: stored.reach(),
        approved,
        outline: Vec::new(),
        record: stored.record,
        standing: stored.standing,
    })
}

pub async fn create(store: &Store, collection: &Arc<Collection>, user: &User, record: Record) -> Result<i64> {
    let ids = changes::apply(store, vec![Change::by_hand(collection, user, record)], user.into()).await?;
    ids.first().copied().ok_or(Error::Stale)
}

/// The id of a new record, which is stored once something is typed in it.
pub async fn start(store: &Store, collection: &Collection, user: &User, template: Option<i64>) -> Result<i64> {
    Ok(start_several(1, store, collection, user, template).await?.start)
}

pub async fn start_several(
    count: usize,
    store: &Store,
    collection: &Collection,
    user: &User,
    template: Option<i64>,
) -> Result<Range<i64>> {
    let values = match template {
        Some(id) => without_blanks(store.template_values(collection.id, id).await?),
        None => self::template(collection),
    };
    store.reserve_several(count, collection.id, user, template, &values).await
}

fn without_blanks(mut record: Record) -> Record {
    record.values.retain(|value| !value.is_blank());
    record
}

/// What the collection's new records start with.
pub fn template(collection: &Collection) -> Record {
    without_blanks(collection.settings.template.clone())
}

/// Tells a request that is sent again from a new one.
pub(crate) fn request_hash(user: &User, request: &impl serde::Serialize) -> Result<i64> {
    Ok(xxh3_64_with_seed(&serde_json::to_vec(request)?, user.id.cast_unsigned()).cast_signed())
}

/// Writes new values over the ones that were read.
pub async fn replace(
    store: &Store,
    user: &User,
    stored: Stored,
    collection: &Arc<Collection>,
    record: Record,
) -> Result<()> {
    let save = Save { base: stored.revision, record }.into();
    let decision = decide_save(store, user, stored, collection, &save).await?;
    changes::apply(store, decision.changes, user.into()).await.map(drop)
}

pub(super) async fn decide_save(
    store: &Store,
    user: &User,
    stored: Stored,
    collection: &Arc<Collection>,
    SaveRequest { save, replaced, .. }: &SaveRequest,
) -> Result<Decision> {
    let request = request_hash(user, save)?;
    let has_moved_on = save.base != stored.revision;
    let seen = if has_moved_on { Some(store.values_at(stored.id, save.base).await?.1) } else { None };
    let saving = Saving {
        user,
        collection,
        seen: seen.as_ref(),
        typed: save.record.clone(),
        replaced,
        request: Some(request),
        is_repeat: has_moved_on
            && store.has_written(request, RevisionId(save.base), RevisionId(stored.revision)).await?,
        before_edits: before_edits(store, &stored, collection, &save.record).await?,
        stored,
    };
    Ok(decide(Command::Save(Box::new(saving)))?)
}

/// The record before the edits that end its history, if it then had the approved or imported values that were typed.
async fn before_edits(
    store: &Store,
    stored: &Stored,
    collection: &Collection,
    typed: &Record,
) -> Result<Option<Earlier>> {
    let whole: Vec<i64> = stored.standing.approved.into_iter().chain(stored.standing.imported).collect();
    if stored.verb != Verb::Edited || whole.is_empty() {
        return Ok(None);
    }
    let mut contents = store.contents(&whole).await?;
    contents.retain(|_, values| same_fields(values, typed, &collection.profile));
    if contents.is_empty() {
        return Ok(None);
    }
    let history = store.history(stored.revision).await?;
    let Some(before) = history.into_iter().find(|revision| revision.verb != Verb::Edited) else { return Ok(None) };
    Ok(contents.remove(&before.content).map(|record| Earlier {
        content: before.content,
        record,
        standing: before.standing,
    }))
}

pub async fn save(store: &Store, user: &User, id: i64, save: &Save) -> Result<Vec<Conflict>> {
    save_edits(store, user, id, &save.clone().into()).await
}

/// Merges a person's edits with whatever others have saved meanwhile. Fields that clash are returned unsaved.
pub async fn save_edits(store: &Store, user: &User, id: i64, save: &SaveRequest) -> Result<Vec<Conflict>> {
    for _ in 0..TRIES {
        let (stored, collection) = open(store, user, id).await?;
        let decision = decide_save(store, user, stored, &collection, save).await?;
        match changes::apply(store, decision.changes, user.into()).await {
            Err(Error::Stale) => {}
            result => return result.map(|_| decision.conflicts),
        }
    }
    Err(Error::Stale)
}
