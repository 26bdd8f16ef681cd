//! Changing the library's wording list. Every collection must then be checked again.

use std::collections::{HashMap, HashSet};

use cardwright_core::knowledge::WordingTerm;

use crate::store::Store;
use crate::{Error, Result};

const MOST_TERMS: usize = 5000;
const LONGEST_TERM: usize = 200;

/// One row of the list's page. A term that is emptied is removed.
pub struct WordingEdit {
    /// `None` for a term that is added.
    pub was: Option<WordingTerm>,
    pub now: WordingTerm,
}

/// Others' changes to other terms stand.
pub async fn edit_wording(store: &Store, edits: Vec<WordingEdit>) -> Result<()> {
    change(store, |terms| {
        for WordingEdit { was, now } in edits.into_iter().filter(|edit| edit.was.as_ref() != Some(&edit.now)) {
            let is_done = now.term.is_empty() || terms.contains(&now);
            match was.map(|was| (terms.iter().position(|term| *term == was), was)) {
                Some((Some(place), _)) => terms[place] = now,
                _ if is_done => {}
                Some((None, was)) => {
                    let said = format!("someone has changed “{}” since this page was opened; open it again", was.term);
                    return Err(Error::refused(said));
                }
                None => terms.push(now),
            }
        }
        Ok(())
    })
    .await
}

/// A term that is there already stays as it is, unless only the new row says what to use instead. Returns how many were new.
pub async fn add_wording(store: &Store, new: Vec<WordingTerm>) -> Result<usize> {
    change(store, |terms| {
        let before = terms.len();
        let mut places: HashMap<String, usize> = terms.iter().map(WordingTerm::key).zip(0..).collect();
        for term in new {
            let place = *places.entry(term.key()).or_insert(terms.len());
            match terms.get_mut(place) {
                None => terms.push(term),
                Some(known) if known.instead.is_empty() && !term.instead.is_empty() => {
                    known.reason = [term.reason.as_str(), &known.reason].join(" ").trim().into();
                    known.instead = term.instead;
                }
                Some(_) => {}
            }
        }
        Ok(terms.len() - before)
    })
    .await
}

async fn change<T>(store: &Store, edit: impl FnOnce(&mut Vec<WordingTerm>) -> Result<T>) -> Result<T> {
    let mut writing = store.write().await?;
    let old = writing.wording().await?;
    let mut terms = old.clone();
    let outcome = edit(&mut terms)?;
    terms.retain(|term| !term.term.is_empty());
    if terms.len() > MOST_TERMS {
        return Err(Error::TooLarge("the wording list", "5,000 terms"));
    }
    let mut keys = HashSet::new();
    for term in &terms {
        let fault = match term.key() {
            key if key.is_empty() || key.len() > LONGEST_TERM => "must be a word or a short phrase",
            key => {
                if keys.insert(key) {
                    continue;
                } else {
                    "would be in the list twice"
                }
            }
        };
        return Err(Error::refused(format!("“{}” {fault}", cardwright_core::text::shorten(&term.term, 60))));
    }
    if terms != old {
        writing.put_wording(&terms).await?;
        writing.raise_versions(&store.collections_where(|_| true).await?).await?;
    }
    writing.commit().await.map(|()| outcome)
}
