//! The edits that can be made to many records at once.

mod case;
mod forms;
mod join;
mod pattern;
mod template;
#[cfg(test)]
mod tests;
mod words;

use serde::{Deserialize, Serialize};

pub use case::Case;
pub use forms::Form;
pub use join::{Merge, join_values};
pub use pattern::{exactly, is_match, with_pattern};

use self::forms::Reach;
use crate::check::{Circumstances, check, fix_safely};
use crate::finding::{Finding, Fix, Place, apply_all};
use crate::merge::set_field;
use crate::profile::Profile;
use crate::record::{Record, Value};
use crate::text::{as_composed, is_same_text, split_list};
use crate::view::{Entry, entries, split_lists};
use crate::workflow::Waiver;

/// A `field` is a field's id, or the key of a value that no field takes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "edit", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Edit {
    SafeFixes {
        rule: Option<String>,
    },
    /// One decision for a rule's findings, or for those in one field, or on one value.
    Mend {
        rule: String,
        field: Option<String>,
        value: Option<String>,
        remedy: Remedy,
    },
    Replace {
        field: Option<String>,
        find: String,
        with: String,
        #[serde(default)]
        whole: bool,
        #[serde(default = "yes")]
        match_case: bool,
    },
    Add {
        field: String,
        text: String,
    },
    Set {
        field: String,
        text: String,
    },
    /// Adds only where the field is empty.
    Fill {
        field: String,
        text: String,
    },
    /// Removes one value, or every value.
    Remove {
        field: String,
        text: Option<String>,
    },
    Split {
        field: String,
        separator: String,
    },
    Move {
        field: String,
        to: String,
        text: Option<String>,
    },
    NotApplicable {
        field: String,
    },
    /// Each of some values becomes the chosen form, with its authority if it has one. An empty form removes them.
    Unify {
        field: String,
        forms: Vec<Form>,
    },
    /// As [`Edit::Unify`], but only for the uses that have no URI and claim no other vocabulary.
    Link {
        field: String,
        forms: Vec<Form>,
    },
    /// `with` may name the pattern's groups, as `$1`.
    ReplacePattern {
        field: Option<String>,
        pattern: String,
        with: String,
        #[serde(default = "yes")]
        match_case: bool,
    },
    RemoveMatching {
        field: String,
        pattern: String,
    },
    MoveMatching {
        field: String,
        to: String,
        pattern: String,
    },
    Copy {
        field: String,
        to: String,
        pattern: Option<String>,
    },
    /// A field's values become one.
    Join {
        field: String,
        separator: String,
    },
    ChangeCase {
        field: String,
        case: Case,
    },
    /// Adds, sets or fills with text that holds other fields' values.
    Template {
        field: String,
        text: String,
        how: Writing,
    },
}

