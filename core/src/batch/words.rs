//! What an edit is called, and whether it can be made at all.

use super::template::{Piece, names, pieces};
use super::{Edit, EditError, Form, Remedy, pattern};
use crate::profile::Profile;
use crate::record::Key;
use crate::rules::{self, title_of};
use crate::text::shorten;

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
                    Remedy::Fix(label) => format!("Fix {what}: {label}"),
                    Remedy::Suggested => format!("Fix {what} with each first suggestion"),
                    Remedy::Replace(text) => format!("Change {what} to {}", quoted(text)),
                    Remedy::Add(text) => format!("Fix {what}: add {}", quoted(text)),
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
            Edit::ReplacePattern { field, pattern, with, .. } => {
                let place = field.as_ref().map_or("every field".into(), |id| profile.label(id));
                format!("Replace the pattern {} with {} in {place}", quoted(pattern), quoted(with))
            }
            Edit::RemoveMatching { field, pattern } => {
                format!("Remove what matches {} from {}", quoted(pattern), profile.label(field))
            }
            Edit::MoveMatching { field, to, pattern } => {
                format!("Move what matches {} from {} to {}", quoted(pattern), profile.label(field), profile.label(to))
            }
            Edit::Copy { field, to, pattern } => {
                let what = pattern
                    .as_deref()
                    .map_or("every value".into(), |pattern| format!("what matches {}", quoted(pattern)));
                format!("Copy {what} from {} to {}", profile.label(field), profile.label(to))
            }
            Edit::Join { field, separator } => {
                format!("Join the values of {} with {}", profile.label(field), quoted(separator))
            }
            Edit::ChangeCase { field, case } => format!("Change {} to {}", profile.label(field), case.label()),
            Edit::Template { field, text, how } => how.plain(field, text.clone()).describe(profile),
            Edit::NotApplicable { field } => format!("Mark an empty {} as not applicable", profile.label(field)),
            Edit::Link { field, forms } => {
                format!(
                    "Link {} of {} by exact match",
                    crate::text::counted(forms.len() as i64, "value"),
                    profile.label(field)
                )
            }
            Edit::Unify { field, forms } => match &forms[..] {
                [Form { variants, text, .. }] if text.is_empty() => {
                    format!("Remove {} from {}", quoted(&variants.join("; ")), profile.label(field))
                }
                [form] => format!("Use {} in {}", quoted(&form.text), profile.label(field)),
                forms if forms.iter().all(|form| form.uri.is_some()) => {
                    format!("Link {} values of {} to their headings", forms.len(), profile.label(field))
                }
                forms => format!("Change {} values of {}", forms.len(), profile.label(field)),
            },
        }
    }

    /// The fields that it reads, and those that it writes.
    fn fields_mut(&mut self) -> (Option<&mut String>, Option<&mut String>) {
        match self {
            Edit::SafeFixes { .. } => (None, None),
            Edit::Mend { field, .. } | Edit::Replace { field, .. } | Edit::ReplacePattern { field, .. } => {
                (field.as_mut(), None)
            }
            Edit::Add { field, .. }
            | Edit::Set { field, .. }
            | Edit::Fill { field, .. }
            | Edit::Template { field, .. } => (None, Some(field)),
            Edit::Move { field, to, .. } | Edit::MoveMatching { field, to, .. } | Edit::Copy { field, to, .. } => {
                (Some(field), Some(to))
            }
            Edit::Remove { field, .. }
            | Edit::RemoveMatching { field, .. }
            | Edit::Split { field, .. }
            | Edit::Join { field, .. }
            | Edit::ChangeCase { field, .. }
            | Edit::NotApplicable { field }
            | Edit::Link { field, .. }
            | Edit::Unify { field, .. } => (Some(field), None),
        }
    }

    /// The edit with each field named by its id here, unless it has a fault. `others` are the keys that records hold
    /// beyond the profile's fields.
    pub fn checked(&self, profile: &Profile, others: &[&str]) -> Result<Edit, EditError> {
        let known = || profile.fields.iter().map(|field| field.id.as_str()).chain(others.iter().copied());
        let id_of = |name: &str| known().find(|id| *id == name).or_else(|| known().find(|id| names(name, id, profile)));
        let mut edit = self.clone();
        let (read, written) = edit.fields_mut();
        for field in read.into_iter().chain(written) {
            // A term or a local field may be one that no record has yet.
            let id = id_of(field)
                .or(Key::parse(field).map(|_| field.as_str()))
                .ok_or_else(|| EditError::Field(field.clone()))?;
            *field = id.to_owned();
        }
        match self {
            Edit::SafeFixes { rule: Some(rule) } | Edit::Mend { rule, .. } if rules::find(rule).is_none() => {
                return Err(EditError::Rule(rule.clone()));
            }
            Edit::ReplacePattern { pattern, with, match_case, .. } => {
                pattern::with_pattern(pattern, *match_case, |regex| pattern::replacement(with, regex))??;
            }
            Edit::RemoveMatching { pattern, .. }
            | Edit::MoveMatching { pattern, .. }
            | Edit::Copy { pattern: Some(pattern), .. } => {
                pattern::with_pattern(pattern, true, |_| ())?;
            }
            Edit::Template { text, .. } => {
                for piece in pieces(text)? {
                    if let Piece::Field(name) = piece {
                        id_of(name).ok_or_else(|| EditError::Field(name.into()))?;
                    }
                }
            }
            _ => {}
        }
        Ok(edit)
    }
}
