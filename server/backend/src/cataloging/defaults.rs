//! The values that a collection's new records start with, as the form edits them.

use cardwright_core::Record;
use cardwright_core::merge::{Conflict, field_values};
use cardwright_core::view::field_ids;
use cardwright_core::workflow::Standing;
use cardwright_model::{Collection, Save, Saved, Snapshot};
use xxhash_rust::xxh3::xxh3_64;

use crate::Result;
use crate::store::Store;

/// Defaults have no history, so a hash of their values stands for a revision.
fn revision(defaults: &Record) -> i64 {
    (xxh3_64(&serde_json::to_vec(defaults).unwrap_or_default()) >> 12).cast_signed() + 1
}

pub fn snapshot(collection: &Collection) -> Snapshot {
    let record = super::editing::template(collection);
    Snapshot {
        revision: revision(&record),
        doubts: collection.profile.doubts(&record),
        answers: Default::default(),
        record,
        standing: Standing { collection: collection.id, ..Standing::default() },
        approved: None,
        circumstances: Default::default(),
        reach: None,
        outline: Vec::new(),
    }
}

/// If someone else has changed them since, nothing is saved, and each field that differs is given back. The form knows
/// what both began from, so it merges them and saves again.
pub async fn save(store: &Store, collection: &Collection, Save { base, mut record }: Save) -> Result<Saved> {
    record.within_limits()?;
    record.values.retain(|value| !value.is_blank());
    store
        .update_collection(collection.id, |_, _, settings| {
            settings.template.values.retain(|value| !value.is_blank());
            if revision(&settings.template) == base {
                settings.template = record.clone();
            }
        })
        .await?;
    let snapshot = snapshot(&*store.collection_by_id(collection.id).await?);
    let profile = &collection.profile;
    let mut fields = [field_ids(&record, profile), field_ids(&snapshot.record, profile)].concat();
    fields.sort();
    fields.dedup();
    let mut conflicts = Vec::new();
    for field in fields {
        let [mine, theirs] = [&record, &snapshot.record].map(|values| field_values(values, profile, &field));
        if mine != theirs {
            conflicts.push(Conflict { field, mine, theirs });
        }
    }
    Ok(Saved { snapshot, conflicts })
}
