//! Text with other fields' values in it: `Matchbook of {Business Name}, {City}`. `{{` and `}}` are plain braces.

use super::EditError;
use crate::profile::Profile;
use crate::record::{Key, Record};
use crate::term::Term;
use crate::text::squash;
use crate::view::entries;

pub(super) enum Piece<'a> {
    Text(&'a str),
    Field(&'a str),
}

pub(super) fn pieces(template: &str) -> Result<Vec<Piece<'_>>, EditError> {
    let (mut pieces, mut rest) = (Vec::new(), template);
    while let Some(at) = rest.find(['{', '}']) {
        let (brace, after) = (&rest[at..=at], &rest[at + 1..]);
        pieces.push(Piece::Text(&rest[..at]));
        rest = match after.split_once('}').filter(|_| brace == "{") {
            _ if after.starts_with(brace) => {
                pieces.push(Piece::Text(brace));
                &after[1..]
            }
            Some((name, after)) => {
                pieces.push(Piece::Field(name.trim()));
                after
            }
            None => return Err(EditError::Brace),
        };
    }
    pieces.push(Piece::Text(rest));
    Ok(pieces)
}

/// Whether a name in a template, or in a recipe, means the field or key with this id.
pub(super) fn names(name: &str, id: &str, profile: &Profile) -> bool {
    let is_like = |other: &str| other == name || (!squash(name).is_empty() && squash(other) == squash(name));
    let own = profile
        .fields
        .iter()
        .find(|field| field.id == name)
        .or(profile.fields.iter().find(|field| is_like(&field.label)));
    match own {
        Some(field) => field.id == id,
        None => {
            is_like(id)
                || Key::parse(id).is_some_and(|key| {
                    is_like(key.label()) || key.term().is_some() && key.term() == Term::from_spelling(name)
                })
        }
    }
}

/// `None` where the record lacks a field that it names. A field's values are joined by semicolons.
pub(super) fn filled(template: &str, record: &Record, profile: &Profile) -> Option<String> {
    let placed = entries(record, profile);
    let text = |piece: Piece| match piece {
        Piece::Text(text) => Some(text.to_owned()),
        Piece::Field(name) => {
            let own = placed.iter().filter(|entry| names(name, &entry.field_id(profile), profile));
            Some(own.map(|entry| entry.text).collect::<Vec<_>>().join("; ")).filter(|text| !text.is_empty())
        }
    };
    pieces(template).ok()?.into_iter().map(text).collect()
}
