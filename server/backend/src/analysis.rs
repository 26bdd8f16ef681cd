//! Questions that are answered by reading through records.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use cardwright_core::profile::Tailoring;
use cardwright_core::publication::go_on_keeping_back;
use cardwright_core::text::as_composed;
use cardwright_core::view::entries;
use cardwright_core::workflow::Counts;
use cardwright_core::{Finding, Profile, Severity, check};
use cardwright_model::{Collection, CollectionReadiness, DistinctValue, Offence, Readiness, Scanned};

use crate::Result;
use crate::store::{Scope, Store, Stored};
use cardwright_decisions::derived::countable::LONGEST_DISTINCT;

/// A page reads no more records than this, so that it answers within seconds.
pub const SCAN_CAP: i64 = 100_000;
/// Every profile's rules are run on each of these.
const READINESS_CAP: i64 = 10_000;
/// Records that are read between two waits for a turn.
const STEP: i64 = 500;

/// Folds the records in scope into `found`, a chunk at a time. It stops when it is dropped.
pub async fn scan<T: Send + 'static>(
    store: &Store,
    scope: &Scope,
    cap: i64,
    found: T,
    add: impl Fn(&mut T, Stored) + Send + 'static,
) -> Result<Scanned<T>> {
    let mut folding = (found, add);
    let mut records = 0;
    let mut cursor = store.cursor(scope);
    while let Some(chunk) = cursor.take((cap - records).clamp(1, STEP) as usize).await? {
        if records >= cap {
            return Ok(Scanned { records, is_whole: false, found: folding.0 });
        }
        records += chunk.len() as i64;
        let step = move || {
            let (mut found, add) = folding;
            for stored in chunk {
                add(&mut found, stored);
            }
            (found, add)
        };
        folding = store.compute(step).await?;
    }
    Ok(Scanned { records, is_whole: true, found: folding.0 })
}

fn sorted<K, T>(scanned: Scanned<HashMap<K, T>>, order: impl Fn(&T, &T) -> std::cmp::Ordering) -> Scanned<Vec<T>> {
    let mut found: Vec<T> = scanned.found.into_values().collect();
    found.sort_by(order);
    Scanned { records: scanned.records, is_whole: scanned.is_whole, found }
}

/// A field's distinct values, the commonest first.
pub async fn distinct_values(
    store: &Store,
    collection: &Collection,
    scope: &Scope,
    field: &str,
) -> Result<Scanned<Vec<DistinctValue>>> {
    let commonest_first = |a: &DistinctValue, b: &DistinctValue| (b.records, &a.text).cmp(&(a.records, &b.text));
    if scope.filter.is_open()
        && let Some(mut found) = store.counted_values(collection, field).await?
    {
        found.sort_by(commonest_first);
        return Ok(Scanned { records: store.tallies(scope).await?.get("all"), is_whole: true, found });
    }
    let (profile, field) = (collection.profile.clone(), field.to_owned());
    let add = move |found: &mut HashMap<String, DistinctValue>, stored: Stored| {
        let mut seen = HashSet::new();
        let own = entries(&stored.record, &profile)
            .into_iter()
            .filter(|entry| entry.field_id(&profile) == field && entry.text.len() <= LONGEST_DISTINCT);
        for entry in own.filter(|entry| seen.insert(as_composed(entry.text))) {
            found
                .entry(as_composed(entry.text).into())
                .or_insert_with_key(|text| DistinctValue::unused(text))
                .add_uses(entry.value, 1);
        }
    };
    Ok(sorted(scan(store, scope, SCAN_CAP, HashMap::new(), add).await?, commonest_first))
}

/// The distinct values that break a rule, the commonest first.
pub async fn offences(
    store: &Store,
    collection: &Arc<Collection>,
    scope: &Scope,
    rule: &'static str,
) -> Result<Scanned<Vec<Offence>>> {
    let (collection, severity) = (collection.clone(), scope.filter.severity);
    let empty_field = scope.filter.lacks.clone().filter(|_| rule == "missing-field");
    let add = move |found: &mut HashMap<(String, Option<String>), Offence>, stored: Stored| {
        let mut seen = HashSet::new();
        let is_wanted = |finding: &Finding| {
            finding.rule == rule
                && severity.is_none_or(|wanted| wanted == finding.severity)
                && empty_field.as_ref().is_none_or(|field| *field == finding.field)
                && !stored.standing.is_waived(finding)
        };
        for finding in stored.findings(&collection).into_iter().filter(is_wanted) {
            let key = (finding.field.clone(), finding.value.clone());
            if seen.insert(key.clone()) {
                let offence = found.entry(key).or_insert_with(|| offence(&finding, &stored, &collection.profile));
                offence.records += 1;
                offence.severity = offence.severity.max(finding.severity);
            }
        }
    };
    Ok(sorted(scan(store, scope, SCAN_CAP, HashMap::new(), add).await?, |a, b| {
        (b.records, &a.field, &a.value).cmp(&(a.records, &b.field, &b.value))
    }))
}

