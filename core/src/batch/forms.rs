//! Giving values a chosen form, and its authority.

use serde::{Deserialize, Serialize};

use crate::profile::Profile;
use crate::record::{Record, Value};
use crate::text::is_same_text;
use crate::view::{Entry, entries};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Form {
    pub variants: Vec<String>,
    pub text: String,
    pub vocabulary: Option<String>,
    pub uri: Option<String>,
}

/// Which uses of a variant take the form.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    Every,
    Unclaimed,
}

impl Form {
    /// A value that only happens to have the form's text may mean something else, as `Georgia` may.
    fn is_for(&self, text: &str) -> bool {
        let is_it = |known: &String| is_same_text(known, text);
        if self.variants.is_empty() { is_it(&self.text) } else { self.variants.iter().any(is_it) }
    }

    /// Whether a use that claims this vocabulary, and has a URI or not, can take the form with nothing lost.
    pub fn only_adds_to(&self, vocabulary: Option<&str>, has_uri: bool) -> bool {
        !has_uri && vocabulary.is_none_or(|own| Some(own) == self.vocabulary.as_deref())
    }

    /// `fields_own` is the vocabulary that every value of its field claims, and without which it would leave the field.
    fn given_to(&self, value: Value, fields_own: Option<&str>) -> Value {
        let mut value = if is_same_text(&self.text, &value.text) {
            Value { text: self.text.clone(), ..value }
        } else {
            value.retyped(&self.text)
        };
        value.vocabulary = value.vocabulary.or(fields_own.map(String::from));
        if self.uri.is_none() && (self.vocabulary.is_none() || self.vocabulary == value.vocabulary) {
            return value;
        }
        // A vocabulary and a URI are one claim, so neither stays beside the other's replacement.
        Value { vocabulary: self.vocabulary.clone(), uri: self.uri.clone(), ..value }
    }
}

/// The same text from two authorities is two values.
fn is_repeat(one: &Value, other: &Value) -> bool {
    let agree = |one: &Option<String>, other: &Option<String>| one.is_none() || other.is_none() || one == other;
    one.key == other.key
        && is_same_text(&one.text, &other.text)
        && agree(&one.vocabulary, &other.vocabulary)
        && agree(&one.uri, &other.uri)
}

pub(super) fn unified(record: &Record, profile: &Profile, field: &str, forms: &[Form], reach: Reach) -> Option<Record> {
    let fields_own = profile.field(field).and_then(|field| field.vocabulary.as_deref());
    let all = entries(record, profile);
    // `None` for a value that no form concerns.
    let result = |entry: &Entry| {
        if entry.field_id(profile) != field {
            return None;
        }
        let was = entry.to_value();
        let Some(form) = forms.iter().find(|form| form.is_for(entry.text)) else {
            return forms.iter().any(|form| is_same_text(&form.text, entry.text)).then_some(was);
        };
        let reaches =
            reach == Reach::Every || form.only_adds_to(was.vocabulary.as_deref().or(fields_own), was.uri.is_some());
        Some(if reaches { form.given_to(was, fields_own) } else { was })
    };
    let results: Vec<Option<Value>> = all.iter().map(result).collect();

    let mut values: Vec<Value> = Vec::new();
    let mut changed = false;
    for (entry, result) in all.iter().zip(&results) {
        let value = result.clone().unwrap_or_else(|| entry.to_value());
        changed |= result.is_some() && value != entry.to_value();
        // A repeat may stand in another field of the same term, such as Subject (LCSH).
        let may_repeat = results.iter().flatten().any(|other| is_repeat(other, &value));
        match values.iter_mut().find(|earlier| may_repeat && is_repeat(earlier, &value)) {
            Some(earlier) => {
                earlier.vocabulary = earlier.vocabulary.take().or(value.vocabulary);
                earlier.uri = earlier.uri.take().or(value.uri);
                changed = true;
            }
            None if result.is_some() && value.is_blank() => changed = true,
            None => values.push(value),
        }
    }
    changed.then(|| Record { values, not_applicable: record.not_applicable.clone() })
}

#[test]
fn an_authority_goes_only_where_it_was_meant() {
    use crate::Term;
    use crate::rules::testing::{MWDL, ORBIS, profile};

    // Each value is its text, its vocabulary and its URI.
    let record = |values: &str| {
        let value = |written: &str| {
            let mut parts = written.split(' ').map(String::from);
            let value = Value::new(Term::Subject, parts.next().unwrap());
            Value { vocabulary: parts.next(), uri: parts.next(), ..value }
        };
        Record::new(values.split(", ").map(value).collect())
    };
    let forms = [Form {
        variants: vec!["dams".into()],
        text: "Dams".into(),
        vocabulary: Some("lcsh".into()),
        uri: Some("1".into()),
    }];
    for (reach, before, after) in [
        (Reach::Every, "dams", "Dams lcsh 1"),
        (Reach::Every, "Dams", "Dams"),
        (Reach::Every, "Dams, dams", "Dams lcsh 1"),
        (Reach::Every, "dams tgm 2", "Dams lcsh 1"),
        (Reach::Every, "Dams tgm, dams", "Dams tgm, Dams lcsh 1"),
        (Reach::Unclaimed, "dams", "Dams lcsh 1"),
        (Reach::Unclaimed, "dams lcsh", "Dams lcsh 1"),
        (Reach::Unclaimed, "dams tgm", "dams tgm"),
        (Reach::Unclaimed, "dams lcsh 2", "dams lcsh 2"),
    ] {
        let edited = unified(&record(before), profile(ORBIS), "subject", &forms, reach);
        assert_eq!(edited, (before != after).then(|| record(after)), "{before}");
    }
    let merged = unified(&record("dams, Dams lcsh 1"), profile(MWDL), "subject", &forms, Reach::Every);
    assert_eq!(merged, Some(record("Dams lcsh 1")));
    for (new, after) in [("Dams--Utah", "Dams--Utah lcsh"), ("Weirs--Utah", "Weirs--Utah")] {
        let renaming = [Form { variants: vec!["dams--Utah".into()], text: new.into(), vocabulary: None, uri: None }];
        let edited = unified(&record("dams--Utah lcsh"), profile(ORBIS), "subject", &renaming, Reach::Every);
        assert_eq!(edited, Some(record(after)));
    }
}
