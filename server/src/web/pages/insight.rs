//! The pages that show what a collection holds, and what is wrong with it.

use cardwright_backend::remote::http::Guard;
use cardwright_core::rules;
use cardwright_decisions::CollectionId;

use super::prelude::*;
use crate::analysis;
use crate::jobs::link_check;
use crate::time;

const RECENT_JOBS: i64 = 5;

pub async fn overview(visit: Cataloger, Path(slug): Path<String>) -> Reply {
    let collection = visit.collection(&slug).await?;
    let tallies = visit.store.tallies(&Scope::new(collection.id, Filter::default())).await?;
    let (today, silent_hosts) = (time::day(time::now()), visit.store.silent_hosts(CollectionId(collection.id)).await?);
    let jobs = if visit.user.supervises() { visit.store.jobs(collection.id, RECENT_JOBS).await? } else { Vec::new() };
    let news = pages::overview::News { silent_hosts: &silent_hosts, jobs: &jobs };
    visit.show(|| pages::overview::with_news(&collection, &visit.user, &tallies, &today, news)).await
}

pub async fn check_links(visit: Supervisor, Path(slug): Path<String>) -> Reply {
    let collection = visit.collection(&slug).await?;
    let guard = Guard::of(&visit.store.settings().await?);
    let run = link_check::start(&visit.store, &collection, Some(visit.user.id)).await?;
    Ok(redirect(&visit.app.spawn(run, async move |run| link_check::check(run, &collection, guard).await).await.url()))
}

pub async fn readiness(visit: Cataloger, Path(slug): Path<String>) -> Reply {
    let collection = visit.collection(&slug).await?;
    let scanned = analysis::collection_readiness(&visit.store, &collection, &visit.scope(&collection)).await?;
    visit.show(|| pages::overview::readiness(&collection, &visit.user, &scanned)).await
}

pub async fn by_value(
    visit: Cataloger,
    CollectionRulePath { slug, rule: name }: CollectionRulePath,
    Query(paging): Query<Paging>,
) -> Reply {
    let collection = visit.collection(&slug).await?;
    let rule = rules::find(&name).ok_or_else(|| Error::NotFound(format!("rule “{name}”")))?;
    let filter = visit.scope(&collection).filter;
    let scanned = analysis::offences(
        &visit.store,
        &collection,
        &Scope::new(collection.id, filter.with("rule", rule.name)),
        rule.name,
    )
    .await?;
    visit.show(|| pages::mend::by_value(&collection, &visit.user, rule, &filter, &scanned, paging.number())).await
}
