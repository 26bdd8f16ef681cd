//! Filters that the search index cannot answer: patterns, and words in order.

use std::borrow::Cow;
use std::collections::HashMap;

use cardwright_core::batch::with_pattern;
use cardwright_decisions::batch::has_patterns;
use cardwright_decisions::derived::search::phrases;
use cardwright_model::Filter;

use super::records::{STORED, WITH_CONTENT, stored};
use super::{Scope, Store, Stored};
use crate::Result;

const CHUNK: i64 = 1000;

impl Scope {
    pub(super) fn needs_reading(&self) -> bool {
        !self.filter.patterns.is_empty() || !phrases(&self.filter.search).is_empty()
    }

    /// With these records, which have been found to match, in place of its patterns and its search.
    pub(super) fn with_ids(&self, mut ids: Vec<i64>) -> Scope {
        // No ids at all would mean every record, and no record has the id 0.
        if ids.is_empty() {
            ids.push(0);
        }
        let filter = Filter { ids, patterns: Vec::new(), search: String::new(), ..self.filter.clone() };
        Scope { collections: self.collections.clone(), filter }
    }
}

impl Store {
    /// The next records in a scope that has patterns.
    pub(super) async fn scan_matching(&self, scope: &Scope, mut after: i64, limit: i64) -> Result<Vec<Stored>> {
        for (_, pattern) in &scope.filter.patterns {
            with_pattern(pattern, true, |_| ())?;
        }
        let mut profiles = HashMap::new();
        for id in &scope.collections {
            profiles.insert(*id, self.collection_by_id(*id).await?.profile.clone());
        }
        loop {
            let rows = self.chunk(scope, [&STORED, WITH_CONTENT], after, CHUNK).await?;
            let Some(last) = rows.last() else { return Ok(Vec::new()) };
            after = stored(last)?.id;
            let filter = scope.filter.clone();
            let profiles = profiles.clone();
            let matching = move || -> Result<Vec<Stored>> {
                let mut records = rows.iter().map(stored).collect::<Result<Vec<_>>>()?;
                records.retain(|stored| {
                    let profile = profiles.get(&stored.standing.collection);
                    profile.is_some_and(|profile| has_patterns(&filter, &stored.record, profile))
                });
                Ok(records)
            };
            let mut found = self.compute(matching).await??;
            found = self.with_phrases(found, &scope.filter).await?;
            if !found.is_empty() {
                found.truncate(limit.max(1) as usize);
                return Ok(found);
            }
        }
    }

    async fn with_phrases(&self, mut records: Vec<Stored>, filter: &Filter) -> Result<Vec<Stored>> {
        let (phrases, in_published) = (phrases(&filter.search), filter.in_published);
        if phrases.is_empty() {
            return Ok(records);
        }
        let approved = records.iter().filter_map(|stored| stored.standing.approved.filter(|_| in_published));
        let approved = self.contents(&Vec::from_iter(approved)).await?;
        let keep_matching = move || {
            records.retain(|stored| {
                let values = stored.standing.approved.and_then(|id| approved.get(&id)).unwrap_or(&stored.record);
                phrases.iter().all(|phrase| phrase.is_in(values))
            });
            records
        };
        self.compute(keep_matching).await
    }

    /// The same scope with its records' ids in place of its patterns. It reads every record, so whoever has several
    /// questions calls it once, first.
    pub async fn without_patterns<'a>(&self, scope: &'a Scope) -> Result<Cow<'a, Scope>> {
        if !scope.needs_reading() {
            return Ok(Cow::Borrowed(scope));
        }
        let mut ids = Vec::new();
        let mut cursor = self.cursor(scope);
        while let Some(chunk) = cursor.take(CHUNK as usize).await? {
            ids.extend(chunk.iter().map(|stored| stored.id));
        }
        Ok(Cow::Owned(scope.with_ids(ids)))
    }
}
