//! Hints from what the installation holds: values in use, loaded vocabularies, then common places.

use cardwright_core::vocab::Hint;
use cardwright_core::{Field, Kind, Profile};
use cardwright_model::User;

use crate::Result;
use crate::store::{Found, Store};

const EACH_SOURCE: usize = 8;

pub fn hint(found: Found, source: &str, profile: &Profile) -> Hint {
    let forms = found.place.iter().flat_map(|place| place.forms(found.uri.as_deref(), profile.conventions.place_form));
    let forms: Vec<(String, String)> = forms.map(|(name, text)| (name.into(), text)).collect();
    Hint {
        label: found.place.as_ref().map_or(found.text.clone(), |place| place.names.join(", ")),
        text: forms.first().map_or(found.text, |(_, text)| text.clone()),
        detail: found.detail,
        source: source.into(),
        vocabulary: found.vocabulary,
        uri: found.uri,
        forms,
    }
}

/// Names and places are subjects too, and genres go in a type field.
pub fn suits(kinds: &[Kind], field: &Field) -> bool {
    let kind = match field.kind() {
        Kind::Publisher => Kind::Name,
        Kind::Type if field.takes.is_none() => Kind::Genre,
        Kind::Period => Kind::Subject,
        kind => kind,
    };
    kinds.contains(&kind)
}

pub async fn stored_hints(
    store: &Store,
    user: &User,
    profile: &Profile,
    field: &Field,
    typed: &str,
) -> Result<Vec<Hint>> {
    if field.closed {
        return Ok(Vec::new());
    }
    let collections: Vec<i64> =
        store.collections().await?.iter().map(|collection| collection.id).filter(|id| user.may_open(*id)).collect();
    let used = store.used_headings(field.kind(), &collections, typed, EACH_SOURCE as i64).await?;
    // What is being typed has been saved, and so is "in use" once.
    let used = used.into_iter().filter(|found| found.text != typed.trim() || found.uri.is_some());
    let used = used.filter(|found| field.vocabulary.is_none() || found.vocabulary == field.vocabulary);
    let mut hints: Vec<Hint> = used.map(|found| hint(found, "Used here", profile)).collect();
    for vocabulary in store.vocabularies().await?.iter().filter(|vocabulary| !vocabulary.is_local) {
        let is_named = field.authorities.contains(&vocabulary.name);
        if field
            .vocabulary
            .as_ref()
            .map_or(is_named || suits(&vocabulary.kinds, field), |only| *only == vocabulary.name)
        {
            let source = format!("{} (loaded)", vocabulary.name.to_uppercase());
            hints.extend(
                store
                    .search_vocabulary(vocabulary, typed, EACH_SOURCE)
                    .await?
                    .into_iter()
                    .map(|found| hint(found, &source, profile)),
            );
        }
    }
    if field.kind() == Kind::Place && field.vocabulary.is_none() {
        let places = super::places::search(typed, EACH_SOURCE).into_iter();
        hints.extend(places.map(|found| hint(found, "Common places", profile)));
    }
    Ok(hints)
}
