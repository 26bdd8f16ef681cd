//! Downloads, streamed as they are written.

use std::io::{self, Write};
use std::sync::Arc;

use axum::body::{Body, Bytes};
use axum::extract::Path;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use cardwright_app::pages;
use cardwright_formats::write::Format;
use cardwright_model::{Collection, Filter};
use tokio::runtime::Handle;
use tokio::sync::mpsc;

use super::visit::Cataloger;
use crate::cataloging::editing;
use crate::outgoing::export::{Export, Outcome};
use crate::outgoing::home::main_sheet;
use crate::store::Scope;
use crate::{Error, Result};

struct Pipe(mpsc::Sender<io::Result<Bytes>>);

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0
            .blocking_send(Ok(Bytes::copy_from_slice(bytes)))
            .map(|()| bytes.len())
            .map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// `name` is a slug or an id with an extension, so it needs no quoting of its own.
pub fn attachment(name: &str, media_type: &str, body: impl Into<Body>) -> Response {
    (
        [
            (header::CONTENT_TYPE, media_type.to_owned()),
            (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\"")),
        ],
        body.into(),
    )
        .into_response()
}

/// A failure midway breaks the connection, so that half a file cannot pass for a whole one.
fn streamed(write: impl FnOnce(&Handle, &mut dyn Write) -> Result<()> + Send + 'static) -> Body {
    let ((sender, mut receiver), runtime) = (mpsc::channel(4), Handle::current());
    tokio::task::spawn_blocking(move || {
        let result = write(&runtime, &mut io::BufWriter::with_capacity(1 << 16, Pipe(sender.clone())));
        if let Some(error) = result.err().filter(|_| !sender.is_closed()) {
            let _ = sender.blocking_send(Err(io::Error::other(error.public_text())));
        }
    });
    Body::from_stream(futures_util::stream::poll_fn(move |context| receiver.poll_recv(context)))
}

fn export(visit: &Cataloger, collection: Arc<Collection>, scope: Scope) -> Result<Export> {
    let name = visit.query.filled("format").or(visit.query.filled("to")).unwrap_or("oai_qdc".into());
    let format = Format::from_name(&name).ok_or_else(|| {
        Error::refused(format!(
            "there is no format “{name}”; use one of {}",
            Format::every().map(Format::name).collect::<Vec<_>>().join(", ")
        ))
    })?;
    let [all, zip, joined, changed_only] = ["all", "zip", "joined", "changed"].map(|option| visit.query.is_on(option));
    Ok(Export {
        store: visit.store.clone(),
        collection,
        scope,
        format,
        all,
        zip: zip && format.is_xml(),
        joined,
        // Scripts have always had the envelope.
        bare: visit.query.is_on("bare") || !visit.path.starts_with("/api/"),
        changed_only,
    })
}

async fn send(export: Export, name: &str) -> Result<Response> {
    let like = match export.format {
        Format::Source => match main_sheet(&export.store, &export.collection).await?.1.shape.separator {
            None => Format::Xlsx,
            Some(b'\t') => Format::Contentdm,
            Some(_) => Format::Source,
        },
        format => format,
    };
    let (extension, media_type) =
        if export.zip { ("zip", "application/zip") } else { (like.extension(), like.media_type()) };
    Ok(attachment(
        &format!("{name}-{}.{extension}", export.format.name()),
        media_type,
        streamed(move |runtime, out| export.write(runtime, out, drop).map(drop)),
    ))
}

pub async fn outcome(visit: Cataloger, Path(slug): Path<String>) -> Result<Response> {
    let collection = visit.collection(&slug).await?;
    let (export, runtime) = (export(&visit, collection.clone(), visit.scope(&collection))?, Handle::current());
    let title = export.format.label();
    let trying = tokio::task::spawn_blocking(move || export.write_with_notes(&runtime, io::sink(), drop));
    let Outcome { written, notes } = trying.await??;
    let pairs = visit.query.pairs().iter().map(|(name, text)| (name.as_str(), text.as_str()));
    let download = format!("{}?{}", collection.url("/download"), cardwright_model::query_string(pairs));
    visit.show(|| pages::export::outcome(&collection, &visit.user, title, written.cast_signed(), notes, download)).await
}

pub async fn page(visit: Cataloger, Path(slug): Path<String>) -> Result<Response> {
    let collection = visit.collection(&slug).await?;
    let scope = visit.scope(&collection);
    let delivery = visit.store.delivery(&scope).await?;
    let labelled = |format: Format| match format.crosswalk(&collection.profile) {
        other if other.id != collection.profile.id => format!("{}, by the crosswalk of {}", format.label(), other.name),
        _ => format.label().into(),
    };
    let formats = Format::ALL.map(|format| (format.name().to_owned(), labelled(format))).to_vec();
    let harvest_url = format!("{}/oai?verb=ListRecords&metadataPrefix=oai_qdc&set={slug}", visit.base_url().await?);
    let has_source = visit.store.has_source_sheet(collection.id).await?;
    let homeward = Format::HOMEWARD.into_iter().filter(|format| has_source || *format != Format::Source);
    let formats = [formats, homeward.map(|format| (format.name().to_owned(), format.label().to_owned())).collect()];
    visit
        .show(|| {
            pages::export::export_with_ways_home(
                &collection,
                &visit.user,
                &scope.filter,
                delivery,
                formats,
                &harvest_url,
            )
        })
        .await
}

pub async fn records(visit: Cataloger, Path(slug): Path<String>) -> Result<Response> {
    let collection = visit.collection(&slug).await?;
    send(export(&visit, collection.clone(), visit.scope(&collection))?, &collection.slug).await
}

pub async fn one_record(visit: Cataloger, Path(id): Path<i64>) -> Result<Response> {
    let (_, collection) = editing::open(&visit.store, &visit.user, id).await?;
    let scope = Scope::new(collection.id, Filter { ids: vec![id], ..Filter::default() });
    send(Export { all: true, ..export(&visit, collection, scope)? }, &format!("record-{id}")).await
}

pub async fn findings(visit: Cataloger, Path(slug): Path<String>) -> Result<Response> {
    let collection = visit.collection(&slug).await?;
    let mut export = export(&visit, collection.clone(), visit.scope(&collection))?;
    export.format =
        Some(export.format).filter(|format| format.is_sheet() && Format::ALL.contains(format)).unwrap_or(Format::Csv);
    let name = format!("{}-findings.{}", collection.slug, export.format.extension());
    Ok(attachment(&name, export.format.media_type(), streamed(move |runtime, out| export.write_findings(runtime, out))))
}
