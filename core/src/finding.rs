//! What a rule found, and the ways to mend it.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::cluster::fingerprint;
use crate::knowledge::Topic;
use crate::record::{Record, Value};
use crate::syntax::name;
use crate::text::{shorten, split_list};
use crate::vocab::rights;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Note,
    Warning,
    Error,
}

impl Severity {
    pub const ALL: [Severity; 3] = [Severity::Error, Severity::Warning, Severity::Note];

    pub fn name(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }

    pub fn from_name(name: &str) -> Option<Severity> {
        Severity::ALL.into_iter().find(|severity| severity.name() == name)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub rule: &'static str,
    pub severity: Severity,
    /// The field's id, or the key of a value that no field takes.
    pub field: String,
    /// The offending text; `None` where the fault is the field's as a whole.
    pub value: Option<String>,
    pub place: Option<Place>,
    pub message: String,
    /// A safe fix stands alone; several are a choice.
    pub fixes: Vec<Fix>,
    /// There is evidence for the first fix. Without it, the choices are equal.
    pub likely: bool,
}

impl Finding {
    pub fn likely_fix(&self) -> Option<&Fix> {
        self.fixes.first().filter(|_| self.likely)
    }

    /// Only someone who reads the record can judge it, so it is never mended in bulk.
    pub fn needs_its_record(&self) -> bool {
        self.rule == Topic::Wording.rule()
    }

    /// Its fixes say what the item's rights are, which is never decided in bulk for different texts.
    pub fn decides_rights(&self) -> bool {
        let is_statement = |text: &str| matches!(rights::read(text), rights::Reading::Known(_));
        let written = |fix: &Fix| {
            fix.add.iter().any(|value| is_statement(&value.text))
                || fix.replace.as_ref().is_some_and(|(_, text)| is_statement(text))
        };
        let only_moves_it = self
            .value
            .as_deref()
            .and_then(rights::within)
            .is_some_and(|(_, statement)| statement.is_rights_statement());
        self.safe_fix().is_none() && !only_moves_it && self.fixes.iter().any(written)
    }

    /// One of its fixes, in words fit for a button. A word that changes within a long text is named alone.
    pub fn label(&self, fix: &Fix) -> String {
        let changed = || changed_words(self.value.as_deref()?, &fix.replace.as_ref()?.1);
        match matches!(self.rule, "spelling" | "wording" | "broken-text").then(changed).flatten() {
            Some((old, new)) => format!("Change “{}” to “{}”", shorten(old, 60), shorten(new, 60)),
            None => fix.label(),
        }
    }

    pub fn safe_fix(&self) -> Option<&Fix> {
        self.fixes.first().filter(|fix| fix.safe)
    }
}

/// What is left of two texts without the words that both begin and end with.
fn changed_words<'a>(old: &'a str, new: &'a str) -> Option<(&'a str, &'a str)> {
    let pieces = |text: &'a str| text.split_inclusive(|c: char| !c.is_alphanumeric());
    let shared = |(one, other): (&str, &str)| (one == other).then_some(one.len());
    let start: usize = pieces(old).zip(pieces(new)).map_while(shared).sum();
    let (old, new) = (&old[start..], &new[start..]);
    let end: usize = pieces(old).rev().zip(pieces(new).rev()).map_while(shared).sum();
    let [old, new] = [old, new].map(|text| text[..text.len() - end].trim_end_matches(|c: char| !c.is_alphanumeric()));
    (!old.is_empty() && !new.is_empty()).then_some((old, new))
}

/// A span of one of a record's values.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub index: usize,
    pub range: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    /// It has only one reading and loses nothing, so it may be applied in bulk.
    pub safe: bool,
    /// The span and its new text. Empty text removes it.
    pub replace: Option<(Place, String)>,
    pub add: Vec<Value>,
}

impl Fix {
    /// Where its one added value has the span's new text: that value takes the span's place, with its own authority.
    fn restatement(&self) -> Option<&Value> {
        match (&self.replace, &self.add[..]) {
            (Some((_, text)), [value]) if value.text == *text => Some(value),
            _ => None,
        }
    }

    /// The span's new text and the values to add, for a program that does just those two things.
    pub fn in_plain_steps(&self) -> (Option<&str>, &[Value]) {
        match self.restatement() {
            Some(value) if value.vocabulary.is_some() => (Some(&value.text), &[]),
            Some(_) => (Some(""), &self.add),
            None => (self.replace.as_ref().map(|(_, text)| text.as_str()), &self.add),
        }
    }

