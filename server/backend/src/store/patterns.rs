//! Filters that the search index cannot answer: patterns, and any filter on values that are not stored yet.

use std::borrow::Cow;
use std::sync::PoisonError;

use cardwright_core::batch::{is_match, with_pattern};
use cardwright_core::view::entries;
use cardwright_core::{Profile, Record};
use cardwright_model::Filter;

use super::{Scope, Store, Stored};
use crate::Result;

/// The scope that was last resolved, the latest revision then, and its records.
pub(super) type Resolved = Option<(Scope, i64, Vec<i64>)>;

pub(super) fn has_patterns(filter: &Filter, record: &Record, profile: &Profile) -> bool {
    let placed = if filter.patterns.is_empty() { Vec::new() } else { entries(record, profile) };
    filter.patterns.iter().all(|(field, pattern)| {
        placed
            .iter()
            .any(|entry| (field.is_empty() || entry.field_id(profile) == *field) && is_match(pattern, entry.text))
    })
}

impl Store {
    /// The next records in a scope that has patterns.
    pub(super) async fn scan_matching(&self, scope: &Scope, mut after: i64, limit: i64) -> Result<Vec<Stored>> {
        scope.filter.patterns.iter().try_for_each(|(_, pattern)| with_pattern(pattern, true, |_| ()))?;
        let (mut collections, mut found) = (Default::default(), Vec::new());
        while found.is_empty() {
            let chunk = self.scan_indexed(scope, after, 1000).await?;
            let Some(last) = chunk.last() else { break };
            after = last.id;
            for stored in chunk {
                let collection = self.known_collection(stored.standing.collection, &mut collections).await?;
                found.extend(has_patterns(&scope.filter, &stored.record, &collection.profile).then_some(stored));
            }
        }
        found.truncate(limit.max(1) as usize);
        Ok(found)
    }

    /// The same scope with its records' ids in place of its patterns. A page asks several times, so the last is kept.
    pub(super) async fn resolved<'a>(&self, scope: &'a Scope) -> Result<Cow<'a, Scope>> {
        if scope.filter.patterns.is_empty() {
            return Ok(Cow::Borrowed(scope));
        }
        let (revision, kept) =
            (self.latest_revision().await?, || self.0.resolved.lock().unwrap_or_else(PoisonError::into_inner));
        let known = kept().clone().filter(|(known, at, _)| (known, *at) == (scope, revision));
        let ids = match known {
            Some((.., ids)) => ids,
            None => {
                // No record has the id 0, and no ids at all would mean every record.
                let mut ids = vec![0];
                loop {
                    let chunk = self.scan_matching(scope, ids[ids.len() - 1], 1000).await?;
                    if chunk.is_empty() {
                        break;
                    }
                    ids.extend(chunk.iter().map(|stored| stored.id));
                }
                *kept() = Some((scope.clone(), revision, ids.clone()));
                ids
            }
        };
        Ok(Cow::Owned(Scope { filter: Filter { ids, patterns: Vec::new(), ..scope.filter.clone() }, ..scope.clone() }))
    }
}

impl Stored {
    /// Whether a filter would let this record through if it had these values. See [`cardwright_model::Step::is_portable`].
    pub fn would_pass(&self, filter: &Filter, record: &Record, profile: &Profile) -> bool {
        if filter.is_open() {
            return true;
        }
        let mut findings = cardwright_core::check(record, profile, self.circumstances());
        findings.retain(|finding| !self.standing.is_waived(finding));
        super::index::build(record, None, &self.standing, &findings, profile).answers(filter)
            && has_patterns(filter, record, profile)
    }
}
