//! What waits for review, random samples, and what review has said of a person's work.

use cardwright_backend::review::{feedback, sampling};
use cardwright_core::workflow::State;

use super::collections::listing;
use super::prelude::*;
use crate::store::COUNT_CAP;

/// An address that names a draft's state or a finding has always listed the flagged drafts too.
fn status_for(filter: &Filter) -> Status {
    match filter.status {
        Some(status @ (Status::Questioned | Status::Queue | Status::Flagged | Status::Waiting)) => status,
        _ if filter.rule.is_some()
            || filter.severity.is_some()
            || filter.state.is_some_and(|state| state != State::InReview) =>
        {
            Status::Queue
        }
        _ => Status::Waiting,
    }
}

pub async fn queue(visit: Supervisor, Query(paging): Query<Paging>) -> Reply {
    let filter = visit.filter();
    // The form returns here after a sample's last record.
    if let Some(sample) = filter.sample {
        return Ok(redirect(&format!("/samples/{sample}")));
    }
    let status = status_for(&filter);
    let (store, mut scope) = (&visit.store, visit.scope_across(Filter { status: Some(status), ..filter }).await?);
    let (mut collections, people) = (visit.collections().await?, store.users().await?);
    collections.retain(|collection| !collection.is_archived);
    scope.collections.retain(|id| collections.iter().any(|collection| collection.id == *id));
    let found = store.without_patterns(&scope).await?;
    let listing = listing(store, &scope.filter, &found, paging.number()).await?;
    let mut approvable = Vec::new();
    let clean = Filter { status: Some(Status::Approvable), state: Some(State::InReview), ..scope.filter.clone() };
    let lists_submitted = matches!(status, Status::Queue | Status::Waiting)
        && scope.filter.state.is_none_or(|state| state == State::InReview);
    for collection in
        collections.iter().filter(|collection| lists_submitted && scope.collections.contains(&collection.id))
    {
        let (count, _) = store.count(&Scope::new(collection.id, clean.clone()), COUNT_CAP).await?;
        approvable.extend((count > 0).then(|| (collection.clone(), count)));
    }
    let tallies = store.tallies(&Scope { filter: Filter::default(), ..scope }).await?;
    visit.show(|| pages::team::queue(&listing, &collections, &people, &tallies, &approvable)).await
}

pub async fn offer_sample(visit: Supervisor, Path(slug): Path<String>) -> Reply {
    let collection = visit.collection(&slug).await?;
    let filter = visit.scope(&collection).filter;
    let (population, _) =
        visit.store.count(&Scope::new(collection.id, RandomSample::population_under(&filter)), i64::MAX).await?;
    let earlier = sampling::latest(&visit.store, &collection).await?;
    visit
        .show(|| pages::sampling::start(&collection, &visit.user, &filter, population, sampling::LARGEST, &earlier))
        .await
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct SampleForm {
    #[serde(deserialize_with = "number")]
    size: Option<i64>,
}

pub async fn draw_sample(visit: Supervisor, Path(slug): Path<String>, Form(form): Form<SampleForm>) -> Reply {
    let collection = visit.collection(&slug).await?;
    let id = sampling::draw(&visit.store, &collection, &visit.filter(), form.size.unwrap_or(0)).await?;
    Ok(redirect(&format!("/samples/{id}")))
}

pub async fn sample(visit: Supervisor, Path(id): Path<i64>) -> Reply {
    let sample = sampling::judged(&visit.store, id).await?;
    let collection = visit.store.collection_by_id(sample.collection).await?;
    let (rest, _) = visit.store.count(&Scope::new(collection.id, sample.rest()), i64::MAX).await?;
    visit.show(|| pages::sampling::outcome(&collection, &visit.user, &sample, rest)).await
}

pub async fn feedback(visit: Cataloger, Path(id): Path<i64>) -> Reply {
    if id != visit.user.id && !visit.user.supervises() {
        return Err(Error::Forbidden("only a supervisor may see another person's page").into());
    }
    let person = visit.store.users().await?.into_iter().find(|person| person.id == id);
    let person = person.ok_or_else(|| Error::NotFound("such person".into()))?;
    let found = feedback::on_work_of(&visit.store, &person, &visit.user).await?;
    visit.show(|| pages::feedback::feedback(&person, &visit.user, &found)).await
}
