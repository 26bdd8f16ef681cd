//! Uploading, matching, previewing and importing; harvesting; and the sample collection.

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::Arc;

use axum::extract::Multipart;
use cardwright_app::pages::import::{Column, Matching};
use cardwright_formats::Item;
use cardwright_formats::sheet::{self, Layout, Target};
use serde::{Deserialize, Serialize};

use super::prelude::*;
use crate::jobs::Run;
use crate::jobs::import::{Survey, import};
use crate::jobs::sources::{Arrival, Reading, Source};
use crate::outside::harvest::Repository;
use crate::outside::http::{Guard, with_query};
use crate::web::Started;
use crate::web::upload::Upload;

#[derive(Default, Serialize, Deserialize)]
struct Choices {
    matching: sheet::Matching,
    encoding: Option<String>,
}

fn reading(upload: &Upload, collection: &Collection, choices: Choices) -> Result<Reading> {
    let sources = upload.files()?.into_iter().map(|(file, name)| Source::File(Arc::new(file), name)).collect();
    let matching = collection
        .settings
        .matching
        .clone()
        .into_iter()
        .filter(|(_, choice)| sheet::is_choice(choice, &collection.profile))
        .chain(choices.matching)
        .collect();
    Ok(Reading {
        matching,
        encoding: choices.encoding,
        unknown_headings: true,
        ..Reading::new(sources, &collection.profile)
    })
}

/// The sheets among the files, each with its name. Only the start of each file is read, unless it is a zip.
async fn sheets(reading: Reading) -> Result<Vec<(String, Arc<Layout>)>> {
    let finding = tokio::task::spawn_blocking(move || {
        let mut sheets = Vec::new();
        for source in &reading.sources {
            let (mut file, is_zip) =
                (String::new(), matches!(source, Source::File(_, name) if name.to_lowercase().ends_with(".zip")));
            Reading { sources: vec![source.clone()], ..reading.clone() }.read(&mut |arrival| {
                match arrival {
                    Arrival::Item(Item::File(name)) => file = name,
                    Arrival::Item(Item::Sheet(layout)) if sheets.len() < 100 => sheets.push((file.clone(), layout)),
                    Arrival::Item(Item::Record(_)) if !is_zip => return ControlFlow::Break(()),
                    _ => {}
                }
                ControlFlow::Continue(())
            })?;
        }
        Ok(sheets)
    });
    finding.await?
}

fn file_names(upload: &Upload) -> Result<String> {
    Ok(cardwright_core::text::shorten(
        &upload.files()?.into_iter().map(|(_, name)| name).collect::<Vec<_>>().join(", "),
        200,
    )
    .into_owned())
}

async fn begin(
    visit: &Supervisor,
    collection: &Arc<Collection>,
    (kind, description, next): (JobKind, &str, &str),
    reading: Reading,
    approve: bool,
) -> Result<Started> {
    let (run, collection) = (
        Run::start(&visit.store, Some(collection.id), kind, description, Some(visit.user.id), Some(next)).await?,
        collection.clone(),
    );
    let work = async move |run: &mut Run| {
        let survey = Survey::in_job(&reading, run).await?;
        import(run, &collection, reading, survey, approve).await
    };
    Ok(visit.app.spawn(run, work).await)
}

/// Its outcome has more to say than a notice could, so this always leads to the job's page.
async fn outcome_url(mut started: Started) -> String {
    started.is_quick().await;
    started.url()
}

async fn start_preview(visit: &Supervisor, collection: &Arc<Collection>, upload: &Upload) -> Result<String> {
    let (description, next) =
        (format!("Preview of {}", file_names(upload)?), collection.url(&format!("/import/{}/run", upload.id)));
    Ok(outcome_url(
        begin(
            visit,
            collection,
            (JobKind::Preview, &description, &next),
            reading(upload, collection, upload.choices())?,
            false,
        )
        .await?,
    )
    .await)
}

pub async fn start(visit: Supervisor, Path(slug): Path<String>) -> Result<Response> {
    let collection = visit.collection(&slug).await?;
    let feeds = visit.store.feeds(collection.id).await?;
    visit.show(|| pages::import::start(&collection, &visit.user, &feeds)).await
}

pub async fn upload(visit: Supervisor, Path(slug): Path<String>, form: Multipart) -> Result<Response> {
    let collection = visit.collection(&slug).await?;
    let (upload, _) = Upload::receive(&visit, form).await?;
    let sheets = sheets(reading(&upload, &collection, Choices::default())?).await.inspect_err(|_| upload.discard())?;
    Ok(visit.go_on(&if sheets.is_empty() {
        start_preview(&visit, &collection, &upload).await?
    } else {
        collection.url(&format!("/import/{}", upload.id))
    }))
}