    /// The result, in words fit for a button.
    pub fn label(&self) -> String {
        match self.restatement() {
            Some(value) if value.vocabulary.is_some() => return format!("Change to “{}”", shorten(&value.text, 90)),
            Some(_) => return "Keep it as a local term".into(),
            None => {}
        }
        // A rights statement is chosen by its name; its URI says little to a person.
        let named = |value: &Value| match rights::read(&value.text) {
            rights::Reading::Known(statement) => format!("the URI of “{}”", statement.label),
            _ => format!("“{}”", shorten(&value.text, 90)),
        };
        let added: Vec<String> = self.add.iter().map(named).collect();
        match (&self.replace, &self.add[..]) {
            (None, _) => format!("Add {}", added.join(" and ")),
            (Some((_, text)), []) if text.is_empty() => "Remove it".into(),
            (Some((_, text)), []) => format!("Change to “{}”", shorten(text, 90)),
            (Some((_, text)), [moved]) if text.is_empty() => format!("Move to {}", moved.key.label()),
            (Some((_, text)), _) => format!("Split into “{}” and {}", shorten(text, 90), added.join(", ")),
        }
    }

    pub fn apply(&self, record: &mut Record) {
        apply_all(record, [self]);
    }
}

/// Applies fixes that were found on this very record. One that overlaps an earlier one waits for another round.
pub fn apply_all<'a>(record: &mut Record, fixes: impl IntoIterator<Item = &'a Fix>) {
    let mut spans: BTreeMap<usize, BTreeMap<usize, (usize, &str, &Fix)>> = BTreeMap::new();
    let mut added = Vec::new();
    for fix in fixes {
        if let Some((Place { index, range }, text)) = &fix.replace {
            let taken = spans.entry(*index).or_default();
            let overlaps = taken.range(..range.end).next_back().is_some_and(|(_, (end, ..))| *end > range.start);
            if overlaps || record.values.get(*index).and_then(|value| value.text.get(range.clone())).is_none() {
                continue;
            }
            taken.insert(range.start, (range.end, if fix.restatement().is_some() { "" } else { text }, fix));
        }
        added.extend(&fix.add);
    }
    for (index, spans) in spans.into_iter().rev().filter(|(_, spans)| !spans.is_empty()) {
        let mut text = record.values[index].text.clone();
        for (start, (end, new, _)) in spans.iter().rev() {
            text.replace_range(start..end, new);
        }
        if spans.values().any(|(_, new, _)| new.is_empty()) {
            text = split_list(&text).collect::<Vec<_>>().join("; ");
        }
        if text.trim().is_empty() {
            record.values.remove(index);
            let restated = spans.values().find_map(|(.., fix)| fix.restatement());
            if let Some(value) = restated.filter(|value| !has_text_of(record, value)) {
                record.values.insert(index, value.clone());
            }
            continue;
        }
        let value = &mut record.values[index];
        if value.uri.is_some() && spans.values().any(|(.., fix)| !fix.safe) && !name_the_same(&value.text, &text) {
            *value = value.with_text(text);
        } else {
            value.text = text;
        }
    }
    for value in added {
        if !has_text_of(record, value) {
            record.add(value.clone());
        }
    }
}

fn has_text_of(record: &Record, value: &Value) -> bool {
    record.values.iter().any(|other| other.key == value.key && other.text == value.text)
}

/// Whether one's authority is the other's too: they differ only in case, punctuation, the order of words, or a role.
fn name_the_same(one: &str, other: &str) -> bool {
    let words = |text| fingerprint(name::without_role(text));
    words(one) == words(other)
}

#[test]
fn an_authority_stays_only_with_the_name_that_it_is_for() {
    for (new, stays) in
        [("REED, ANN", true), ("Ann Reed", true), ("Reed, Ann, photographer", true), ("Reed, Bo", false)]
    {
        let linked =
            Value { uri: Some("http://example.org/1".into()), ..Value::new(crate::Term::Creator, "Reed, Ann") };
        let mut record = Record::new(vec![linked]);
        Fix { safe: false, replace: Some((Place { index: 0, range: 0..9 }, new.into())), add: Vec::new() }
            .apply(&mut record);
        assert_eq!((record.values[0].text.as_str(), record.values[0].uri.is_some()), (new, stays));
    }
}
