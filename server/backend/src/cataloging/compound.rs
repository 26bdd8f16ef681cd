//! Compound objects and their pages.

use std::collections::HashSet;
use std::sync::Arc;

use cardwright_core::compound::Structure;
use cardwright_core::workflow::State;
use cardwright_core::{Record, Term};
use cardwright_model::{Collection, PageLink, User};

use super::editing::creation;
use crate::store::{Change, Store, Stored, Verb};
use crate::{Error, Result};

const DEEPEST: usize = 9;
const MOST_PAGES_AT_ONCE: usize = 1000;

/// A record's compound objects, the nearest first.
async fn ancestors(store: &Store, stored: &Stored) -> Result<Vec<Stored>> {
    let mut line: Vec<Stored> = Vec::new();
    while let Some(parent) = line.last().unwrap_or(stored).standing.parent().filter(|_| line.len() < DEEPEST) {
        line.push(store.record(parent).await?);
    }
    Ok(line)
}

/// The whole compound object that a record is, or belongs to, in reading order.
pub async fn outline(store: &Store, stored: &Stored) -> Result<Vec<PageLink>> {
    let ancestors = ancestors(store, stored).await?;
    let root = ancestors.last().unwrap_or(stored);
    let mut waiting = vec![PageLink { id: root.id, title: root.title(), depth: 0, structure: root.standing.structure }];
    let mut outline = Vec::new();
    while let Some(link) = waiting.pop().filter(|_| root.standing.structure.is_some()) {
        if link.structure.is_some() && link.depth < DEEPEST {
            let pages = store.page_titles(link.id).await?.into_iter().rev();
            waiting.extend(pages.map(|(id, title, standing)| PageLink {
                id,
                title,
                depth: link.depth + 1,
                structure: standing.structure,
            }));
        }
        outline.push(link);
    }
    Ok(outline)
}

fn page(collection: &Arc<Collection>, user: &User, title: &str, page_of: (i64, i64)) -> Change {
    let mut change = creation(collection, user, Record::of(&[(Term::Title, title)]));
    change.standing.page_of = Some(page_of);
    change
}

/// The new page is the last change.
pub async fn add(store: &Store, user: &User, stored: Stored, collection: &Arc<Collection>) -> Result<Vec<Change>> {
    add_several(store, user, stored, collection, 1).await
}

pub async fn add_several(
    store: &Store,
    user: &User,
    stored: Stored,
    collection: &Arc<Collection>,
    count: usize,
) -> Result<Vec<Change>> {
    if !(1..=MOST_PAGES_AT_ONCE).contains(&count) {
        return Err(Error::refused("add from 1 to 1,000 pages at a time"));
    }
    let ancestors = ancestors(store, &stored).await?;
    let is_section = ancestors.last().is_some_and(|root| root.standing.structure == Some(Structure::Monograph))
        && ancestors.len() < DEEPEST;
    if !is_section && !matches!(stored.standing.structure, Some(Structure::Document | Structure::Monograph)) {
        return Err(Error::refused("only a document, a monograph or a monograph's section takes more pages"));
    }
    let pages = store.page_titles(stored.id).await?;
    let position = pages.last().and_then(|(.., standing)| standing.page_of).map_or(1, |(_, position)| position + 1);
    let numbers = (pages.len() + 1..).zip(position..).take(count);
    let new: Vec<Change> = numbers
        .map(|(number, position)| page(collection, user, &format!("Page {number}"), (stored.id, position)))
        .collect();
    let mut section = Change::to(stored, collection, Verb::Arranged);
    section.standing.structure = section.standing.structure.or(Some(Structure::Monograph));
    Ok([section].into_iter().chain(new).filter(|change| !change.is_empty()).collect())
}

/// A copy of a record and all its pages, without their identifiers. A page's copy stands alone.
pub async fn duplicate(store: &Store, user: &User, stored: Stored, collection: &Arc<Collection>) -> Result<i64> {
    let (mut waiting, mut changes) = (vec![(stored, None, 0)], Vec::new());
    while let Some((original, page_of, depth)) = waiting.pop() {
        let mut copy = creation(collection, user, original.record.without_identity());
        (copy.standing.structure, copy.standing.page_of) = (original.standing.structure, page_of);
        copy.standing.withheld = original.standing.withheld;
        if original.standing.structure.is_some() && depth < DEEPEST {
            // Its pages must know its id before any of them is written.
            let id = store.reserve(collection.id, user, None, &Record::default()).await?;
            copy.reserved = Some(id);
            let mut pages = store.pages(original.id).await?;
            pages.retain(|page| !page.standing.deleted);
            let numbered: Vec<_> = pages.into_iter().zip(1..).collect();
            waiting.extend(numbered.into_iter().rev().map(|(page, position)| (page, Some((id, position)), depth + 1)));
        }
        changes.push(copy);
    }
    store.apply(changes, user.into()).await?.first().copied().ok_or(Error::Stale)
}