pub async fn matching(visit: Supervisor, Path((slug, id)): Path<(String, String)>) -> Result<Response> {
    let (collection, upload) = (visit.collection(&slug).await?, Upload::find(&visit.store, &id)?);
    let sheets = sheets(reading(
        &upload,
        &collection,
        Choices { encoding: visit.query.filled("encoding"), ..upload.choices() },
    )?)
    .await?;
    let mut columns: Vec<Column> = Vec::new();
    for (column, samples) in sheets.iter().flat_map(|(_, layout)| layout.columns.iter().zip(&layout.samples)) {
        let choice =
            column.choice(&collection.profile).filter(|_| columns.iter().all(|known| known.heading != column.heading));
        columns.extend(choice.map(|choice| Column {
            heading: column.heading.clone(),
            choice,
            samples: samples.clone(),
        }));
    }
    let matching = Matching {
        url: collection.url(&format!("/import/{id}")),
        sheets: sheets.iter().map(|(file, layout)| format!("{file}: {}", layout.description)).collect(),
        columns,
        special: Target::SPECIAL.map(|(_, name, label)| (name.into(), label.into())).to_vec(),
        encoding: visit.query.text("encoding").into(),
    };
    visit.show(|| pages::import::matching(&collection, &visit.user, matching)).await
}

pub async fn preview(visit: Supervisor, Path((slug, id)): Path<(String, String)>, form: Params) -> Result<Response> {
    let (collection, upload) = (visit.collection(&slug).await?, Upload::find(&visit.store, &id)?);
    let choices = Choices {
        matching: form.exact("heading")?.into_iter().zip(form.all("choice").map(String::from)).collect(),
        encoding: form.filled("encoding"),
    };
    upload.keep_choices(&choices)?;
    if form.is_on("remember") {
        // Only the corrections: a guess that was right will be made again, and may be better under another profile.
        let guessing = Reading { matching: sheet::Matching::new(), ..reading(&upload, &collection, upload.choices())? };
        let guessed = sheets(guessing).await?;
        let guesses: sheet::Matching = guessed
            .iter()
            .flat_map(|(_, layout)| &layout.columns)
            .filter_map(|column| Some((column.heading.clone(), column.choice(&collection.profile)?)))
            .collect();
        let remember = |_: &mut String, _: &mut String, settings: &mut CollectionSettings| {
            settings.matching.extend(choices.matching);
            settings.matching.retain(|heading, choice| guesses.get(heading) != Some(choice));
        };
        visit.store.update_collection(collection.id, remember).await?;
    }
    Ok(redirect(&start_preview(&visit, &collection, &upload).await?))
}

pub async fn run(visit: Supervisor, Path((slug, id)): Path<(String, String)>, form: Params) -> Result<Response> {
    let (collection, upload) = (visit.collection(&slug).await?, Upload::find(&visit.store, &id)?);
    let (description, reading) =
        (format!("Import {}", file_names(&upload)?), reading(&upload, &collection, upload.choices())?);
    let started = begin(
        &visit,
        &collection,
        (JobKind::Import, &description, &collection.url("/overview")),
        reading,
        form.is_on("approve"),
    )
    .await?;
    // The job has the files open.
    upload.discard();
    Ok(redirect(&outcome_url(started).await))
}

async fn guard(visit: &Supervisor) -> Result<Guard> {
    Ok(if visit.store.settings().await?.allow_private_harvest { Guard::anywhere() } else { Guard::public_only() })
}

pub async fn offer(visit: Supervisor, Path(slug): Path<String>, form: Params) -> Result<Response> {
    let collection = visit.collection(&slug).await?;
    let mut repository = Repository::new(form.text("url"), &guard(&visit).await?)?;
    let offer = tokio::task::spawn_blocking(move || repository.offer()).await??;
    visit
        .show(|| pages::import::offer(&collection, &visit.user, &offer.name, &offer.base, &offer.prefixes, offer.sets))
        .await
}

pub async fn harvest(visit: Supervisor, Path(slug): Path<String>, form: Params) -> Result<Response> {
    let (collection, guard) = (visit.collection(&slug).await?, guard(&visit).await?);
    let arguments: Vec<_> = [("metadataPrefix", form.text("prefix")), ("set", form.text("set"))]
        .into_iter()
        .filter(|(_, text)| !text.is_empty())
        .collect();
    let url = form.filled("feed").unwrap_or_else(|| with_query(form.text("url"), &arguments));
    Repository::new(&url, &guard)?;
    let known = visit.store.feeds(collection.id).await?.into_iter().find(|feed| feed.url == url && !form.is_on("full"));
    let (description, feed) = (format!("Harvest {url}"), known.unwrap_or(Feed { url, ..Feed::default() }));
    let reading = Reading::new(vec![Source::Feed(feed, guard)], &collection.profile);
    Ok(redirect(
        &outcome_url(
            begin(
                &visit,
                &collection,
                (JobKind::Harvest, &description, &collection.url("/overview")),
                reading,
                form.is_on("approve"),
            )
            .await?,
        )
        .await,
    ))
}

pub async fn load_sample(visit: Supervisor) -> Result<Response> {
    let collection = visit
        .store
        .create_collection("Harbor collection (invented sample)", Some("sample"), cardwright_core::profile::DEFAULT)
        .await?;
    let mut file = tempfile::tempfile()?;
    file.write_all(include_bytes!("../../../samples/harbor.csv"))?;
    let (reading, records) = (
        Reading::new(vec![Source::File(Arc::new(file), "the sample".into())], &collection.profile),
        collection.url(""),
    );
    after_job(
        &visit.store,
        begin(&visit, &collection, (JobKind::Import, "Load the sample records", &records), reading, false).await?,
        &records,
    )
    .await
}
