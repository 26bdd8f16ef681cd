//! A collection's rare words and listed terms, and the library's own words and wording list.

use axum::extract::Multipart;
use cardwright_app::pages::word_lists::WordLists;
use cardwright_backend::knowledge::{self, WordingEdit, words};
use cardwright_core::knowledge::{Topic, WordingTerm};
use cardwright_core::text::{counted, fold};
use cardwright_formats::write::{Format, table::write_table};

use super::library::one_file;
use super::prelude::*;
use super::tailoring::saved;
use super::values::page_of;
use super::vocabularies::SearchQuery;
use crate::web::download::attachment;
use crate::web::visit::local;

pub async fn in_collection(visit: Cataloger, Path(slug): Path<String>, Query(paging): Query<Paging>) -> Reply {
    let collection = visit.collection(&slug).await?;
    let scope = visit.scope(&collection);
    let scanned = words::in_use(&visit.store, &collection, &scope).await?;
    visit.show(|| pages::words::words(&collection, &visit.user, &scope.filter, &scanned, paging.number())).await
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Judgment {
    /// To add to our words, or to take out of them.
    add: Text,
    remove: Text,
    /// A listed term's key.
    keep: Text,
    ask: Text,
    back: Text,
}

/// Only these are ever doubted, so only these need adding.
fn plain_words(typed: &str) -> Result<Vec<String>> {
    let words: Vec<String> =
        typed.split([' ', ',', ';', '\r', '\n']).filter(|word| !word.is_empty()).map(str::to_lowercase).collect();
    match words.iter().find(|word| word.len() > 40 || !word.bytes().all(|byte| byte.is_ascii_lowercase())) {
        Some(word) => {
            Err(Error::refused(format!("“{word}” is never doubted, since only words of the letters a to z are")))
        }
        None if words.len() > 1000 => Err(Error::TooLarge("the words added at once", "1,000")),
        None => Ok(words),
    }
}

pub async fn judge(visit: Cataloger, Path(slug): Path<String>, Form(form): Form<Judgment>) -> Reply {
    let (collection, store) = (visit.collection(&slug).await?, &visit.store);
    let said = if let Some(word) = form.add.filled() {
        knowledge::set_dismissed(store, None, Topic::Spelling, plain_words(&word)?, true).await?;
        format!("“{word}” is one of our words now, in every collection.")
    } else if form.keep.is_empty() && form.ask.is_empty() {
        return Err(Error::refused("the form needs a word or a term").into());
    } else if !visit.user.supervises() {
        return Err(Error::Forbidden("only a supervisor may decide on a term for a whole collection").into());
    } else if let Some(term) = form.keep.filled() {
        words::keep_term(store, &collection, &term, true).await?;
        format!("“{term}” is kept throughout this collection.")
    } else {
        let term = form.ask.to_string();
        words::keep_term(store, &collection, &term, false).await?;
        format!("Each use of “{term}” is asked about again.")
    };
    Ok(done(local(&form.back).unwrap_or(&visit.path), &said))
}

pub async fn lists(visit: Supervisor, Query(query): Query<SearchQuery>, Query(paging): Query<Paging>) -> Reply {
    let (mut terms, wanted) = (visit.store.wording().await?, fold(&query.q));
    let size = terms.len() as i64;
    terms.retain(|term| term.cells().iter().any(|cell| fold(cell).contains(&wanted)));
    terms.sort_by_cached_key(WordingTerm::key);
    let (terms, has_more) = page_of(terms, paging.number());
    let our_words = visit.store.dismissals(None, Topic::Spelling).await?;
    let shown = WordLists { terms, size, search: &query.q, page: paging.number(), has_more, our_words };
    visit.show(|| pages::word_lists::word_lists(&shown)).await
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct WordingForm {
    back: Text,
    #[serde(flatten)]
    rows: Rows,
}

pub async fn save_wording(visit: Supervisor, Form(form): Form<WordingForm>) -> Reply {
    let mut edits = Vec::new();
    for (row, was) in form.rows.each("was") {
        let was: Option<WordingTerm> =
            was.json().map_err(|error| Error::refused(format!("the form is damaged: {error}")))?.pop();
        let now = WordingTerm::from_cells(["term", "instead", "reason"].map(|part| &**form.rows.get(part, row)));
        if was.is_none() && now.term.is_empty() && now != WordingTerm::default() {
            return Err(Error::refused("the new row needs its term").into());
        }
        edits.push(WordingEdit { was, now });
    }
    knowledge::edit_wording(&visit.store, edits).await?;
    saved(&visit, local(&form.back).unwrap_or("/wording"), "The wording list is saved.").await
}

pub async fn load_wording(visit: Supervisor, form: Multipart) -> Reply {
    let ((file, name), _) = one_file(&visit, form).await?;
    let terms = cardwright_formats::wording::read(file, &name)?;
    let all = terms.len() as i64;
    let added = knowledge::add_wording(&visit.store, terms).await? as i64;
    let said = format!("Added {}; {} were on the list already.", counted(added, "term"), all - added);
    saved(&visit, "/wording", &said).await
}

pub async fn download_wording(visit: Supervisor) -> Reply {
    let terms = visit.store.wording().await?;
    let rows = [WordingTerm::HEADINGS.map(String::from)].into_iter().chain(terms.iter().map(WordingTerm::cells));
    let mut bytes = Vec::new();
    write_table(&mut bytes, Format::Csv, rows.map(|row| Ok(row.to_vec())))?;
    Ok(attachment("wording.csv", Format::Csv.media_type(), bytes))
}

pub async fn change_our_words(visit: Supervisor, Form(form): Form<Judgment>) -> Reply {
    let (typed, is_ours) = if form.remove.is_empty() { (&form.add, true) } else { (&form.remove, false) };
    knowledge::set_dismissed(&visit.store, None, Topic::Spelling, plain_words(typed)?, is_ours).await?;
    Ok(done("/wording#our-words", "Our words are saved."))
}
