//! Watching, cancelling and undoing jobs.

use cardwright_formats::write::{Format, table::write_table};

use super::prelude::*;
use crate::jobs::undo;
use crate::web::download::attachment;

pub async fn list(visit: Supervisor, Path(slug): Path<String>) -> Result<Response> {
    let collection = visit.collection(&slug).await?;
    let jobs = visit.store.jobs(collection.id, 200).await?;
    visit.show(|| pages::jobs::list(&collection, &visit.user, &jobs)).await
}

async fn collection_of(visit: &Supervisor, job: &Job) -> Result<Option<std::sync::Arc<Collection>>> {
    Ok(visit.collections().await?.into_iter().find(|collection| Some(collection.id) == job.collection))
}

pub async fn page(visit: Supervisor, Path(id): Path<i64>) -> Result<Response> {
    let (job, problems) = (visit.store.job(id).await?, visit.store.job_problems(id, 200).await?);
    let collection = collection_of(&visit, &job).await?;
    visit.show(|| pages::jobs::job(collection.as_deref(), &visit.user, &job, &problems)).await
}

pub async fn progress(visit: Supervisor, Path(id): Path<i64>) -> Result<axum::Json<Job>> {
    visit.store.job(id).await.map(axum::Json)
}

pub async fn problems(visit: Supervisor, Path(id): Path<i64>) -> Result<Response> {
    let rows =
        visit.store.job_problems(id, i64::MAX).await?.into_iter().map(|problem| vec![problem.place, problem.cause]);
    let mut bytes = Vec::new();
    write_table(&mut bytes, Format::Csv, [vec!["where".into(), "what".into()]].into_iter().chain(rows).map(Ok))?;
    Ok(attachment(&format!("job-{id}-problems.csv"), Format::Csv.media_type(), bytes))
}

pub async fn cancel(visit: Supervisor, Path(id): Path<i64>) -> Result<Response> {
    visit.store.cancel_job(id).await?;
    Ok(redirect(&format!("/jobs/{id}")))
}

pub async fn undo(visit: Supervisor, Path(id): Path<i64>) -> Result<Response> {
    let job = visit.store.job(id).await?;
    let jobs_page = collection_of(&visit, &job).await?.map_or("/".into(), |collection| collection.url("/jobs"));
    let (run, back) =
        (undo::start(&visit.store, &job, Some(visit.user.id)).await?, job.next_page.clone().unwrap_or(jobs_page));
    after_job(&visit.store, visit.app.spawn(run, async move |run| undo::undo(run, &job).await).await, &back).await
}
