//! Adding the links of items that have gone online.

use std::collections::HashSet;
use std::sync::Arc;

use axum::extract::Multipart;
use cardwright_backend::exporting::new_items::waiting;
use cardwright_backend::remote::harvest::Repository;
use cardwright_backend::remote::http::{Guard, with_query};
use cardwright_model::LinkMatch;

use super::prelude::*;
use crate::jobs::batch::Batch;
use crate::jobs::links;
use crate::jobs::sources::{Reading, Source};
use crate::web::upload::Upload;

pub async fn start(visit: Supervisor, Path(slug): Path<String>) -> Reply {
    let collection = visit.collection(&slug).await?;
    let (count, _) = visit.store.count(&waiting(&collection, &Filter::default()), i64::MAX).await?;
    visit.show(|| pages::links::start(&collection, &visit.user, count)).await
}

/// The plan is kept, so that what is added is what was shown.
async fn show(visit: &Supervisor, collection: &Collection, plan: &LinkPlan) -> Reply {
    let plan = visit.store.keep_link_plan(collection.id, plan).await?;
    Ok(visit.go_on(&LinkPlanPath { slug: collection.slug.clone(), plan }.to_string()))
}

pub async fn from_sheet(visit: Supervisor, Path(slug): Path<String>, form: Multipart) -> Reply {
    let collection = visit.collection(&slug).await?;
    let (upload, fields) = Upload::receive(&visit, form).await?;
    let files = upload.files();
    upload.discard();
    let sources = files?.into_iter().map(|(file, name)| Source::File(Arc::new(file), name)).collect();
    let reading = Reading { unknown_headings: true, ..Reading::new(sources, &collection.profile) };
    let pattern = Some(fields.pattern.as_str()).filter(|pattern| !pattern.is_empty());
    show(&visit, &collection, &links::from_source(&visit.store, &collection, reading, pattern).await?).await
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct LinkForm {
    url: Text,
    set: Text,
    pattern: Text,
}

pub async fn from_feed(visit: Supervisor, Path(slug): Path<String>, Form(form): Form<LinkForm>) -> Reply {
    let collection = visit.collection(&slug).await?;
    let guard = Guard::of(&visit.store.settings().await?);
    let url = if form.set.is_empty() { form.url.to_string() } else { with_query(&form.url, &[("set", &form.set)]) };
    Repository::new(&url, &guard)?;
    let reading = Reading::new(vec![Source::Feed(Feed { url, ..Feed::default() }, guard)], &collection.profile);
    show(&visit, &collection, &links::from_source(&visit.store, &collection, reading, None).await?).await
}

pub async fn from_pattern(visit: Supervisor, Path(slug): Path<String>, Form(form): Form<LinkForm>) -> Reply {
    let collection = visit.collection(&slug).await?;
    show(&visit, &collection, &links::from_pattern(&visit.store, &collection, &form.pattern).await?).await
}

pub async fn preview(visit: Supervisor, path: LinkPlanPath) -> Reply {
    let collection = visit.collection(&path.slug).await?;
    let plan = visit.store.link_plan(collection.id, &path.plan).await?;
    visit.show(|| pages::links::preview(&collection, &visit.user, &plan, path.to_string())).await
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Ticks {
    /// The records whose matches the page lists, and those of them that are ticked.
    listed: HashSet<i64>,
    ticked: HashSet<i64>,
    #[serde(deserialize_with = "checkbox")]
    all_doubtful: bool,
}

impl Ticks {
    fn takes(&self, found: &LinkMatch) -> bool {
        let without_a_tick =
            if found.doubts.is_empty() { !self.listed.contains(&found.record) } else { self.all_doubtful };
        self.ticked.contains(&found.record) || without_a_tick
    }
}

pub async fn add(visit: Supervisor, LinkPlanPath { slug, plan }: LinkPlanPath, Form(ticks): Form<Ticks>) -> Reply {
    let collection = visit.collection(&slug).await?;
    let LinkPlan { mut matches, watermark, .. } = visit.store.link_plan(collection.id, &plan).await?;
    matches.retain(|found| ticks.takes(found));
    if matches.is_empty() {
        return Err(Error::refused("select the links that are to be added").into());
    }
    let filter = Filter { ids: matches.iter().map(|found| found.record).collect(), ..Filter::default() };
    let operation = Operation::AddLinks(matches.into_iter().map(|found| (found.record, found.link)).collect());
    let batch =
        Batch { watermark, ..Batch::unpreviewed(&collection, Scope::new(collection.id, filter), operation, true) };
    let back = collection.url("/export");
    let run = match batch.start(&visit.store, &visit.user, &back).await? {
        Ok(run) => run,
        Err(earlier) => return Ok(redirect(&JobPath { id: earlier.0 }.to_string())),
    };
    after_job(&visit.store, visit.app.spawn(run, async move |run| batch.run(run).await).await, &back).await
}
