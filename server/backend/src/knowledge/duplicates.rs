//! A collection's likely duplicates, for a person to compare.

use std::collections::BTreeSet;

use cardwright_authorities::Adviser;
use cardwright_core::knowledge::Topic;
use cardwright_core::likeness::Likeness;
use cardwright_decisions::CollectionId;
use cardwright_model::{Alike, Collection};

use crate::Result;
use crate::store::Store;

type Member = (i64, Likeness);

/// Those of a group that nothing tells from another of it.
pub(super) fn agreeing(group: &[Member]) -> Vec<Member> {
    let has_twin = |(id, likeness): &&Member| group.iter().any(|other| other.0 != *id && likeness.agrees_with(other.1));
    group.iter().filter(has_twin).copied().collect()
}

/// A dismissal goes by this, so it holds for just these records, and not for one that joins them later.
pub(super) fn naming(ids: impl IntoIterator<Item = i64>) -> String {
    let ids: Vec<String> = BTreeSet::from_iter(ids).iter().map(i64::to_string).collect();
    format!("Records {} have", ids.join(" and "))
}

pub struct Duplicates {
    pub shown: Vec<Alike>,
    pub likely: usize,
    pub all: usize,
}

/// The groups that no one has dismissed, the likely ones first. Only those in `range` are read.
pub async fn find(store: &Store, collection: &Collection, range: std::ops::Range<usize>) -> Result<Duplicates> {
    let id = CollectionId(collection.id);
    let adviser = store.adviser(Some(id)).await?;
    let is_open = |group: &[Member]| {
        !adviser.has_dismissed(Topic::Duplicate, &Adviser::duplicates_key(&naming(group.iter().map(|(id, _)| *id))))
    };
    let narrowed = |group: Vec<Member>| match agreeing(&group) {
        twins if !twins.is_empty() && is_open(&twins) => Some((true, twins)),
        _ => is_open(&group).then_some((false, group)),
    };
    let mut groups: Vec<_> = store.alike(id).await?.into_iter().filter_map(narrowed).collect();
    groups.sort_by_key(|(is_likely, group)| (!is_likely, group.first().map(|(id, _)| *id)));
    let mut shown = Vec::new();
    for (is_likely, group) in groups.iter().skip(range.start).take(range.len()) {
        let stored = store.records(&Vec::from_iter(group.iter().map(|(id, _)| *id))).await?;
        let mut pages = Vec::new();
        for one in &stored {
            pages.push(store.page_titles(one.id).await?.len());
        }
        let records = stored.into_iter().map(|stored| (stored.id, stored.standing.state, stored.record)).collect();
        shown.push(Alike { is_likely: *is_likely, records, pages });
    }
    Ok(Duplicates { shown, likely: groups.iter().filter(|(is_likely, _)| *is_likely).count(), all: groups.len() })
}

/// A person has found these records to be of different items.
pub async fn dismiss(store: &Store, collection: &Collection, ids: &[i64]) -> Result<()> {
    let keys = vec![Adviser::duplicates_key(&naming(ids.iter().copied()))];
    super::set_dismissed(store, Some(collection), Topic::Duplicate, keys, true).await
}
