//! Whether two records that share a number, a link or a title are one item.

use std::collections::HashSet;

use cardwright_core::syntax::url::{is_url, record_url};
use cardwright_core::{Key, Record, Term, dates};
use cardwright_formats::Incoming;
use cardwright_formats::sheet::are_shelves;

use super::Pending;
use super::identity::{Strength, identifiers, plain_title};
use crate::store::Stored;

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

/// Each has the term, and no value of one is within a value of the other.
fn disagree(held: &Record, incoming: &Record, term: Term) -> bool {
    let mut pairs =
        incoming.texts(term).take(50).flat_map(|new| held.texts(term).map(move |old| (new, old))).peekable();
    pairs.peek().is_some() && !pairs.any(|(new, old)| new.contains(old) || old.contains(new))
}

/// It has this one's title, and its box or finding aid, but another year, number, maker or description.
pub(super) fn is_namesake(pending: &Pending, stored: &Stored) -> bool {
    // XML that comes again unchanged is known only by this key, so edits made here must not count against it.
    let is_comparable = pending.identity.row_hash.is_some() || stored.standing.imported == Some(stored.content);
    let Some(incoming) = pending.incoming.as_ref().filter(|_| pending.identity.is_titled() && is_comparable) else {
        return false;
    };
    let (held, record) = (&stored.record, &incoming.record);
    let year = |record: &Record| {
        [Term::Date, Term::Created, Term::Issued].iter().find_map(|term| record.texts(*term).find_map(dates::year))
    };
    year(held).zip(year(record)).is_some_and(|(old, new)| old != new)
        || has_other_number(held, record)
        || disagree(held, record, Term::Creator)
        || disagree(held, record, Term::Description)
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
    let is_reworded = title.contains(&held_title) || held_title.contains(&title) || is_slip(&title, &held_title);
    match link(record).zip(link(held)) {
        // Items may all link to their finding aid.
        Some((new, old)) if new == old && *strength == Strength::Link => {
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
        Some((new, old)) if new != old => title == held_title && holds_all_but(held, record, Term::Identifier),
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
    let (old, new) = (numbers(held), numbers(incoming));
    !old.is_empty() && !new.is_empty() && old.is_disjoint(&new)
}

/// Two fields or more are filled in both, and none of them agrees: two “Untitled” items under one row number.
fn differs_in_all_else(held: &Record, incoming: &Record) -> bool {
    let describes =
        |term: &Term| !matches!(term, Term::Title | Term::Identifier | Term::Rights | Term::Type | Term::Format);
    let terms: HashSet<Term> = incoming.values.iter().filter_map(|value| value.key.term()).filter(describes).collect();
    let in_both: Vec<Term> = terms.into_iter().filter(|term| held.texts(*term).next().is_some()).collect();
    in_both.len() > 1 && in_both.iter().all(|term| disagree(held, incoming, *term))
}

/// A letter or two differ, and no figure does.
fn is_slip(one: &str, other: &str) -> bool {
    let figures = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
    figures(one) == figures(other) && !cardwright_core::text::near_misses(one, [other].into_iter()).is_empty()
}
