//! Vocabularies: the built-in ones, loading others, and the library's own lists.

use axum::extract::Multipart;
use cardwright_app::pages::local_list::ListPage;
use cardwright_app::pages::vocabularies::{Listed, Term};
use cardwright_backend::ListEdit;
use cardwright_core::text::fold;
use cardwright_decisions::settings::with_changes;
use cardwright_formats::write::{Format, table::write_table};

use super::library::one_file;
use super::prelude::*;
use super::tailoring::saved;
use super::values::page_of;
use crate::authority::Source;
use crate::jobs::vocabulary::{HINTED_KINDS, load};
use crate::jobs::{Run, download, recheck};
use crate::store::{Found, Store};
use crate::web::download::attachment;
use crate::web::visit::local;

pub async fn vocabularies(visit: Supervisor) -> Reply {
    let stored = visit.store.vocabularies().await?;
    let mut sources = Source::BUILT_IN.to_vec();
    sources.retain(|source| stored.iter().all(|other| other.name != source.name()));
    sources.extend(stored.into_iter().map(Source::Stored));
    let all = visit.store.compute(move || sources.iter().map(listed).collect::<Vec<_>>()).await?;
    visit.show(|| pages::vocabularies::vocabularies(&all)).await
}

fn listed(source: &Source) -> Listed {
    let (name, size) = (source.name(), source.size());
    match source {
        Source::Stored(vocabulary) => Listed { label: name.clone(), name, size, stored: Some(vocabulary.clone()) },
        _ => Listed { name, label: source.label(), size, stored: None },
    }
}

/// Records are then checked against it.
async fn load_and_check(
    run: &mut Run,
    name: &str,
    file: (std::fs::File, String),
    kinds: &[cardwright_core::Kind],
) -> Result<()> {
    load(run, name, file, kinds).await?;
    recheck::catch_up_all(&run.store).await
}

