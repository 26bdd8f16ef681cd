//! Which of a record's values leave as Dublin Core, as what, and in what order.

use crate::profile::{Kind, Obligation, Profile};
use crate::record::{Record, Value};
use crate::term::Term;
use crate::view::{Entry, entries};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// `oai_dc`: refinements fold into their parents.
    Simple,
    /// `oai_qdc`
    Qualified,
}

#[derive(Debug)]
pub struct Element<'a> {
    pub term: Term,
    pub text: &'a str,
    pub value: &'a Value,
    /// It may be joined to its neighbours with semicolons.
    pub is_list: bool,
    pub field: Option<usize>,
    rank: (bool, usize),
}

/// Lists are split and values trimmed; nothing else is tidied.
pub fn elements<'a>(record: &'a Record, profile: &Profile, dialect: Dialect) -> Vec<Element<'a>> {
    let order = &profile.conventions.export_order;
    let element = |entry: Entry<'a>| {
        let term = term_of(&entry, profile, dialect)?;
        let listed = entry.field.and_then(|index| order.iter().position(|id| *id == profile.fields[index].id));
        let folded = entry.value.key.term() != Some(term) && (entry.refines || listed.is_none());
        let is_list = !entry.value.whole && profile.is_list(&entry.value.key) && profile.is_list(&term.into());
        Some(Element {
            term,
            text: entry.text,
            value: entry.value,
            is_list,
            field: entry.field,
            rank: (folded && listed.is_none(), listed.unwrap_or(0)),
        })
    };
    let mut elements: Vec<Element> = entries(record, profile).into_iter().filter_map(element).collect();
    if elements.iter().any(|element| element.rank != (false, 0)) {
        reorder(&mut elements);
    }
    elements
}

fn term_of(entry: &Entry, profile: &Profile, dialect: Dialect) -> Option<Term> {
    let field = entry.field.map(|index| &profile.fields[index]);
    if field.is_some_and(|field| !field.is_harvested() && field.obligation != Obligation::HubSupplied) {
        return None;
    }
    let term = match entry.value.key.term() {
        Some(Term::Thumbnail) => field.filter(|field| field.kind() == Kind::Thumbnail)?.term?,
        Some(term) => term,
        None => field?.qualified()?,
    };
    match (dialect, field) {
        // Neither container's schema has a place for schema.org.
        _ if term == Term::Thumbnail => None,
        (Dialect::Qualified, _) => Some(term),
        (Dialect::Simple, Some(field)) if field.qualified() == Some(term) => field.simple(),
        (Dialect::Simple, _) => term.element(),
    }
}

/// Sorts each term's elements among the places that they already hold: the profile's order, and folded refinements last.
fn reorder(elements: &mut Vec<Element>) {
    let mut places: Vec<usize> = (0..elements.len()).collect();
    places.sort_by_key(|place| elements[*place].term);
    elements.sort_by_key(|element| (element.term, element.rank));
    let mut placed: Vec<(usize, Element)> = places.into_iter().zip(elements.drain(..)).collect();
    placed.sort_by_key(|(place, _)| *place);
    elements.extend(placed.into_iter().map(|(_, element)| element));
}