fn yes() -> bool {
    true
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Writing {
    Add,
    Set,
    Fill,
}

impl Writing {
    fn plain(self, field: &str, text: String) -> Edit {
        let field = field.to_owned();
        match self {
            Writing::Add => Edit::Add { field, text },
            Writing::Set => Edit::Set { field, text },
            Writing::Fill => Edit::Fill { field, text },
        }
    }

    /// A template if the text has braces.
    pub fn edit(self, field: &str, text: String) -> Edit {
        if text.contains(['{', '}']) {
            Edit::Template { field: field.into(), text, how: self }
        } else {
            self.plain(field, text)
        }
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum EditError {
    #[error("the pattern “{0}” cannot be used: {1}")]
    Pattern(String, String),
    #[error("the pattern is over the limit of 1,000 characters")]
    LongPattern,
    #[error("the replacement names the group “{0}”, which the pattern does not have; write $$ for a dollar sign")]
    Group(String),
    #[error("a brace in the template has no partner; write {{{{ or }}}} for a brace itself")]
    Brace,
    #[error("there is no field “{0}” here")]
    Field(String),
    #[error("there is no rule “{0}”")]
    Rule(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Remedy {
    /// The fix that has this label.
    Fix(String),
    /// Each finding's first fix, where there is evidence for it.
    Suggested,
    Replace(String),
    Add(String),
}

impl Edit {
    /// Whether it would write here, but for a field that its template names and the record lacks.
    pub fn lacks_a_field(&self, record: &Record, profile: &Profile) -> bool {
        let Edit::Template { field, text, how } = self else { return false };
        let is_filled = || entries(record, profile).iter().any(|entry| entry.field_id(profile) == *field);
        template::filled(text, record, profile).is_none() && !(*how == Writing::Fill && is_filled())
    }

    /// Whether it is for this value, among those of the field that it takes values from.
    fn chooses(&self, value: &str) -> bool {
        match self {
            Edit::Remove { text, .. } | Edit::Move { text, .. } => {
                text.as_ref().is_none_or(|text| is_same_text(text.trim(), value))
            }
            Edit::RemoveMatching { pattern, .. }
            | Edit::MoveMatching { pattern, .. }
            | Edit::Copy { pattern: Some(pattern), .. } => is_match(pattern, value),
            _ => true,
        }
    }

    /// The record after this edit, if it changes it. Findings that have been waived are left alone.
    pub fn apply(
        &self,
        record: &Record,
        profile: &Profile,
        circumstances: Circumstances,
        waivers: &[Waiver],
    ) -> Option<Record> {
        let is_open = |finding: &Finding| !waivers.iter().any(|waiver| waiver.covers(finding));
        let mut edited = record.clone();
        let own = |id: &str| {
            entries(record, profile).into_iter().filter(|entry| entry.field_id(profile) == id).collect::<Vec<_>>()
        };
        let adding = |id: &str, text: &str| {
            let absent = |value: &Value| !own(id).iter().any(|entry| is_same_text(entry.text, &value.text));
            Fix { safe: false, replace: None, add: values(profile, id, text).into_iter().filter(absent).collect() }
        };
        let mut fixes = Vec::new();
        match self {
            Edit::SafeFixes { rule } => {
                fix_safely(&mut edited, profile, |finding| {
                    is_open(finding) && rule.as_ref().is_none_or(|rule| rule == finding.rule)
                });
            }
            Edit::Mend { rule, field, value, remedy } => {
                let chosen = check(record, profile, circumstances).into_iter().filter(is_open).filter(|finding| {
                    finding.rule == rule
                        && !finding.needs_its_record()
                        && field.as_ref().is_none_or(|id| *id == finding.field)
                        && (value.is_none() || *value == finding.value)
                        && (value.is_some() || *remedy != Remedy::Suggested || !finding.decides_rights())
                });
                fixes.extend(chosen.filter_map(|finding| remedy.fix_for(finding, adding)));
            }
            Edit::Replace { field, find, with, whole, match_case } => {
                let all = entries(record, profile);
                let chosen = all.iter().filter(|entry| field.as_ref().is_none_or(|id| entry.field_id(profile) == *id));
                fixes.extend(chosen.filter_map(|entry| {
                    Some(replacing(entry, &replaced(entry.text, find, with, *whole, *match_case)?, Vec::new()))
                }));
            }
            Edit::Add { field, text } => fixes.push(adding(field, text)),
            Edit::Fill { field, text } => fixes.extend(own(field).is_empty().then(|| adding(field, text))),
            Edit::Set { field, text } => {
                let new = values(profile, field, text);
                if !own(field).iter().map(|entry| entry.text).eq(new.iter().map(|value| value.text.as_str())) {
                    edited = split_lists(edited, profile);
                    set_field(&mut edited, profile, field, new);
                }
            }
            Edit::Remove { field, .. } | Edit::RemoveMatching { field, .. } => {
                fixes.extend(
                    own(field)
                        .iter()
                        .filter(|entry| self.chooses(entry.text))
                        .map(|entry| replacing(entry, "", Vec::new())),
                );
            }
            Edit::Split { field, separator } if !separator.is_empty() => {
                for entry in own(field).iter().filter(|entry| entry.text.contains(separator)) {
                    let mut parts = entry.text.split(separator).map(str::trim).filter(|part| !part.is_empty());
                    fixes.push(replacing(
                        entry,
                        parts.next().unwrap_or(""),
                        parts.map(|part| entry.value.with_text(part)).collect(),
                    ));
                }
            }
            Edit::Move { field, to, .. } | Edit::MoveMatching { field, to, .. } | Edit::Copy { field, to, .. }
                if field != to =>
            {
                let blank = profile.blank_value(to)?;
                for entry in own(field).iter().filter(|entry| self.chooses(entry.text)) {
                    let moved = entry.to_value();
                    let vocabulary = blank.vocabulary.clone().or(moved.vocabulary.clone());
                    // Pinned, or a field that shares the term would take it back.
                    let field = profile
                        .field(to)
                        .map(|field| field.id.clone())
                        .filter(|_| blank.key == moved.key)
                        .or(blank.field.clone());
                    let mut fix =
                        replacing(entry, "", vec![Value { key: blank.key.clone(), field, vocabulary, ..moved }]);
                    fix.replace.take_if(|_| matches!(self, Edit::Copy { .. }));
                    fixes.push(fix);
                }
            }
            Edit::NotApplicable { field } if own(field).is_empty() && !record.not_applicable.contains(field) => {
                edited.not_applicable.push(field.clone());
            }
            Edit::Unify { field, forms } => edited = forms::unified(record, profile, field, forms, Reach::Every)?,
            Edit::Link { field, forms } => edited = forms::unified(record, profile, field, forms, Reach::Unclaimed)?,
            Edit::ReplacePattern { field, pattern, with, match_case } => {
                let all = entries(record, profile);
                let chosen = all.iter().filter(|entry| field.as_ref().is_none_or(|id| entry.field_id(profile) == *id));
                let changed = |entry: &Entry| {
                    Some(replacing(entry, &pattern::replaced(entry.text, pattern, with, *match_case)?, Vec::new()))
                };
                fixes.extend(chosen.filter_map(changed));
            }
            Edit::ChangeCase { field, case } => {
                fixes.extend(own(field).iter().map(|entry| replacing(entry, &case.apply(entry.text), Vec::new())));
            }
            Edit::Join { field, separator } => {
                let parts = own(field);
                let [first, _, ..] = &parts[..] else { return None };
                let text = parts.iter().map(|entry| entry.text).collect::<Vec<_>>().join(separator);
                let whole = profile.is_list(&first.value.key) && crate::text::has_semicolon(&text);
                edited = split_lists(edited, profile);
                set_field(&mut edited, profile, field, vec![Value { whole, ..first.value.with_text(text) }]);
            }
            Edit::Template { field, text, how } => {
                return how.plain(field, template::filled(text, record, profile)?).apply(
                    record,
                    profile,
                    circumstances,
                    waivers,
                );
            }
            Edit::Split { .. }
            | Edit::Move { .. }
            | Edit::MoveMatching { .. }
            | Edit::Copy { .. }
            | Edit::NotApplicable { .. } => {}
        }
        apply_all(&mut edited, &fixes);
        (edited != *record).then(|| split_lists(edited, profile))
    }
}

impl Remedy {
    fn fix_for(&self, finding: Finding, adding: impl Fn(&str, &str) -> Fix) -> Option<Fix> {
        match self {
            Remedy::Fix(label) => finding.fixes.iter().find(|fix| finding.label(fix) == *label).cloned(),
            Remedy::Suggested => finding.likely_fix().cloned(),
            Remedy::Replace(text) => {
                Some(Fix { safe: false, replace: Some((finding.place?, text.trim().into())), add: Vec::new() })
            }
            Remedy::Add(text) => Some(adding(&finding.field, text)),
        }
    }
}

fn values(profile: &Profile, id: &str, text: &str) -> Vec<Value> {
    let Some(blank) = profile.blank_value(id) else { return Vec::new() };
    let texts: Vec<&str> = if profile.is_list(&blank.key) { split_list(text).collect() } else { vec![text.trim()] };
    texts.into_iter().filter(|text| !text.is_empty()).map(|text| blank.with_text(text)).collect()
}

fn replacing(entry: &Entry, text: &str, add: Vec<Value>) -> Fix {
    Fix { safe: false, replace: Some((Place { index: entry.index, range: entry.range.clone() }, text.into())), add }
}

fn replaced(typed: &str, find: &str, with: &str, whole: bool, match_case: bool) -> Option<String> {
    let (text, find) = (&*as_composed(typed), as_composed(find));
    // The length in bytes of the match that starts here.
    let match_at = |rest: &str| {
        let mut chars = rest.chars();
        let same = |a: char, b: char| a == b || (!match_case && a.to_lowercase().eq(b.to_lowercase()));
        find.chars()
            .try_fold(0, |length, wanted| chars.next().filter(|c| same(*c, wanted)).map(|c| length + c.len_utf8()))
            .filter(|length| *length > 0)
    };
    if whole {
        return (match_at(text) == Some(text.len())).then(|| with.into());
    }
    let (mut result, mut rest, mut is_found) = (String::new(), text, false);
    while let Some(first) = rest.chars().next().filter(|_| result.len() <= crate::record::MAX_VALUE_BYTES) {
        let length = match_at(rest);
        is_found |= length.is_some();
        result.push_str(if length.is_some() { with } else { &rest[..first.len_utf8()] });
        rest = &rest[length.unwrap_or(first.len_utf8())..];
    }
    (is_found && result != typed).then_some(result)
}