pub async fn load_vocabulary(visit: Supervisor, form: Multipart) -> Reply {
    let (file, fields) = one_file(&visit, form).await?;
    let name = Store::vocabulary_name(&fields.name)?;
    let kinds: Vec<_> = fields.kinds.iter().filter_map(|index| HINTED_KINDS.get(*index).copied()).collect();
    let (description, next) = (format!("Load {} as {name}", file.1), VocabularyPath { name: name.clone() }.to_string());
    let run =
        Run::start(&visit.store, None, JobKind::Vocabulary, &description, Some(visit.user.id), Some(&next)).await?;
    let mut started = visit.app.spawn(run, async move |run| load_and_check(run, &name, file, &kinds).await).await;
    Ok(visit.go_on(&if started.is_quick().await { next } else { started.url() }))
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct NameForm {
    name: Text,
}

pub async fn download_vocabulary(visit: Supervisor, Form(form): Form<NameForm>) -> Reply {
    let name = form.name.to_string();
    let url = download::address(&name, &visit.store.settings().await?);
    let url = url.ok_or_else(|| Error::NotFound(format!("download of “{name}”")))?;
    let (description, next) =
        (format!("Download and load {}", name.to_uppercase()), VocabularyPath { name: name.clone() }.to_string());
    let run =
        Run::start(&visit.store, None, JobKind::Vocabulary, &description, Some(visit.user.id), Some(&next)).await?;
    let work = async move |run: &mut Run| {
        let file = download::fetch(run, url.clone()).await?;
        load_and_check(run, &name, (file, url), &[]).await
    };
    Ok(redirect(&visit.app.spawn(run, work).await.url()))
}

pub async fn create_list(visit: Supervisor, Form(form): Form<NameForm>) -> Reply {
    let name = Store::vocabulary_name(&form.name)?;
    visit.store.create_list(&name).await?;
    Ok(redirect(&VocabularyPath { name: name.clone() }.to_string()))
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct SearchQuery {
    pub(super) q: Text,
}

pub async fn vocabulary(
    visit: Supervisor,
    VocabularyPath { name }: VocabularyPath,
    Query(query): Query<SearchQuery>,
    Query(paging): Query<Paging>,
) -> Reply {
    let store = &visit.store;
    let search = &*query.q;
    let source = Source::named(store, &name).await?;
    if let Source::Stored(list @ Vocabulary { is_local: true, .. }) = &source {
        let (mut terms, wanted) = (store.list_entries(list).await?, fold(search));
        terms.retain(|term| term.cells().iter().any(|cell| fold(cell).contains(&wanted)));
        let (terms, has_more) = page_of(terms, paging.number());
        let proposals = store.proposals(list.id).await?;
        let page = ListPage { list, terms, proposals, search, page: paging.number(), has_more };
        return visit.show(|| pages::local_list::local_list(&page)).await;
    }
    let term = |found: Found| Term {
        text: found.place.map_or(found.text, |place| place.names.join(", ")),
        uri: found.uri.unwrap_or_default(),
        detail: found.detail,
        about: found.about,
    };
    let found = source.search(store, search, None, 50).await?.into_iter().map(term).collect();
    let listed = store.compute(move || listed(&source)).await?;
    visit.show(|| pages::vocabularies::searchable(&listed, search, found)).await
}

async fn local_list(visit: &Supervisor, name: &str) -> Result<Vocabulary> {
    Some(visit.store.vocabulary(name).await?)
        .filter(|vocabulary| vocabulary.is_local)
        .ok_or_else(|| Error::refused("a loaded vocabulary is changed by loading it again"))
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ListForm {
    #[serde(deserialize_with = "json")]
    seen: Vec<Vec<String>>,
    /// The whole list, a term a line. Only scripts send this.
    terms: Text,
    /// New terms, a line each, with tabs between their cells.
    added: Text,
    back: Text,
    #[serde(flatten)]
    rows: Rows,
}

fn edits(form: &ListForm) -> Result<Vec<ListEdit>> {
    let mut edits = Vec::new();
    for (row, was) in form.rows.each("was") {
        let was: Option<ListTerm> =
            was.json().map_err(|error| Error::refused(format!("the form is damaged: {error}")))?.pop();
        let cells = ["term", "variants", "note", "uri"].map(|part| &**form.rows.get(part, row));
        let now = ListTerm::from_cells(cells);
        if was.is_none() && now.text.is_empty() && now != ListTerm::default() {
            return Err(Error::refused("the new row needs its term"));
        }
        edits.push(ListEdit { was, now });
    }
    for (line, number) in form.added.raw().lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
        let mut cells = line.split('\t');
        let now = ListTerm::from_cells(std::array::from_fn(|_| cells.next().unwrap_or("")));
        if now.text.is_empty() || cells.any(|cell| !cell.trim().is_empty()) {
            return Err(Error::refused(format!(
                "line {number} of the new terms must be a term, and then at most its variants, note and URI"
            )));
        }
        if now.cells() != ListTerm::HEADINGS {
            edits.push(ListEdit { was: None, now });
        }
    }
    Ok(edits)
}

pub async fn save_list(
    visit: Supervisor,
    VocabularyPath { name }: VocabularyPath,
    Form(form): Form<ListForm>,
) -> Reply {
    let list = local_list(&visit, &name).await?;
    if form.terms.was_sent() {
        let current = visit.store.local_terms(&list.name).await?;
        let sent = form.terms.filled_lines().into_iter().map(String::from).collect();
        let terms = with_changes(form.seen.first().unwrap_or(&current), &sent, &current)?;
        visit.store.set_local_terms(&list, &terms.iter().map(String::as_str).collect::<Vec<_>>()).await?;
    } else {
        visit.store.edit_list(&list, edits(&form)?).await?;
    }
    saved(&visit, local(&form.back).unwrap_or(&visit.path), "The list is saved.").await
}

pub async fn download_list(visit: Supervisor, Path(name): Path<String>) -> Reply {
    let list = local_list(&visit, &name).await?;
    let terms = visit.store.list_entries(&list).await?;
    let rows = [ListTerm::HEADINGS.map(String::from)].into_iter().chain(terms.iter().map(ListTerm::cells));
    let mut bytes = Vec::new();
    write_table(&mut bytes, Format::Csv, rows.map(|row| Ok(row.to_vec())))?;
    Ok(attachment(&format!("{}.csv", list.name), Format::Csv.media_type(), bytes))
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ProposalForm {
    term: Text,
    #[serde(deserialize_with = "checkbox")]
    accept: bool,
}

pub async fn decide(visit: Supervisor, Path(name): Path<String>, Form(form): Form<ProposalForm>) -> Reply {
    let (store, list, term) = (&visit.store, local_list(&visit, &name).await?, form.term.needed("term")?);
    if form.accept {
        store.edit_list(&list, vec![ListEdit { was: None, now: ListTerm::from_cells([&term, "", "", ""]) }]).await?;
    }
    store.decline(list.id, &term).await?;
    saved(&visit, &VocabularyPath { name: list.name }.to_string(), if form.accept { "Accepted." } else { "Declined." })
        .await
}

pub async fn remove_vocabulary(visit: Supervisor, Path(name): Path<String>) -> Reply {
    let vocabulary = visit.store.vocabulary(&name).await?;
    let uses_it = |collection: &std::sync::Arc<Collection>| {
        collection.profile.fields.iter().any(|field| field.local_list.as_ref() == Some(&vocabulary.name))
    };
    if let Some(collection) = visit.collections().await?.into_iter().find(uses_it) {
        return Err(
            Error::refused(format!("a field of {} is tied to this list; untie it first", collection.name)).into()
        );
    }
    visit.store.remove_vocabulary(vocabulary.id).await?;
    saved(&visit, "/vocabularies", &format!("Removed {}. Records keep the terms that they have.", vocabulary.name))
        .await
}
