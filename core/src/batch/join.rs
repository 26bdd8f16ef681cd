//! Giving a record the values of a second sheet's row.

use serde::{Deserialize, Serialize};

use crate::profile::Profile;
use crate::record::{Record, Value};
use crate::syntax::url;
use crate::term::Term;
use crate::view::{field_ids, split_lists};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Merge {
    Add,
    /// Only where the field is empty.
    Fill,
    Replace,
}

impl Merge {
    pub const ALL: [Merge; 3] = [Merge::Add, Merge::Fill, Merge::Replace];

    pub fn name(self) -> &'static str {
        ["add", "fill", "replace"][self as usize]
    }

    pub fn label(self) -> &'static str {
        ["Add to what is there", "Fill only empty fields", "Replace what is there"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Merge> {
        Merge::ALL.into_iter().find(|merge| merge.name() == name)
    }
}

/// The record after the join, if that changes it. A blank cell changes nothing, and a shelf mark never replaces a link.
pub fn join_values(record: &Record, row: &Record, merge: Merge, profile: &Profile) -> Option<Record> {
    let slots = |record: Record| -> Vec<((String, bool), Value)> {
        let is_link = |value: &Value| value.key.term() == Some(Term::Identifier) && url::looks_like_url(&value.text);
        field_ids(&record, profile)
            .into_iter()
            .zip(record.values)
            .map(|(id, value)| ((id, is_link(&value)), value))
            .collect()
    };
    let (held, given) = (slots(split_lists(record.clone(), profile)), slots(split_lists(row.clone(), profile)));
    let is_among = |list: &[((String, bool), Value)], slot: &(String, bool), text: Option<&str>| {
        list.iter().any(|(other, value)| other == slot && text.is_none_or(|text| text == value.text))
    };
    let is_replaced = |(slot, value): &&((String, bool), Value)| {
        let is_spoken_of = given.iter().any(|(other, new)| {
            other == slot && (new.key == value.key || value.key.term().is_some_and(Term::is_element))
        });
        merge == Merge::Replace && is_spoken_of && !is_among(&given, slot, Some(&value.text))
    };
    let kept = held.iter().filter(|one| !is_replaced(one)).map(|(_, value)| value.clone());
    let mut joined = Record { values: kept.collect(), not_applicable: record.not_applicable.clone() };
    let mut is_changed = joined.values.len() < held.len();
    for (slot, value) in &given {
        if !is_among(&held, slot, (merge != Merge::Fill).then_some(&value.text)) {
            joined.add(value.clone());
            is_changed = true;
        }
    }
    is_changed.then_some(joined)
}

#[test]
fn each_way_of_joining_touches_only_the_rows_fields() {
    use crate::rules::testing::{ORBIS, profile, record};
    let held = record("identifier: https://example.org/1 ¶ identifier: p1 ¶ subject: Mills");
    for (merge, expected) in [
        (Merge::Add, "https://example.org/1 p1 p2 Mills Dams 1912"),
        (Merge::Fill, "https://example.org/1 p1 Mills 1912"),
        (Merge::Replace, "https://example.org/1 p2 Dams 1912"),
    ] {
        let joined =
            join_values(&held, &record("identifier: p2 ¶ subject: Dams ¶ date: 1912"), merge, profile(ORBIS)).unwrap();
        assert_eq!(joined.values.iter().map(|value| value.text.as_str()).collect::<Vec<_>>().join(" "), expected);
    }
}
