//! After a job has changed many records: learning what they now say of each other.

use std::collections::BTreeSet;
use std::sync::Arc;

use cardwright_core::Neighbours;
use cardwright_core::neighbours::Carries;
use cardwright_model::{Collection, Figures, Filter, Tallies};

use super::CHUNK;
use crate::store::{Actor, Change, Scope, Store};
use crate::{Result, changes, knowledge};

/// The records whose findings may differ under the new neighbours.
fn affected(collection: &Collection, old: &Neighbours, new: &Neighbours, tallies: &Tallies) -> Vec<Filter> {
    if old.source != new.source || (old.writes_months && !new.writes_months) {
        return vec![Filter::default()];
    }
    let field = collection.profile.fields.iter().find(|field| field.term == Some(cardwright_core::Term::Title));
    let titles = old.shared_titles.symmetric_difference(&new.shared_titles);
    let by_title = titles.filter_map(|title| Some(Filter::default().with(&format!("is.{}", field?.id), title)));
    let by_date = (old.writes_months != new.writes_months).then(|| Filter::default().with("rule", "date-ambiguous"));
    let is_far = |neighbours: &Neighbours, year: i64| neighbours.usual_years.is_some_and(|usual| usual.is_far(year));
    let years = tallies.under("year:").filter_map(|(year, _)| year.parse().ok());
    let by_year = years.filter(|year| is_far(old, *year) != is_far(new, *year));
    by_title.chain(by_date).chain(by_year.map(|year| Filter { year: Some(year), ..Filter::default() })).collect()
}

pub(super) async fn check_again(store: &Store, collection: &Arc<Collection>, scope: &Scope) -> Result<()> {
    let mut cursor = store.cursor(scope);
    while let Some(chunk) = cursor.take(CHUNK).await? {
        let prepared = chunk.into_iter().map(|stored| Change::recheck(stored, collection).prepare());
        changes::commit(store, prepared.collect::<Result<_, _>>()?, Actor::default()).await?;
    }
    Ok(())
}

/// Each record once, and many to a transaction, however many filters find it.
pub(crate) async fn check_those(store: &Store, collection: &Arc<Collection>, filters: Vec<Filter>) -> Result<()> {
    let mut ids = BTreeSet::new();
    for filter in filters {
        ids.extend(store.neighbours(&Scope::new(collection.id, filter), 0, true, i64::MAX).await?);
    }
    for some in Vec::from_iter(ids).chunks(CHUNK) {
        let own = store.records(some).await?.into_iter().filter(|stored| stored.standing.collection == collection.id);
        let prepared = own.map(|stored| Change::recheck(stored, collection).prepare());
        changes::commit(store, prepared.collect::<Result<_, _>>()?, Actor::default()).await?;
    }
    Ok(())
}

/// The collection is marked as checked last, so that if this is killed, all its records are checked at the next start.
async fn adopt(
    store: &Store,
    collection: &Arc<Collection>,
    new: Neighbours,
    was_checked: bool,
) -> Result<Arc<Collection>> {
    let old = &collection.profile.neighbours;
    let mut learnt = collection.clone();
    if new != *old {
        store.learn_neighbours(collection.id, &new).await?;
        learnt = store.collection_by_id(collection.id).await?;
        let tallies = store.tallies(&Scope::new(collection.id, Filter::default())).await?;
        check_those(store, &learnt, affected(collection, old, &new, &tallies)).await?;
    }
    let has_no_other_change = learnt.version <= collection.version + 1;
    if was_checked && has_no_other_change {
        store.mark_checked(&learnt).await?;
    }
    Ok(learnt)
}

async fn is_checked(store: &Store, collection: &Collection) -> Result<bool> {
    Ok(!store.unchecked_collections().await?.contains(&collection.id))
}

pub async fn learn(store: &Store, collection: i64) -> Result<()> {
    let collection = store.collection_by_id(collection).await?;
    learn_all(store, &collection, is_checked(store, &collection).await?).await
}

/// Once every record has been checked under this version of the collection.
pub(super) async fn conclude_check(store: &Store, collection: &Arc<Collection>) -> Result<()> {
    learn_all(store, collection, true).await
}

async fn learn_all(store: &Store, collection: &Arc<Collection>, was_checked: bool) -> Result<()> {
    let learnt = adopt(store, collection, store.survey_neighbours(collection).await?, was_checked).await?;
    // What was learnt may have given most records a note.
    let common_notes = store.tallies(&Scope::new(collection.id, Filter::default())).await?.common_notes();
    if common_notes != learnt.profile.neighbours.common_notes {
        let new = Neighbours { common_notes, ..learnt.profile.neighbours.clone() };
        adopt(store, &learnt, new, is_checked(store, &learnt).await?).await?;
    }
    knowledge::learn_facts(store, &learnt).await?;
    // While a check is owed, the counts are of two sets of rules.
    if is_checked(store, &learnt).await? {
        let tallies = store.tallies(&Scope::new(collection.id, Filter::default())).await?;
        store.keep_figures(collection.id, &Figures::of(&tallies)).await?;
    }
    Ok(())
}

/// Before records come in from such a source. A collection that has records can only come to carry more.
pub async fn expect_source(store: &Store, collection: &Arc<Collection>, source: Carries) -> Result<Arc<Collection>> {
    let known = &collection.profile.neighbours;
    let is_empty = store.count(&Scope::new(collection.id, Filter::default()), 1).await?.0 == 0;
    let source = if is_empty { source } else { source.max(known.source) };
    if source == known.source {
        return Ok(collection.clone());
    }
    adopt(store, collection, Neighbours { source, ..known.clone() }, is_checked(store, collection).await?).await
}
