//! A record's link: the address of its item's page, to which a hub sends its visitors.

use std::borrow::Cow;

use crate::finding::Severity;
use crate::hub::supplied::with_supplied_values;
use crate::profile::{Demand, Field, Kind, Obligation, Profile, Repeatable, Takes};
use crate::publication::leaves;
use crate::record::{Key, Record, Value};
use crate::rules::links::record_url;
use crate::syntax::url;
use crate::term::Term;
use crate::text::without_final_semicolon;
use crate::view::{Entry, entries};

/// What the rules are shown in place of a link that is yet to come.
const STAND_IN: &str = "https://repository.example.org/item";

/// The field that holds the link: one of its own, or else that of all identifiers.
pub fn field(profile: &Profile) -> Option<&Field> {
    let identifiers = || profile.fields.iter().filter(|field| field.term == Some(Term::Identifier));
    let own = identifiers().find(|field| field.takes == Some(Takes::RecordUrl));
    own.or_else(|| identifiers().find(|field| field.takes.is_none()))
}

fn demands(profile: &Profile) -> impl Iterator<Item = &Demand> {
    profile.software.demands.iter().filter(|demand| demand.least > 0 && demand.terms.contains(&Term::Identifier))
}

/// Whether the hub's guideline or its software refuses a record without one.
pub fn is_needed(profile: &Profile) -> bool {
    let Some(field) = field(profile) else { return false };
    let by_guideline = match field.takes {
        Some(_) => true,
        None => profile.severity(&record_url::RULE, Some(field)) == Some(Severity::Error),
    };
    (by_guideline && field.obligation == Obligation::Required) || demands(profile).next().is_some()
}

fn is_link(entry: &Entry, profile: &Profile) -> bool {
    // A hub sees only identifiers, whichever field each came from.
    let takes = entry.field.and_then(|at| profile.fields[at].takes);
    entry.value.key == Key::Term(Term::Identifier)
        && url::looks_like_url(entry.text)
        && takes.is_none_or(|takes| takes == Takes::RecordUrl)
        && demands(profile).all(|demand| demand.counts(entry.text))
}

/// The record's own link. A thumbnail's address is none.
pub fn of<'a>(record: &'a Record, profile: &Profile) -> Option<&'a str> {
    let links = entries(record, profile).into_iter().filter(|entry| is_link(entry, profile));
    links.map(|entry| entry.text).find(|text| !url::is_thumbnail(text))
}

/// Whether these values must wait for a link before harvesters get them.
pub fn is_awaited(record: &Record, profile: &Profile) -> bool {
    // A hub's URL pattern would lead to an item that is not there yet.
    (profile.not_online && of(record, profile).is_none()) || is_missed(record, profile)
}

/// Whether the hub needs a link, and would get none with these values.
pub fn is_missed(record: &Record, profile: &Profile) -> bool {
    is_needed(profile) && at_the_hub(record, profile).is_none()
}

/// The link that the hub would have for these values, even if only by its own URL pattern.
pub fn at_the_hub(record: &Record, profile: &Profile) -> Option<String> {
    let harvested = with_supplied_values(record, profile);
    let link = entries(&harvested, profile).into_iter().find(|entry| is_link(entry, profile) && leaves(entry, profile));
    link.map(|entry| entry.text.into())
}

/// What a hub would fetch for these values: the record's link, and each thumbnail with `true`.
pub fn to_fetch(record: &Record, profile: &Profile) -> Vec<(String, bool)> {
    let harvested = with_supplied_values(record, profile);
    let is_thumbnail = |entry: &Entry| match entry.field.map(|at| profile.fields[at].kind()) {
        Some(Kind::Thumbnail) => true,
        Some(Kind::Identifier) => url::is_thumbnail(entry.text),
        _ => entry.value.key == Key::Term(Term::Thumbnail),
    };
    let placed = entries(&harvested, profile);
    let links = placed.iter().filter(|entry| is_thumbnail(entry) || is_link(entry, profile));
    let links = links.map(|entry| (without_final_semicolon(entry.text).to_owned(), is_thumbnail(entry)));
    links.filter(|(link, _)| url::is_url(link)).collect()
}

fn value(text: &str, profile: &Profile) -> Value {
    field(profile).map_or_else(|| Value::new(Term::Identifier, text), |field| field.value(text))
}

/// Where items are not online yet, a record is judged as it will be once it has its link, which is then its last value.
pub(crate) fn with_stand_in<'a>(record: &'a Record, profile: &Profile) -> Cow<'a, Record> {
    let mut judged = Cow::Borrowed(record);
    // One that is written wrongly has findings of its own.
    let has_any = || record.texts(Term::Identifier).any(|text| url::looks_like_url(text) && !url::is_file(text));
    if profile.not_online && of(record, profile).is_none() && !has_any() {
        judged.to_mut().values.push(value(STAND_IN, profile));
    }
    judged
}

/// The record with this link. Where the hub takes one identifier only, the others are kept as local values.
pub fn added(record: &Record, link: &str, profile: &Profile) -> Record {
    let mut linked = record.clone();
    let takes_only_link = field(profile).is_some_and(|field| {
        field.takes.is_none() && matches!(field.repeatable, Repeatable::No | Repeatable::FirstOnly)
    });
    if takes_only_link {
        for other in linked.values.iter_mut().filter(|value| value.key == Key::Term(Term::Identifier)) {
            *other = Value::new(Key::Local("Other identifier".into()), other.text.clone());
        }
    }
    linked.add(value(link, profile));
    linked
}
