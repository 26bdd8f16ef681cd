//! The edits that can be made to many records at once.

use serde::{Deserialize, Serialize};

use crate::check::{Circumstances, check, fix_safely};
use crate::finding::{Finding, Fix, Place, apply_all};
use crate::merge::set_field;
use crate::profile::Profile;
use crate::record::{Record, Value};
use crate::rules::title_of;
use crate::text::{shorten, split_list};
use crate::view::{Entry, entries, split_lists};
use crate::workflow::Waiver;

/// A `field` is a field's id, or the key of a value that no field takes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "edit", rename_all = "kebab-case")]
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
        whole: bool,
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
    /// Each of some values becomes the chosen form, with its authority if it has one.
    Unify {
        field: String,
        forms: Vec<Form>,
    },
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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Form {
    pub variants: Vec<String>,
    pub text: String,
    pub vocabulary: Option<String>,
    pub uri: Option<String>,
}

impl Edit {
    pub fn describe(&self, profile: &Profile) -> String {
        let quoted = |text: &str| format!("“{}”", shorten(text, 60));
        let which = |text: &Option<String>| text.as_deref().map_or("every value".into(), quoted);
        match self {
            Edit::SafeFixes { rule: None } => "Apply the safe fixes".into(),
            Edit::SafeFixes { rule: Some(rule) } => format!("Apply the safe fixes for {}", quoted(title_of(rule))),
            Edit::Mend { rule, field, value, remedy } => {
                let what = value.as_deref().map(quoted).or(field.as_ref().map(|id| profile.label(id)));
                let what = what.unwrap_or_else(|| quoted(title_of(rule)));
                match remedy {
                    Remedy::Fix(label) => format!("Mend {what}: {label}"),
                    Remedy::Suggested => format!("Mend {what} with each first suggestion"),
                    Remedy::Replace(text) => format!("Change {what} to {}", quoted(text)),
                    Remedy::Add(text) => format!("Mend {what}: add {}", quoted(text)),
                }
            }
            Edit::Replace { field, find, with, .. } => {
                let place = field.as_ref().map_or("every field".into(), |id| profile.label(id));
                format!("Replace {} with {} in {place}", quoted(find), quoted(with))
            }
            Edit::Add { field, text } => format!("Add {} to {}", quoted(text), profile.label(field)),
            Edit::Set { field, text } => format!("Set {} to {}", profile.label(field), quoted(text)),
            Edit::Fill { field, text } => format!("Fill an empty {} with {}", profile.label(field), quoted(text)),
            Edit::Remove { field, text } => format!("Remove {} from {}", which(text), profile.label(field)),
            Edit::Split { field, separator } => format!("Split {} at {}", profile.label(field), quoted(separator)),
            Edit::Move { field, to, text } => {
                format!("Move {} from {} to {}", which(text), profile.label(field), profile.label(to))
            }
            Edit::NotApplicable { field } => format!("Mark an empty {} as not applicable", profile.label(field)),
            Edit::Unify { field, forms } => match &forms[..] {
                [form] => format!("Use {} in {}", quoted(&form.text), profile.label(field)),
                forms => format!("Use {} chosen forms in {}", forms.len(), profile.label(field)),
            },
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
        let is_meant =
            |entry: &Entry, text: &Option<String>| text.as_ref().is_none_or(|text| text.trim() == entry.text);
        let adding = |id: &str, text: &str| {
            let absent = |value: &Value| !own(id).iter().any(|entry| entry.text == value.text);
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
            Edit::Remove { field, text } => {
                fixes.extend(
                    own(field)
                        .iter()
                        .filter(|entry| is_meant(entry, text))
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
            Edit::Move { field, to, text } if field != to => {
                let blank = profile.blank_value(to)?;
                for entry in own(field).iter().filter(|entry| is_meant(entry, text)) {
                    let moved = entry.to_value();
                    let vocabulary = blank.vocabulary.clone().or(moved.vocabulary.clone());
                    // Pinned, or a field that shares the term would take it back.
                    let field = profile
                        .field(to)
                        .map(|field| field.id.clone())
                        .filter(|_| blank.key == moved.key)
                        .or(blank.field.clone());
                    fixes.push(replacing(
                        entry,
                        "",
                        vec![Value { key: blank.key.clone(), field, vocabulary, ..moved }],
                    ));
                }
            }
            Edit::NotApplicable { field } if own(field).is_empty() && !record.not_applicable.contains(field) => {
                edited.not_applicable.push(field.clone());
            }
            Edit::Unify { field, forms } => edited = unified(record, profile, field, forms)?,
            Edit::Split { .. } | Edit::Move { .. } | Edit::NotApplicable { .. } => {}
        }
        apply_all(&mut edited, &fixes);
        (edited != *record).then(|| split_lists(edited, profile))
    }
}

impl Remedy {
    fn fix_for(&self, finding: Finding, adding: impl Fn(&str, &str) -> Fix) -> Option<Fix> {
        match self {
            Remedy::Fix(label) => finding.fixes.into_iter().find(|fix| fix.label() == *label),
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

fn replaced(text: &str, find: &str, with: &str, whole: bool, match_case: bool) -> Option<String> {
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
    let (mut result, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next().filter(|_| result.len() <= crate::record::MAX_VALUE_BYTES) {
        let length = match_at(rest);
        result.push_str(if length.is_some() { with } else { &rest[..first.len_utf8()] });
        rest = &rest[length.unwrap_or(first.len_utf8())..];
    }
    (result != text).then_some(result)
}

fn unified(record: &Record, profile: &Profile, field: &str, forms: &[Form]) -> Option<Record> {
    let mut values: Vec<Value> = Vec::new();
    let mut changed = false;
    for entry in entries(record, profile) {
        let mut value = entry.to_value();
        let names = |form: &&Form| form.text == entry.text || form.variants.iter().any(|variant| variant == entry.text);
        if let Some(form) = forms.iter().find(names).filter(|_| entry.field_id(profile) == field) {
            value = if form.text == value.text { value } else { value.with_text(&form.text) };
            (value.vocabulary, value.uri) =
                (form.vocabulary.clone().or(value.vocabulary), form.uri.clone().or(value.uri));
            let is_copy = values.iter().any(|other| other.key == value.key && other.text == value.text);
            changed |= value != entry.to_value() || is_copy;
            if is_copy {
                continue;
            }
        }
        values.push(value);
    }
    changed.then(|| Record { values, not_applicable: record.not_applicable.clone() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::{ORBIS, profile, record};

    #[test]
    fn edits_change_only_what_they_name() {
        for (edit, before, after) in [
            (
                r#"{"edit":"remove","field":"creator","text":"Bo"}"#,
                "creator: Al; Bo; Cy ¶ subject: Bo",
                "creator: Al ¶ creator: Cy ¶ subject: Bo",
            ),
            (
                r#"{"edit":"replace","field":null,"find":"été","with":"summer","whole":false,"match_case":false}"#,
                "title: ÉTÉ, été",
                "title: summer, summer",
            ),
            (
                r#"{"edit":"add","field":"subject","text":"A; B"}"#,
                "subject: A ¶ date: 1912",
                "subject: A ¶ subject: B ¶ date: 1912",
            ),
            (
                r#"{"edit":"set","field":"date","text":"1913"}"#,
                "date: 1911 ¶ title: T ¶ date: 1912",
                "date: 1913 ¶ title: T",
            ),
            (r#"{"edit":"fill","field":"date","text":"1913"}"#, "title: T", "title: T ¶ date: 1913"),
            (r#"{"edit":"fill","field":"date","text":"1913"}"#, "date: 1912", "-"),
            (r#"{"edit":"split","field":"subject","separator":","}"#, "subject: A, B", "subject: A ¶ subject: B"),
            (r#"{"edit":"move","field":"local:Box","to":"source","text":null}"#, "local:Box: 3", "source: 3"),
            (
                r#"{"edit":"mend","rule":"dcmi-type","value":"Photograph","remedy":"suggested"}"#,
                "type: Photograph",
                "type: Photograph ¶ type: Image",
            ),
            (r#"{"edit":"mend","rule":"dcmi-type","value":"Photograph","remedy":"suggested"}"#, "type: Map", "-"),
            (
                r#"{"edit":"unify","field":"creator","forms":[{"variants":["jo"],"text":"Jo"}]}"#,
                "creator: jo; Jo; Al",
                "creator: Jo ¶ creator: Al",
            ),
        ] {
            let edited = serde_json::from_str::<Edit>(edit).unwrap().apply(
                &record(before),
                profile(ORBIS),
                Circumstances::default(),
                &[],
            );
            assert_eq!(edited, (after != "-").then(|| record(after)), "{edit}");
        }
    }
}
