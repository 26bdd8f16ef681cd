//! Reading and saving many records at once, for the grid.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use cardwright_core::text::filing_key;
use cardwright_core::{Kind, Obligation, Profile, Severity};
use cardwright_decisions::derived::index;
use cardwright_decisions::{CollectionId, UserId};
use cardwright_model::grid::{Column, GridRow, Listed, MOST_ROWS, SavedRow, cell};
use cardwright_model::{Collection, SaveRequest, Saved, Tallies, User};

use super::editing;
pub use crate::released::grid_names::*;
use crate::store::{CHUNK, Exported, Scope, Store, Stored};
use crate::{Error, Result, changes};

const MOST_COLUMNS: usize = 100;
const LONGEST_ROW_NAME: usize = 100;

/// The profile's, then any others that records have.
pub fn fields(collection: &Collection, tallies: &Tallies) -> Vec<String> {
    let profile = &collection.profile;
    let own = profile.fields.iter().filter(|field| field.obligation != Obligation::HubSupplied);
    let others = tallies.under("has:").map(|(id, _)| id).filter(|id| profile.field(id).is_none());
    own.map(|field| field.id.as_str()).chain(others).map(String::from).collect()
}

/// Those that were chosen and still exist, or else the fields that are required or in use. The title leads.
pub fn columns(chosen: Option<Vec<Column>>, collection: &Collection, tallies: &Tallies) -> Vec<Column> {
    let profile = &collection.profile;
    let usual = || {
        let is_wanted = |id: &String| {
            let is_used = tallies.get(&format!("has:{id}")) > 0;
            profile.field(id).is_some_and(|field| is_used || field.obligation >= Obligation::Recommended)
        };
        fields(collection, tallies).into_iter().filter(is_wanted).map(|field| Column { field, width: 180 }).collect()
    };
    let (mut columns, mut seen): (Vec<Column>, _) = (chosen.unwrap_or_else(usual), HashSet::new());
    columns.retain(|column| profile.blank_value(&column.field).is_some() && seen.insert(column.field.clone()));
    columns.truncate(MOST_COLUMNS);
    let title = profile.fields.iter().find(|field| field.kind() == Kind::Title).map_or("title", |field| &field.id);
    let width = columns.iter().find(|column| column.field == title).map_or(0, |column| column.width);
    columns.retain(|column| column.field != title);
    columns.insert(0, Column { field: title.into(), width: if matches!(width, 0 | 180) { 280 } else { width } });
    columns
}

/// However the rest are sorted, an object's pages stand in their own order.
pub async fn order(
    store: &Store,
    collection: &Collection,
    scope: &Scope,
    by: Option<&(String, bool)>,
    limit: usize,
) -> Result<Vec<Listed>> {
    let mut listed = sorted(store, collection, scope, by, limit).await?;
    let ids: HashSet<i64> = listed.iter().map(|(id, _)| *id).collect();
    // The rows that each listed object's pages take up.
    let mut rows: HashMap<i64, Vec<usize>> = HashMap::new();
    for (row, (_, object)) in listed.iter().enumerate() {
        if let Some(object) = object.filter(|object| ids.contains(object)) {
            rows.entry(object).or_default().push(row);
        }
    }
    let objects: Vec<i64> = rows.keys().copied().collect();
    let places: HashMap<i64, i64> = store.page_places(&objects).await?.into_iter().collect();
    for rows in rows.values() {
        let mut pages: Vec<Listed> = rows.iter().map(|row| listed[*row]).collect();
        pages.sort_by_key(|(id, _)| (places.get(id), *id));
        for (row, page) in rows.iter().zip(pages) {
            listed[*row] = page;
        }
    }
    Ok(listed)
}

/// Sorting by a field reads every record. Empty cells come last either way, as in a spreadsheet.
async fn sorted(
    store: &Store,
    collection: &Collection,
    scope: &Scope,
    by: Option<&(String, bool)>,
    limit: usize,
) -> Result<Vec<Listed>> {
    let Some((field, backwards)) = by.cloned() else { return store.listed(scope, limit).await };
    let mut cursor = store.cursor(scope);
    let mut keyed = Vec::new();
    let mut waiting = cursor.take_undecoded(CHUNK, false).await?;
    while let Some(chunk) = waiting {
        if keyed.len() > MOST_ROWS {
            return Err(Error::TooLarge("sorting by a column", "200,000 records; narrow the filter"));
        }
        let field = field.clone();
        let profile = collection.profile.clone();
        let keying = store.compute(move || sort_keys(&chunk, &field, &profile));
        let (keys, next) = tokio::try_join!(keying, cursor.take_undecoded(CHUNK, false))?;
        keyed.extend(keys?);
        waiting = next;
    }
    let sorting = move || {
        keyed.sort_by(|(a, _), (b, _)| {
            let by_text = || if backwards { natord::compare(b, a) } else { natord::compare(a, b) };
            a.is_empty().cmp(&b.is_empty()).then_with(by_text)
        });
        keyed.into_iter().map(|(_, listed)| listed).take(limit).collect()
    };
    store.compute(sorting).await
}

