//! Comparing and merging versions of a record, field by field.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::profile::Profile;
use crate::record::{Record, Value};
use crate::view::field_ids;

/// A record's values by field, with the fields in the order that they first appear.
struct Fields<'a> {
    order: Vec<String>,
    values: HashMap<String, Vec<&'a Value>>,
}

impl<'a> Fields<'a> {
    fn of(record: &'a Record, profile: &Profile) -> Fields<'a> {
        let mut fields = Fields { order: Vec::new(), values: HashMap::new() };
        for (id, value) in
            field_ids(record, profile).into_iter().zip(&record.values).filter(|(_, value)| !value.is_blank())
        {
            if !fields.values.contains_key(&id) {
                fields.order.push(id.clone());
            }
            fields.values.entry(id).or_default().push(value);
        }
        fields
    }

    fn get(&self, id: &str) -> &[&'a Value] {
        self.values.get(id).map_or(&[], Vec::as_slice)
    }

    fn owned(&self, id: &str) -> Vec<Value> {
        self.get(id).iter().copied().cloned().collect()
    }

    fn differing<'s>(&'s self, other: &'s Fields) -> impl Iterator<Item = &'s String> {
        let gone = self.order.iter().filter(|id| !other.values.contains_key(*id));
        other.order.iter().chain(gone).filter(|id| self.get(id) != other.get(id))
    }
}

/// Puts these values in place of the field's present ones, where those stood.
pub fn set_field(record: &mut Record, profile: &Profile, id: &str, values: Vec<Value>) {
    let ids = field_ids(record, profile);
    let at = ids.iter().position(|other| other == id).unwrap_or(ids.len());
    let mut ids = ids.iter();
    record.values.retain(|_| ids.next().is_none_or(|other| other != id));
    record.values.splice(at..at, values);
}

/// A field that two people changed in different ways.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Conflict {
    pub field: String,
    pub mine: Vec<Value>,
    pub theirs: Vec<Value>,
}

/// Both people's changes since `base`. Where they clash, theirs stands and the clash is returned.
pub fn merge(base: &Record, mine: &Record, theirs: &Record, profile: &Profile) -> (Record, Vec<Conflict>) {
    if theirs == base {
        return (mine.clone(), Vec::new());
    }
    let [old, my, their] = [base, mine, theirs].map(|record| Fields::of(record, profile));
    let (mut merged, mut conflicts) = (theirs.clone(), Vec::new());
    for id in old.differing(&my).filter(|id| their.get(id) != my.get(id)) {
        if their.get(id) == old.get(id) {
            set_field(&mut merged, profile, id, my.owned(id));
        } else {
            conflicts.push(Conflict { field: id.clone(), mine: my.owned(id), theirs: their.owned(id) });
        }
    }
    merged.not_applicable.retain(|id| mine.not_applicable.contains(id) || !base.not_applicable.contains(id));
    let marked = mine
        .not_applicable
        .iter()
        .filter(|id| !base.not_applicable.contains(id) && !theirs.not_applicable.contains(id));
    merged.not_applicable.extend(marked.cloned());
    (merged, conflicts)
}

/// Whether `mine` still has a field as it was in `base`, though `theirs` has changed it.
pub fn lags(mine: &Record, base: &Record, theirs: &Record, profile: &Profile) -> bool {
    let [old, my, their] = [base, mine, theirs].map(|record| Fields::of(record, profile));
    old.differing(&their).any(|id| my.get(id) == old.get(id))
}

/// Whether two versions have the same values in each field, whatever the order of the fields.
pub fn same_fields(one: &Record, other: &Record, profile: &Profile) -> bool {
    one == other
        || (one.not_applicable == other.not_applicable
            && Fields::of(one, profile).differing(&Fields::of(other, profile)).next().is_none())
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Difference {
    pub label: String,
    pub before: Vec<String>,
    pub after: Vec<String>,
}

pub fn differences(before: &Record, after: &Record, profile: &Profile) -> Vec<Difference> {
    let [old, new] = [before, after].map(|record| Fields::of(record, profile));
    let shown =
        |value: &&Value| value.uri.as_ref().map_or_else(|| value.text.clone(), |uri| format!("{} <{uri}>", value.text));
    let texts = |fields: &Fields, id: &str| fields.get(id).iter().map(shown).collect();
    let changed = old.differing(&new).map(|id| Difference {
        label: profile.label(id),
        before: texts(&old, id),
        after: texts(&new, id),
    });
    let mark = |record: &Record, id: &String| {
        record.not_applicable.contains(id).then(|| "(not applicable)".to_owned()).into_iter().collect()
    };
    let marks = before.not_applicable.iter().chain(&after.not_applicable);
    let marked =
        marks.map(|id| Difference { label: profile.label(id), before: mark(before, id), after: mark(after, id) });
    changed.chain(marked).filter(|difference| difference.before != difference.after).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::{ORBIS, profile, record};

    #[test]
    fn different_fields_merge_and_the_same_field_clashes() {
        let base = record("title: Mill ¶ date: 1912 ¶ subject: Mills");
        let mine = record("title: Old mill ¶ date: 1913 ¶ creator: Reed, Ann");
        let theirs = record("title: Mill ¶ date: 1914 ¶ subject: Mills ¶ type: Image");
        let (merged, conflicts) = merge(&base, &mine, &theirs, profile(ORBIS));
        assert_eq!(merged, record("title: Old mill ¶ date: 1914 ¶ type: Image ¶ creator: Reed, Ann"));
        let clash =
            Conflict { field: "date".into(), mine: record("date: 1913").values, theirs: record("date: 1914").values };
        assert_eq!(conflicts, [clash]);
    }
}
