//! Whether two records that share a number, a link or a title are one item.

use std::collections::HashSet;

use cardwright_core::syntax::url::{extension, is_url, record_url};
use cardwright_core::text::{fold, is_digits, is_one_edit_from, words};
use cardwright_core::{Key, Record, Term, dates};
use cardwright_formats::Incoming;
use cardwright_formats::sheet::are_shelves;

use super::Pending;
use super::identity::{Strength, identifiers, plain_title};
use crate::store::Stored;

const SCHEMES: [&str; 2] = ["http://", "https://"];
const CONTENTDM_PATHS: [&str; 2] = ["/cdm/ref/collection/", "/digital/collection/"];

/// Whatever fields they stand in. Codes and separators that an earlier release left in a value do not count.
pub(super) fn holds_all_of(held: &Record, incoming: &Record) -> bool {
    let has = |text: &str| {
        held.values.iter().any(|value| value.text == text || (text.len() > 4 && value.text.contains(text)))
    };
    incoming.values.len() <= 500 && incoming.values.iter().all(|value| has(&value.text))
}

fn holds_all_but(held: &Record, incoming: &Record, term: Term) -> bool {
    let others = incoming.values.iter().filter(|value| value.key != Key::Term(term));
    holds_all_of(held, &Record::new(others.cloned().collect()))
}

/// Each has the term, and they share few of its words, in whatever order those stand.
fn disagree(held: &Record, incoming: &Record, term: Term) -> bool {
    let words_of = |record: &Record| -> HashSet<String> { record.texts(term).flat_map(words).map(fold).collect() };
    let (old, new) = (words_of(held), words_of(incoming));
    old.intersection(&new).count() * 4 < old.len().min(new.len()) * 3
}

fn year(record: &Record) -> Option<i64> {
    [Term::Date, Term::Created, Term::Issued].iter().find_map(|term| record.texts(*term).find_map(dates::year))
}

/// Each has some, and they share none.
fn are_apart(old: &HashSet<&str>, new: &HashSet<&str>) -> bool {
    !old.is_empty() && !new.is_empty() && old.is_disjoint(new)
}

/// Each names files in a local field, and they share none.
fn has_other_files(held: &Record, incoming: &Record) -> bool {
    fn files(record: &Record) -> HashSet<&str> {
        let is_file =
            |text: &&str| matches!(extension(text).as_bytes(), [b'a'..=b'z' | b'A'..=b'Z', _, _] | b"tiff" | b"jpeg");
        let local = record.values.iter().filter(|value| value.key.term().is_none());
        local.map(|value| value.text.as_str()).filter(|text| !text.contains('@')).filter(is_file).collect()
    }
    are_apart(&files(held), &files(incoming))
}

fn other_years(held: &Record, incoming: &Record) -> Option<(i64, i64)> {
    year(held).zip(year(incoming)).filter(|(old, new)| old != new)
}

/// Another description, number or file.
fn describes_another(held: &Record, incoming: &Record) -> bool {
    disagree(held, incoming, Term::Description) || has_other_number(held, incoming) || has_other_files(held, incoming)
}

fn contradicts(held: &Record, incoming: &Record) -> bool {
    other_years(held, incoming).is_some()
        || disagree(held, incoming, Term::Creator)
        || describes_another(held, incoming)
}

/// It has the row's number and title, and only its year or only its maker differs.
pub(super) fn looks_corrected(pending: &Pending, stored: &Stored) -> bool {
    let (Some(Incoming { record, .. }), Some((key, number, _))) = (&pending.incoming, &pending.identity.plain) else {
        return false;
    };
    let held = &stored.record;
    is_mere_number(number)
        && stored.key.as_ref() == Some(key)
        && plain_title(record) == plain_title(held)
        && other_years(held, record).is_some() != disagree(held, record, Term::Creator)
        && !describes_another(held, record)
}

/// What an update would take from a record that might make it another item: a label, the old text and the new.
pub(super) fn telling_change(held: &Record, incoming: &Record) -> Option<(&'static str, String, String)> {
    let (title, held_title) = (plain_title(incoming), plain_title(held));
    if !is_reworded(&title, &held_title) {
        return Some(("title", held.title()?.into(), incoming.title()?.into()));
    }
    if disagree(held, incoming, Term::Creator) {
        return Some((
            "creator",
            held.texts(Term::Creator).next()?.into(),
            incoming.texts(Term::Creator).next()?.into(),
        ));
    }
    other_years(held, incoming).map(|(old, new)| ("year", old.to_string(), new.to_string()))
}

/// Every sheet has a row 1, and every fonds a series 1.
pub(super) fn is_mere_number(text: &str) -> bool {
    is_digits(text) && text.len() < 6
}

/// All but its row's number is there, and that is enough to tell an item by.
pub(super) fn is_renumbered(held: &Record, incoming: &Incoming) -> bool {
    let Some(number) = incoming.id.as_deref().filter(|id| is_mere_number(id)) else { return false };
    let others = incoming.record.values.iter().filter(|value| value.key.term().is_some() || value.text != number);
    let others = Record::new(others.cloned().collect());
    others.values.len() >= 3 && holds_all_of(held, &others)
}

fn is_reworded(title: &str, other: &str) -> bool {
    title.contains(other) || other.contains(title) || is_slip(title, other)
}

