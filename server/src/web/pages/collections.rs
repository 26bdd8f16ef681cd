//! The home page, and the lists of records.

use std::collections::HashSet;

use cardwright_app::pages::facets::Facets;
use cardwright_app::pages::home::Pile;
use cardwright_app::pages::records::{Layout, Listing, PAGE_SIZE};
use cardwright_core::batch::with_pattern;
use cardwright_core::view::entries;
use cardwright_core::workflow::Task;

use super::prelude::*;
use crate::analysis;
use crate::jobs::recheck::catch_up;
use crate::store::{COUNT_CAP, Store};
use crate::web::forms::Pairs;

/// `found` is the filter's records, with any patterns looked for already.
pub(super) async fn listing(store: &Store, filter: &Filter, found: &Scope, page: i64) -> Result<Listing> {
    let mut records = store.list(found, (page - 1) * PAGE_SIZE, PAGE_SIZE + 1).await?;
    let has_more = records.len() as i64 > PAGE_SIZE;
    records.truncate(PAGE_SIZE as usize);
    let (count, is_exact) = store.count_apart(found, COUNT_CAP).await?;
    Ok(Listing {
        filter: filter.clone(),
        records,
        count: count.records(),
        pages: count.pages,
        is_exact,
        page,
        has_more,
    })
}

pub async fn home(visit: Cataloger) -> Reply {
    let (store, mut collections, mut piles) = (&visit.store, Vec::new(), Vec::new());
    for collection in visit.collections().await? {
        let tallies = store.tallies(&Scope::new(collection.id, Filter::default())).await?;
        collections.push((collection, tallies));
    }
    for (title, task) in
        [("Sent back to you", Task::SentBack), ("Assigned to you", Task::Assigned), ("Your drafts", Task::Draft)]
    {
        let scope =
            visit.scope_across(Filter { worker: Some(visit.user.id), task: Some(task), ..Filter::default() }).await?;
        let mut records = store.list(&scope, 0, 8).await?;
        for page in &mut records {
            if let Some(object) = page.standing.parent() {
                page.title = format!("{}: {}", store.record(object).await?.name(), page.title);
            }
        }
        piles.push(Pile { title, records, count: store.count(&scope, COUNT_CAP).await?.0, filter: scope.filter });
    }
    let profiles = store.profiles().await?;
    visit.show(|| pages::home::home(&visit.user, &collections, piles, &profiles)).await
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct CollectionForm {
    name: Text,
    profile: Text,
    online: Text,
}

pub async fn create(visit: Supervisor, Form(form): Form<CollectionForm>) -> Reply {
    let collection = visit.store.create_collection(&form.name, None, &form.profile).await?;
    if &*form.online == "no" {
        visit.store.update_collection(collection.id, |_, _, settings| settings.tailoring.not_online = true).await?;
        catch_up(&visit.store, collection.id).await?;
    }
    Ok(redirect(&collection.url(if form.online.was_sent() { "/overview" } else { "" })))
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct FacetQuery {
    facet: Text,
}

pub async fn records(
    visit: Cataloger,
    Path(slug): Path<String>,
    Query(query): Query<FacetQuery>,
    Query(paging): Query<Paging>,
) -> Reply {
    records_as(Layout::List, visit, &slug, query, paging).await
}

pub async fn pictures(
    visit: Cataloger,
    Path(slug): Path<String>,
    Query(query): Query<FacetQuery>,
    Query(paging): Query<Paging>,
) -> Reply {
    records_as(Layout::Pictures, visit, &slug, query, paging).await
}

async fn records_as(layout: Layout, visit: Cataloger, slug: &str, query: FacetQuery, paging: Paging) -> Reply {
    let collection = visit.collection(slug).await?;
    let (store, scope) = (&visit.store, visit.scope(&collection));
    let found = store.without_patterns(&scope).await?;
    let listing = listing(store, &scope.filter, &found, paging.number()).await?;
    let field = match query.facet.filled() {
        Some(id) => Some((id.clone(), analysis::distinct_values(store, &collection, &scope, &id).await?.found)),
        None => None,
    };
    let is_present_search = !scope.filter.search.is_empty() && !scope.filter.in_published;
    let published = Filter { in_published: true, hub: Some(Reach::Differs), ..scope.filter.clone() };
    let facets = Facets {
        found_in_published: if is_present_search {
            store.count(&Scope::new(collection.id, published), COUNT_CAP).await?.0
        } else {
            0
        },
        tallies: store.tallies(&found).await?,
        is_partial: !scope.filter.is_open() && (listing.count > COUNT_CAP || !listing.is_exact),
        bin: store
            .count(&Scope::new(collection.id, Filter { status: Some(Status::Bin), ..Filter::default() }), COUNT_CAP)
            .await?
            .0,
        people: store.users().await?,
        field,
    };
    visit.show(|| pages::records::records_as(layout, &collection, &visit.user, &listing, &facets)).await
}

/// A live sample for the filter's pattern: a part of a page, as a JSON string.
pub async fn matches(visit: Cataloger, Path(slug): Path<String>, Form(form): Form<Pairs>) -> Reply<axum::Json<String>> {
    let (collection, mut filter) = (visit.collection(&slug).await?, Filter::from_pairs(&form));
    if !form.iter().any(|(name, text)| name == "pattern" && !text.is_empty()) {
        return Ok(axum::Json(String::new()));
    }
    let (field, pattern) = filter.patterns.pop().unwrap_or_default();
    let (profile, first) = (&collection.profile, visit.store.scan(&Scope::new(collection.id, filter), 0, 1000).await?);
    let found = with_pattern(&pattern, true, |expression| {
        let all = first.iter().flat_map(|stored| entries(&stored.record, profile));
        let own = all.filter(|entry| field.is_empty() || entry.field_id(profile) == field);
        let mut seen = HashSet::new();
        let distinct = own.map(|entry| entry.text).filter(|text| expression.is_match(text) && seen.insert(*text));
        distinct.take(5).map(String::from).collect()
    });
    Ok(axum::Json(pages::facets::matches_fragment(found.map_err(|error| error.to_string()))))
}

pub async fn records_everywhere(visit: Cataloger, Query(paging): Query<Paging>) -> Reply {
    let scope = visit.scope_across(visit.filter()).await?;
    let found = visit.store.without_patterns(&scope).await?;
    let listing = listing(&visit.store, &scope.filter, &found, paging.number()).await?;
    let collections = visit.collections().await?;
    visit.show(|| pages::records::across(&listing, &collections)).await
}
