//! The small vocabularies that ship inside the program, and the hints drawn from them.

pub mod dcmi;
pub mod genres;
pub mod languages;
pub(crate) mod license_words;
pub mod media;
pub mod places;
pub mod relators;
pub mod rights;
pub mod rights_advice;
pub(crate) mod rights_prose;

use serde::{Deserialize, Serialize};

use crate::profile::{Field, Kind, LanguageScheme, Profile};
use crate::syntax::name;
use crate::text::fold;

const MOST_HINTS: usize = 30;

/// One choice in a field's combobox.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Hint {
    pub label: String,
    /// What is stored, which for rights and languages is not the label.
    pub text: String,
    pub detail: String,
    pub source: String,
    pub vocabulary: Option<String>,
    pub uri: Option<String>,
    /// For a place: each way to write it, with what that way is called.
    pub forms: Vec<(String, String)>,
    /// Shown while it is highlighted: its note, variants and the like, each with what that is called.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub about: Vec<(String, String)>,
}

impl Hint {
    pub fn new(label: &str, text: &str, detail: &str, source: &str) -> Hint {
        Hint { label: label.into(), text: text.into(), detail: detail.into(), source: source.into(), ..Hint::default() }
    }
}

/// The built-in terms that suit a field and what has been typed in it.
pub fn hints(profile: &Profile, field: &Field, typed: &str) -> Vec<Hint> {
    if typed.len() > 200 {
        return Vec::new();
    }
    let wanted = fold(typed.trim());
    let mut hints: Vec<Hint> = field.terms.iter().map(|term| Hint::new(term, term, "", "This field's list")).collect();
    match field.kind() {
        _ if field.closed => {}
        Kind::Type => {
            hints.extend(dcmi::TYPES.iter().map(|kind| Hint::new(kind.name, kind.name, kind.meaning, "DCMI Type")));
        }
        Kind::Rights | Kind::RightsUri => hints.extend(rights::hints()),
        Kind::Language => return language_hints(profile.conventions.languages, &wanted),
        Kind::Format => hints.extend(media::hints(&wanted)),
        Kind::Medium => hints.extend(media::carrier_hints()),
        Kind::Name if profile.conventions.roles => return role_hints(typed),
        _ => {}
    }
    hints.retain(|hint| {
        let haystack = fold(&format!("{} {}", hint.label, hint.text));
        wanted.split_whitespace().all(|word| haystack.contains(word))
    });
    hints.sort_by_cached_key(|hint| !fold(&hint.label).starts_with(&wanted));
    hints.truncate(MOST_HINTS);
    hints
}

fn language_hints(scheme: LanguageScheme, wanted: &str) -> Vec<Hint> {
    let found = languages::search(wanted).into_iter().filter(|language| language.code_in(scheme).is_some());
    let hint = |language: &languages::Language| {
        let code = language.code_in(scheme).unwrap_or(language.code);
        Hint::new(language.name(), code, code, if scheme == LanguageScheme::Part3 { "ISO 639-3" } else { "ISO 639-2" })
    };
    found.take(MOST_HINTS).map(hint).collect()
}

/// Completes the role that is being typed after a name.
fn role_hints(typed: &str) -> Vec<Hint> {
    let Some((person, begun)) = typed.rsplit_once(", ") else { return Vec::new() };
    if !begun.starts_with(char::is_lowercase) || !(person.contains(',') || name::is_corporate(person)) {
        return Vec::new();
    }
    let terms = relators::terms().filter(|term| term.starts_with(begun)).take(MOST_HINTS);
    terms.map(|term| Hint::new(term, &format!("{person}, {term}"), "", "MARC relators")).collect()
}

/// A few words on what a valid value means, to stand under it.
pub fn meaning(kind: Kind, text: &str) -> Option<String> {
    let text = crate::text::without_final_semicolon(text.trim());
    match kind {
        Kind::Date | Kind::Period => crate::dates::meaning(text).filter(|meaning| meaning != text),
        Kind::Language => languages::by_code(text).map(|language| language.name().to_owned()),
        Kind::Rights | Kind::RightsUri => match rights::read(text) {
            rights::Reading::Known(statement) => Some(match statement.in_plain_words() {
                Some(words) => format!("{}: {words}", statement.label),
                None => statement.label,
            }),
            _ => None,
        },
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::profile;

    #[test]
    fn offers_what_the_profile_wants() {
        for (id, field, typed, first) in [
            ("orbis-2.1", "language", "fren", "fre"),
            ("mwdl-1.1", "language", "fren", "fra"),
            ("mwdl-1.1", "language", "ger", "deu"),
            ("orbis-2.1", "type", "still", "StillImage"),
            ("orbis-2.1", "rights", "educational", "http://rightsstatements.org/vocab/InC-EDU/1.0/"),
            ("pa-digital-1.2", "rights-uri", "cc0", "https://creativecommons.org/publicdomain/zero/1.0/"),
            ("orbis-2.1", "format", "wav", "audio/wav"),
            ("orbis-2.1", "format", "audio di", "audio disc"),
            ("mwdl-1.1", "contributor", "Reed, Ann, photog", "Reed, Ann, photographer"),
        ] {
            let profile = profile(id);
            assert_eq!(hints(profile, profile.field(field).unwrap(), typed)[0].text, first);
        }
    }
}