fn sort_keys(rows: &[Exported], field: &str, profile: &Profile) -> Result<Vec<(String, Listed)>> {
    let is_title = profile.field(field).is_some_and(|field| field.term == Some(cardwright_core::Term::Title));
    let mut keys = Vec::with_capacity(rows.len());
    for row in rows {
        let record = row.record()?;
        let text = cell::text_in(&record, field, profile);
        let key = if is_title && !text.is_empty() { index::filing(&record) } else { filing_key(&text) };
        keys.push((key, (row.id()?, row.parent()?)));
    }
    Ok(keys)
}

async fn by_id(store: &Store, ids: &[i64]) -> Result<HashMap<i64, Stored>> {
    let mut found: HashMap<_, _> = store.records(ids).await?.into_iter().map(|stored| (stored.id, stored)).collect();
    for id in ids {
        if !found.contains_key(id) {
            found.extend(store.reserved(*id).await?.map(|unbegun| (*id, unbegun)));
        }
    }
    Ok(found)
}

/// In this order, without any that the collection does not have.
pub async fn rows(store: &Store, collection: &Collection, ids: &[i64]) -> Result<Vec<GridRow>> {
    let (mut found, mut rows) = (by_id(store, ids).await?, Vec::new());
    let scanned: HashSet<i64> = store.those_with_scans(ids).await?.into_iter().collect();
    let mut faulty_pages: HashMap<i64, Vec<(i64, Severity)>> = HashMap::new();
    for found in store.faulty_pages(ids).await? {
        let severity = if found.has_errors { Severity::Error } else { Severity::Warning };
        faulty_pages.entry(found.object).or_default().push((found.page, severity));
    }
    let shows_online = store.settings().await?.shows_online_items;
    for stored in
        ids.iter().filter_map(|id| found.remove(id)).filter(|stored| stored.standing.collection == collection.id)
    {
        let (id, may_have_picture) = (stored.id, shows_online || scanned.contains(&stored.id));
        let snapshot = editing::lone_snapshot_in(collection, store, stored).await?;
        rows.push(GridRow {
            id,
            may_have_picture,
            snapshot,
            faulty_pages: faulty_pages.remove(&id).unwrap_or_default(),
        });
    }
    Ok(rows)
}

/// Each request's record. New rows get theirs here, in the order that they come.
async fn ids_of(store: &Store, user: &User, collection: &Collection, saves: &[(i64, SaveRequest)]) -> Result<Vec<i64>> {
    let names: Vec<&str> = saves.iter().filter_map(|(_, request)| request.new_row.as_deref()).collect();
    if names.iter().any(|name| name.len() > LONGEST_ROW_NAME) {
        return Err(Error::TooLarge("a new row's name", "100 bytes"));
    }
    let mut reserved = Vec::new().into_iter();
    if !names.is_empty() {
        let start = editing::template(collection);
        reserved = store.reserve_named(&names, CollectionId(collection.id), UserId(user.id), &start).await?.into_iter();
    }
    let id_of = |(id, request): &(i64, SaveRequest)| match request.new_row {
        Some(_) => reserved.next().unwrap_or(*id),
        None => *id,
    };
    Ok(saves.iter().map(id_of).collect())
}

/// Each is saved or refused just as the form's would be. Those that need no merging share one transaction.
pub async fn save_rows(
    store: &Store,
    user: &User,
    collection: &Arc<Collection>,
    saves: &[(i64, SaveRequest)],
) -> Result<Vec<Result<SavedRow, String>>> {
    let ids = ids_of(store, user, collection, saves).await?;
    let requests = || ids.iter().zip(saves.iter().map(|(_, request)| request)).enumerate();
    let (mut found, mut changes, mut together) = (by_id(store, &ids).await?, Vec::new(), HashSet::new());
    for (at, (id, request)) in requests() {
        let is_plain =
            |stored: &Stored| stored.revision == request.save.base && stored.standing.collection == collection.id;
        if let Some(stored) = found.remove(id).filter(is_plain)
            && let Ok(decision) = editing::decide_save(store, user, stored, collection, request).await
        {
            changes.extend(decision.changes);
            together.insert(at);
        }
    }
    match changes::apply(store, changes, user.into()).await {
        Ok(_) => {}
        Err(Error::Stale) => together.clear(),
        Err(error) => return Err(error),
    }
    let mut outcomes = Vec::with_capacity(saves.len());
    for (at, (id, request)) in requests() {
        outcomes.push(if together.contains(&at) {
            Ok(Vec::new())
        } else {
            editing::save_edits(store, user, *id, request).await
        });
    }
    let (mut found, mut answers) = (by_id(store, &ids).await?, Vec::with_capacity(saves.len()));
    for (id, outcome) in ids.iter().zip(outcomes) {
        answers.push(match (outcome, found.remove(id)) {
            (Ok(conflicts), Some(stored)) => {
                let saved = Saved { snapshot: editing::lone_snapshot_in(collection, store, stored).await?, conflicts };
                Ok(SavedRow { id: *id, saved })
            }
            (Ok(_), None) => Err("it was sent twice".into()),
            (Err(error), _) => Err(error.public_text()),
        });
    }
    Ok(answers)
}
