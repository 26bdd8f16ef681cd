//! A collection's own changes to its profile.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Definition, Field, Obligation, Profile};
use crate::Term;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Tailoring {
    pub added: Vec<Field>,
    pub changes: BTreeMap<String, FieldChange>,
    pub order: Vec<String>,
    /// From the collection's own type terms to DCMI types.
    pub type_map: BTreeMap<String, String>,
    /// Send creators to MARC 100 and 110 in place of 720.
    pub main_entry: bool,
    pub silenced: Vec<Silence>,
    /// Terms that no field of the profile takes, and that are not harvested.
    pub kept_back: Vec<Term>,
    /// The items have no public address yet, so a missing link is no error, and approved records wait for one.
    pub not_online: bool,
    /// Not chosen, but learnt from the records.
    pub neighbours: crate::Neighbours,
}

/// A rule's warnings and notes, turned off for one field or all. Errors are never silenced.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Silence {
    pub rule: String,
    pub field: Option<String>,
    pub reason: String,
    pub by: String,
}

impl Silence {
    pub fn covers(&self, finding: &crate::Finding) -> bool {
        finding.severity < crate::Severity::Error
            && self.rule == finding.rule
            && self.field.as_ref().is_none_or(|field| *field == finding.field)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FieldChange {
    pub label: Option<String>,
    /// Only ever raises the profile's own.
    pub obligation: Option<Obligation>,
    pub harvested: Option<bool>,
    /// The name of one of the installation's lists.
    pub list: Option<String>,
    pub closed: bool,
    pub common: Vec<String>,
    pub pattern: Option<String>,
    pub nickname: Option<String>,
    pub marc_prefix: Option<String>,
    pub marc_suffix: Option<String>,
    /// An empty text takes away the profile's, here and for the pattern.
    pub note: Option<String>,
    /// In place of the guideline's.
    pub examples: Vec<String>,
    pub always_show: Option<bool>,
    pub must_match: Option<String>,
    pub must_match_message: Option<String>,
}

impl Profile {
    /// This profile as one collection uses it. `lists` gives the terms of a local list.
    pub fn tailored(&self, tailoring: &Tailoring, lists: &dyn Fn(&str) -> Vec<String>) -> Profile {
        let mut definition = Definition::clone(self);
        for added in tailoring.added.iter().filter(|added| self.field(&added.id).is_none()) {
            // A field for one vocabulary goes to the hub the way its term's ordinary field does.
            let sibling = self
                .fields
                .iter()
                .rposition(|field| field.term.is_some() && field.term == added.term && field.takes.is_none());
            let mut field = Field { is_own: true, ..added.clone() };
            if let Some(sibling) = sibling.map(|index| &self.fields[index]) {
                (field.marc, field.steps) = (sibling.marc.clone(), sibling.steps.clone());
                (field.dpla, field.primo, field.feed) =
                    (sibling.dpla.clone(), sibling.primo.clone(), sibling.feed.clone());
                let fills = |other: &&mut Field| other.id == sibling.id && other.kind() != super::Kind::Type;
                definition.fields.iter_mut().filter(fills).for_each(|other| other.satisfied_by.push(field.id.clone()));
            }
            definition.fields.push(field);
        }
        for field in &mut definition.fields {
            // A saved profile names its list, which may have grown since.
            let mut later = field.local_list.as_deref().map(lists).unwrap_or_default();
            later.retain(|term| !field.terms.contains(term));
            field.terms.extend(later);
            if let Some(change) = tailoring.changes.get(&field.id) {
                change.apply(field, self, lists);
            }
        }
        if !tailoring.order.is_empty() {
            definition.order.clone_from(&tailoring.order);
        }
        if definition.harvest.maps_types {
            definition.harvest.type_map.extend(tailoring.type_map.clone());
        }
        definition.harvest.main_entry |= tailoring.main_entry;
        definition.kept_back.extend(&tailoring.kept_back);
        definition.not_online = tailoring.not_online;
        definition.silenced.clone_from(&tailoring.silenced);
        definition.neighbours.clone_from(&tailoring.neighbours);
        Profile { judge: self.judge.clone(), knowledge: self.knowledge.clone(), ..definition.into() }
    }

    /// This profile lent to a collection of another: what that one keeps at home stays at home.
    pub fn without_what_is_withheld_by(&self, own: &Profile) -> Profile {
        Profile { borrower: Some(own.clone().into()), judge: own.judge.clone(), ..self.clone() }
    }
}

impl FieldChange {
    fn apply(&self, field: &mut Field, profile: &Profile, lists: &dyn Fn(&str) -> Vec<String>) {
        if let Some(label) = &self.label {
            field.aliases.push(std::mem::replace(&mut field.label, label.clone()));
        }
        let supplied = field.obligation == Obligation::HubSupplied;
        if let Some(obligation) = self.obligation.filter(|raised| *raised > field.obligation && !supplied) {
            (field.obligation, field.status) = (obligation, None);
        }
        field.nickname = self.nickname.clone().or(field.nickname.take());
        field.harvested = self.harvested.or(field.harvested);
        field.always_show = self.always_show.unwrap_or(field.always_show);
        for (own, changed) in [
            (&mut field.note, &self.note),
            (&mut field.must_match, &self.must_match),
            (&mut field.must_match_message, &self.must_match_message),
        ] {
            *own = changed.clone().or(own.take()).filter(|text| !text.is_empty());
        }
        if !self.examples.is_empty() {
            field.examples.clone_from(&self.examples);
        }
        if let Some(name) = &self.list {
            field.terms.extend(lists(name));
            field.local_list = Some(name.clone());
            field.closed |= self.closed;
        }
        if supplied || profile.harvest.common.contains(&field.id) {
            field.common.clone_from(&self.common);
        }
        if profile.harvest.patterns.contains(&field.id) {
            field.pattern.clone_from(&self.pattern);
        }
        for target in &mut field.marc {
            target.prefix = self.marc_prefix.clone().or(target.prefix.take());
            target.suffix = self.marc_suffix.clone().or(target.suffix.take());
        }
    }
}
