//! Applying a row to a record that exists.

use cardwright_core::text::collapse_spaces;
use cardwright_core::view::{entries, field_ids, split_lists};
use cardwright_core::{Key, Profile, Record, Term, Value};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{Layout, Target};

/// Tells apart the states of one record, so that an exported row can say which it was made from.
/// Sheets outlive releases: the same values must always give the same text.
pub fn version(record: &Record, profile: &Profile) -> String {
    let placed = entries(record, profile).into_iter();
    let mut cells: Vec<_> = placed.map(|entry| (entry.value.key.to_string(), entry.field, entry.text)).collect();
    cells.sort_by_cached_key(|(key, field, _)| (key.clone(), field.map(|index| &profile.fields[index].id)));
    let texts = cells.iter().flat_map(|(key, _, text)| [key.as_str(), text]);
    let hash = texts.fold(0, |hash, text| xxh3_64_with_seed(text.as_bytes(), hash));
    // The letter keeps a spreadsheet from reading it as a number.
    format!("v{:012x}", hash >> 16)
}

/// A column that is left out leaves its field untouched; a blank cell in a column that is there clears it.
pub fn updated(current: &Record, row: &Record, layout: &Layout, profile: &Profile) -> Record {
    let slots = |record: &Record| -> Vec<(Key, String)> {
        let key = |value: &Value, id: &str| {
            profile.field(id).filter(|field| field.local.is_some()).map_or(value.key.clone(), |field| field.key())
        };
        record.values.iter().zip(field_ids(record, profile)).map(|(value, id)| (key(value, &id), id)).collect()
    };
    let by_column = layout.columns.iter().filter_map(|column| match &column.target {
        Target::Field(value, id) => Some((value.key.clone(), id.clone())),
        _ => None,
    });
    let row_slots = slots(row);
    let split = split_lists(current.clone(), profile);
    let mut values: Vec<((Key, String), Value)> = slots(&split).into_iter().zip(split.values).collect();
    let (mut changed, mut done) = (false, std::collections::HashSet::new());
    for slot in by_column.clone().chain(row_slots.iter().cloned()).filter(|slot| done.insert(slot.clone())) {
        let old: Vec<Value> =
            values.iter().filter(|(other, _)| *other == slot).map(|(_, value)| value.clone()).collect();
        let mut new: Vec<Value> = row_slots
            .iter()
            .zip(&row.values)
            .filter(|(other, _)| **other == slot)
            .map(|(_, value)| value.clone())
            .collect();
        // Coordinates come from columns of their own, so without a column of places they replace no place name.
        if slot.0 == Key::Term(Term::Spatial) && !by_column.clone().any(|other| other == slot) {
            let names = old.iter().filter(|value| {
                cardwright_core::syntax::coordinates::pair(&value.text).is_none() && !new.contains(value)
            });
            new = names.cloned().chain(new.clone()).collect();
        }
        for value in &mut new {
            if let Some(same) = old.iter().find(|old| is_same_text(&old.text, &value.text)) {
                let Value { language, vocabulary, uri, .. } = value.clone();
                *value = same.clone();
                (value.language, value.vocabulary, value.uri) = (
                    language.or(value.language.take()),
                    vocabulary.or(value.vocabulary.take()),
                    uri.or(value.uri.take()),
                );
            }
        }
        if old != new {
            let at = values.iter().position(|(other, _)| *other == slot).unwrap_or(values.len());
            values.retain(|(other, _)| *other != slot);
            values.splice(at..at, new.into_iter().map(|value| (slot.clone(), value)));
            changed = true;
        }
    }
    if !changed {
        return current.clone();
    }
    Record {
        values: values.into_iter().map(|(_, value)| value).collect(),
        not_applicable: current.not_applicable.clone(),
    }
}

/// Tab-delimited text cannot hold line breaks, and their loss on the way is no edit.
fn is_same_text(stored: &str, cell: &str) -> bool {
    stored == cell
        || (stored.contains('\r') && stored.replace("\r\n", "\n").replace('\r', "\n") == cell)
        || (stored.contains(['\n', '\r', '\t']) && collapse_spaces(stored) == cell)
}