pub async fn restructure(
    store: &Store,
    user: &User,
    stored: Stored,
    collection: &Arc<Collection>,
    structure: Option<Structure>,
) -> Result<Vec<Change>> {
    let pages = store.page_titles(stored.id).await?;
    let fixed = structure.map_or(Some(&[][..]), Structure::fixed_pages);
    if stored.standing.page_of.is_some() {
        return Err(Error::refused("a page cannot be a compound object of its own"));
    } else if fixed.is_some_and(|titles| pages.len() > titles.len()) {
        return Err(Error::refused("it has too many pages for that; make it a document and delete some first"));
    } else if structure != Some(Structure::Monograph) && pages.iter().any(|(.., standing)| standing.structure.is_some())
    {
        return Err(Error::refused("only a monograph can have sections; delete them first"));
    }
    let last = pages.last().and_then(|(.., standing)| standing.page_of).map_or(0, |(_, position)| position);
    let missing = fixed.unwrap_or_default().iter().skip(pages.len()).zip(last + 1..);
    let mut changes: Vec<Change> =
        missing.map(|(title, position)| page(collection, user, title, (stored.id, position))).collect();
    let mut change = Change::to(stored, collection, Verb::Arranged);
    change.standing.structure = structure;
    changes.push(change);
    Ok(changes)
}

/// Swaps a page with its neighbour.
pub async fn shift(store: &Store, stored: Stored, collection: &Arc<Collection>, later: bool) -> Result<Vec<Change>> {
    let parent = stored.standing.parent().ok_or_else(|| Error::refused("this record is not a page"))?;
    let mut pages = store.pages(parent).await?;
    pages.retain(|page| !page.standing.deleted);
    let at = pages.iter().position(|page| page.id == stored.id).unwrap_or(0);
    if let Some(other) = at.checked_add_signed(if later { 1 } else { -1 }).filter(|other| *other < pages.len()) {
        pages.swap(at, other);
    }
    let renumbered = pages.into_iter().zip(1..).map(|(page, position)| {
        let mut change = Change::to(page, collection, Verb::Arranged);
        change.standing.page_of = Some((parent, position));
        change
    });
    Ok(renumbered.collect())
}

/// A postcard and a picture cube keep their number of pages, and a page needs its object.
pub async fn allow_removal_or_return(store: &Store, stored: &Stored) -> Result<()> {
    let Some(parent) = stored.standing.parent() else { return Ok(()) };
    let parent = store.record(parent).await?.standing;
    match parent.structure {
        _ if parent.deleted => Err(Error::refused("its compound object is in the bin; restore that instead")),
        Some(structure) if structure.fixed_pages().is_none() => Ok(()),
        _ => Err(Error::refused("its object has a fixed number of pages; make that a document first")),
    }
}

/// Adds the changes that pages need to follow their object: into the bin and out, to another collection, to approval.
pub async fn with_pages(store: &Store, mut changes: Vec<Change>) -> Result<Vec<Change>> {
    let mut seen: HashSet<i64> = changes.iter().filter_map(|change| Some(change.before.as_ref()?.id)).collect();
    let mut next = 0;
    while let Some(change) = changes.get(next) {
        next += 1;
        let (Some(before), Some(verb), Some(_)) = (&change.before, change.verb, change.standing.structure) else {
            continue;
        };
        let (old, new) = (&before.standing, &change.standing);
        let mut followers = Vec::new();
        for page in store.pages(before.id).await?.into_iter().filter(|page| seen.insert(page.id)) {
            // A page that was deleted on its own stays deleted.
            let went_with_it = page.verb == before.verb && page.changed_at == before.changed_at;
            let awaits_approval =
                !page.is_wholly_approved(&change.collection) && page.standing.state != State::ChangesRequested;
            let mut follower = Change::to(page, &change.collection, verb);
            if old.deleted != new.deleted && (new.deleted || went_with_it) {
                follower.standing.deleted = new.deleted;
            }
            follower.approve_if_clean = verb == Verb::Approved && awaits_approval && !follower.standing.deleted;
            followers.extend((!follower.is_empty() || follower.approve_if_clean).then_some(follower));
        }
        changes.extend(followers);
    }
    Ok(changes)
}
