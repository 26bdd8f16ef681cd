//! What a rule found, and the ways to mend it.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::record::{Record, Value};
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

    pub fn safe_fix(&self) -> Option<&Fix> {
        self.fixes.first().filter(|fix| fix.safe)
    }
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
    /// The result, in words fit for a button.
    pub fn label(&self) -> String {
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
    let mut spans: BTreeMap<usize, BTreeMap<usize, (usize, &str)>> = BTreeMap::new();
    let mut added = Vec::new();
    for fix in fixes {
        if let Some((Place { index, range }, text)) = &fix.replace {
            let taken = spans.entry(*index).or_default();
            let overlaps = taken.range(..range.end).next_back().is_some_and(|(_, (end, _))| *end > range.start);
            if overlaps || record.values.get(*index).and_then(|value| value.text.get(range.clone())).is_none() {
                continue;
            }
            taken.insert(range.start, (range.end, text));
        }
        added.extend(&fix.add);
    }
    for (index, spans) in spans.into_iter().rev().filter(|(_, spans)| !spans.is_empty()) {
        let value = &mut record.values[index];
        for (start, (end, text)) in spans.iter().rev() {
            value.text.replace_range(start..end, text);
        }
        if spans.values().any(|(_, text)| text.is_empty()) {
            value.text = split_list(&value.text).collect::<Vec<_>>().join("; ");
        }
        if value.is_blank() {
            record.values.remove(index);
        }
    }
    for value in added {
        if !record.values.iter().any(|other| other.key == value.key && other.text == value.text) {
            record.add(value.clone());
        }
    }
}