/// The other ways to write a link, since sites move to https and CONTENTdm has changed its items' paths.
pub(super) fn other_forms(link: &str) -> Vec<String> {
    let Some(place) = SCHEMES.iter().find_map(|scheme| link.strip_prefix(scheme)) else { return Vec::new() };
    let places = match CONTENTDM_PATHS.iter().find_map(|path| place.split_once(path)) {
        Some((host, item)) => CONTENTDM_PATHS.map(|path| format!("{host}{path}{item}")).into(),
        None => vec![place.to_owned()],
    };
    let forms = places.iter().flat_map(|place| SCHEMES.map(|scheme| format!("{scheme}{place}")));
    forms.filter(|form| form != link).collect()
}

/// It has this one's title, and its box or finding aid, but contradicts it.
pub(super) fn is_namesake(pending: &Pending, stored: &Stored) -> bool {
    // XML that comes again unchanged is known only by this key, so edits made here must not count against it.
    let is_comparable = pending.identity.row_hash.is_some() || stored.standing.imported == Some(stored.content);
    let Some(incoming) = pending.incoming.as_ref().filter(|_| pending.identity.is_titled() && is_comparable) else {
        return false;
    };
    contradicts(&stored.record, &incoming.record)
}

/// Whether a record that has this one's number, link or title is the same item.
pub(super) fn agrees(pending: &Pending, incoming: &Incoming, stored: &Stored) -> bool {
    let (record, held) = (&incoming.record, &stored.record);
    fn link(record: &Record) -> Option<&str> {
        record_url(record.texts(Term::Identifier))
    }
    if stored.key.as_ref() == Some(&pending.identity.exact) && is_namesake(pending, stored) {
        return false;
    }
    let Some((_, shared, strength)) = &pending.identity.plain else { return holds_all_of(held, record) };
    let (title, held_title) = (plain_title(record), plain_title(held));
    let has_own_link = *strength == Strength::Link || (link(record).is_some() && incoming.id.is_some());
    let is_reworded = is_reworded(&title, &held_title);
    let is_same_link = |new: &str, old: &str| new == old || other_forms(new).iter().any(|form| form == old);
    let is_telling = |text: &str| !is_mere_number(text) && !are_shelves(&[text]);
    let shares_telling_identifier = record
        .texts(Term::Identifier)
        .any(|new| is_telling(new) && held.texts(Term::Identifier).any(|old| is_same_link(new, old)));
    match link(record).zip(link(held)) {
        // Items may all link to their finding aid.
        Some((new, old)) if is_same_link(new, old) && *strength == Strength::Link => {
            if has_other_number(held, record) {
                !title.is_empty()
                    && (title == held_title || is_slip(&title, &held_title))
                    && holds_all_but(held, record, Term::Identifier)
            } else {
                is_reworded || !differs_in_all_else(held, record)
            }
        }
        // A box holds many items, and many a "Class photograph".
        _ if *strength == Strength::Weak && are_shelves(&[shared]) => {
            holds_all_of(held, record) || holds_all_of(record, held)
        }
        // Two links are two items, unless nothing else differs: then the site has moved.
        Some((new, old)) if !is_same_link(new, old) => {
            title == held_title && holds_all_but(held, record, Term::Identifier)
        }
        _ if is_mere_number(shared) && !shares_telling_identifier => {
            let is_retitled = || is_reworded && holds_all_but(held, record, Term::Title);
            (title == held_title || title.is_empty() || is_retitled()) && !contradicts(held, record)
        }
        _ if title == held_title || title.is_empty() || held_title.is_empty() => {
            identifiers(record).next().is_some() || !differs_in_all_else(held, record)
        }
        _ => {
            let says_more = identifiers(record).count() + usize::from(incoming.id.is_some()) > 1 || has_own_link;
            (is_reworded || says_more) && holds_all_but(held, record, Term::Title)
        }
    }
}

/// Besides its link each has an identifier, and they share none.
fn has_other_number(held: &Record, incoming: &Record) -> bool {
    fn numbers(record: &Record) -> HashSet<&str> {
        record.texts(Term::Identifier).filter(|text| !is_url(text)).collect()
    }
    are_apart(&numbers(held), &numbers(incoming))
}

/// Two fields or more are filled in both, and none of them agrees: two “Untitled” items under one row number.
fn differs_in_all_else(held: &Record, incoming: &Record) -> bool {
    let describes =
        |term: &Term| !matches!(term, Term::Title | Term::Identifier | Term::Rights | Term::Type | Term::Format);
    let terms: HashSet<Term> = incoming.values.iter().filter_map(|value| value.key.term()).filter(describes).collect();
    let in_both: Vec<Term> = terms.into_iter().filter(|term| held.texts(*term).next().is_some()).collect();
    in_both.len() > 1 && in_both.iter().all(|term| disagree(held, incoming, *term))
}

/// One letter of one word differs. In “Ward A” or “Plate 12” that would be no slip.
fn is_slip(title: &str, other: &str) -> bool {
    let mut differing = title.split(' ').zip(other.split(' ')).filter(|(one, other)| one != other);
    let is_word = |word: &str| word.len() >= 4 && !word.contains(char::is_numeric);
    title.split(' ').count() == other.split(' ').count()
        && differing.next().is_some_and(|(one, other)| is_word(one) && is_word(other) && is_one_edit_from(one, other))
        && differing.next().is_none()
}