fn offence(finding: &Finding, stored: &Stored, profile: &Profile) -> Offence {
    let placed = entries(&stored.record, profile);
    let entry = finding.place.as_ref().and_then(|place| {
        placed.iter().find(|entry| entry.index == place.index && entry.range.start >= place.range.start)
    });
    Offence {
        field: finding.field.clone(),
        value: finding.value.clone(),
        severity: finding.severity,
        message: finding.message.clone(),
        records: 0,
        fixes: finding.fixes.iter().map(|fix| (finding.label(fix), fix.safe)).collect(),
        is_likely: finding.likely && !finding.decides_rights(),
        facet: entry
            .filter(|entry| entry.text.len() <= LONGEST_DISTINCT)
            .map(|entry| (entry.field_id(profile).into(), entry.text.into())),
    }
}

/// Every profile: the collection's own as it has tailored it, and the others keeping back what that one does.
async fn all_profiles(store: &Store, collection: &Collection) -> Result<Vec<Arc<Profile>>> {
    let own = store.profile(&collection.profile.id).await?;
    let mut closed = Tailoring { kept_back: collection.settings.tailoring.kept_back.clone(), ..Tailoring::default() };
    for (field, change) in &collection.settings.tailoring.changes {
        if change.harvested == Some(false) {
            closed.changes.entry(field.clone()).or_default().harvested = Some(false);
        }
    }
    let as_it_would_be = |profile: Arc<Profile>| {
        if profile.id == own.id {
            return collection.profile.clone();
        }
        if closed == Tailoring::default() {
            return profile;
        }
        let mut closed = closed.clone();
        go_on_keeping_back(&mut closed, &own, &profile);
        Arc::new(profile.tailored(&closed, &|_| Vec::new()))
    };
    Ok(store.profiles().await?.into_iter().map(as_it_would_be).collect())
}

fn findings_under(profile: &Profile, stored: &Stored, collection: &Collection) -> Vec<Finding> {
    let mut findings = check(&stored.record, profile, stored.circumstances());
    // A waiver is one hub's leave, not another's.
    findings.retain(|finding| profile.id != collection.profile.id || !stored.standing.is_waived(finding));
    findings
}

pub async fn record_readiness(store: &Store, collection: &Collection, stored: &Stored) -> Result<Vec<Readiness>> {
    let readiness = |profile: Arc<Profile>| {
        let findings = findings_under(&profile, stored, collection);
        let errors = findings.iter().filter(|finding| finding.severity == Severity::Error);
        let changes = errors.map(|finding| format!("{}: {}", profile.label(&finding.field), finding.message)).collect();
        Readiness { profile: profile.id.clone(), name: profile.name.clone(), counts: Counts::of(&findings), changes }
    };
    Ok(all_profiles(store, collection).await?.into_iter().map(readiness).collect())
}

pub async fn collection_readiness(
    store: &Store,
    collection: &Arc<Collection>,
    scope: &Scope,
) -> Result<Scanned<Vec<CollectionReadiness>>> {
    let (profiles, collection) = (all_profiles(store, collection).await?, collection.clone());
    let rows = profiles.iter().map(|profile| CollectionReadiness {
        profile: profile.id.clone(),
        name: profile.name.clone(),
        ..Default::default()
    });
    let rows: Vec<_> = rows.collect();
    let add = move |rows: &mut Vec<CollectionReadiness>, stored: Stored| {
        for (row, profile) in rows.iter_mut().zip(&profiles) {
            let findings = findings_under(profile, &stored, &collection);
            let counts = Counts::of(&findings);
            row.ready += i64::from(counts.errors == 0);
            row.without_warnings += i64::from(counts.errors + counts.warnings == 0);
            let errors = findings.iter().filter(|finding| finding.severity == Severity::Error);
            for change in errors.map(|finding| (finding.rule, profile.label(&finding.field))).collect::<HashSet<_>>() {
                *row.changes.entry(change).or_default() += 1;
            }
        }
    };
    scan(store, scope, READINESS_CAP, rows, add).await
}
