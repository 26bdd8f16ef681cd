//! Profiles: a guideline as data. A profile is a view of records, and never changes them.

mod dctap;
mod field;
mod harvest;
mod load;
mod must_match;
mod rule_choice;
mod saving;
mod software;
mod tailor;

use std::any::Any;
use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

pub use dctap::dctap_rows;
pub use field::{Field, FileFact, Kind, Obligation, Repeatable, Takes};
pub use harvest::{Condition, Harvest, MarcTarget, Route, Shape, Step, VocabularyName};
pub use load::{BUILT_IN, DEFAULT, ProfileError, built_in, load};
pub use must_match::{PatternError, matches_whole};
pub use rule_choice::{Level, RULE_NAMES, RuleName};
pub use software::{Demand, Dialect, Software, Test};
pub use tailor::{FieldChange, Silence, Tailoring};

use crate::dates;
use crate::record::Key;
use crate::term::Term;
use crate::text::squash;

#[doc(hidden)]
pub use crate::released::in_profile::*;

/// A profile as its file states it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Definition {
    pub id: String,
    pub name: String,
    pub hub: String,
    pub guideline: String,
    pub summary: String,
    pub notes: Vec<String>,
    pub extends: Option<String>,
    pub order: Vec<String>,
    pub conventions: Conventions,
    pub rules: BTreeMap<RuleName, Level>,
    pub harvest: Harvest,
    pub software: Software,
    /// Terms that have no field here, and are not harvested.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub kept_back: Vec<Term>,
    /// These three come from the collection that uses the profile.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub not_online: bool,
    pub silenced: Vec<Silence>,
    pub neighbours: crate::Neighbours,
    /// Whoever has a clock supplies it. Without it, rights are not judged by date.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub this_year: Option<i64>,
    #[serde(rename = "field")]
    pub fields: Vec<Field>,
}

/// The choices that rules and exports ask a profile about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Conventions {
    pub dates: Vec<dates::Form>,
    pub tolerated_dates: Vec<dates::Form>,
    pub edtf: dates::Spelling,
    pub languages: LanguageScheme,
    /// `Moving Image` is as right as `MovingImage`.
    pub spaced_types: bool,
    /// Names take a role, so relator terms are offered as hints.
    pub roles: bool,
    pub trailing_semicolon: bool,
    /// A joined export writes `Image;StillImage`.
    pub tight_image_types: bool,
    /// Fields that share an element are exported in this order.
    pub export_order: Vec<String>,
    pub place_form: PlaceForm,
}

impl Default for Conventions {
    fn default() -> Conventions {
        Conventions {
            dates: vec![dates::Form::W3cdtf, dates::Form::Iso8601, dates::Form::Edtf],
            tolerated_dates: Vec::new(),
            edtf: dates::Spelling::default(),
            languages: LanguageScheme::Tags,
            spaced_types: false,
            roles: false,
            trailing_semicolon: false,
            tight_image_types: false,
            export_order: Vec::new(),
            place_form: PlaceForm::Hierarchy,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LanguageScheme {
    #[serde(rename = "iso-639-2")]
    Part2,
    #[serde(rename = "iso-639-3")]
    Part3,
    /// Any ISO 639 code, or a tag such as `en-US`.
    #[serde(rename = "tags")]
    Tags,
}

/// The form in which a chosen place is offered first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PlaceForm {
    /// `Boise, Ada County, Idaho, United States`
    Hierarchy,
    /// The hierarchy, then its URI and coordinates.
    Linked,
    /// `United States--Idaho--Boise`
    Subdivided,
}

/// A definition, indexed for checking.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Definition", into = "Definition")]
pub struct Profile {
    definition: Definition,
    /// For each term, the fields that may take its values, and whether they take it only as a refinement.
    homes: Vec<(Vec<usize>, bool)>,
    /// Where this profile only lends its crosswalk: the one that decides which values leave.
    pub(crate) borrower: Option<Arc<Profile>>,
    pub(crate) judge: crate::authority::Judge,
    pub(crate) knowledge: Option<Arc<dyn crate::knowledge::Knowledge>>,
    /// Kept here for the rules, which alone know its type.
    pub(crate) rulebook: OnceLock<Arc<dyn Any + Send + Sync>>,
}

impl Deref for Profile {
    type Target = Definition;

    fn deref(&self) -> &Definition {
        &self.definition
    }
}

impl From<Profile> for Definition {
    fn from(profile: Profile) -> Definition {
        profile.definition
    }
}

impl From<Definition> for Profile {
    fn from(mut definition: Definition) -> Profile {
        // Where a collection or a profile has added a local field that its base has since gained, its own stands.
        let locals: Vec<Option<String>> =
            definition.fields.iter().map(|field| field.local.as_deref().map(squash)).collect();
        let mut is_shadowed =
            locals.iter().enumerate().map(|(at, name)| name.is_some() && locals[at + 1..].contains(name));
        definition.fields.retain(|_| is_shadowed.next() != Some(true));
        let order = std::mem::take(&mut definition.order);
        definition.fields.sort_by_key(|field| order.iter().position(|id| *id == field.id).unwrap_or(usize::MAX));
        definition.order = order;
        let homes = Term::ALL.iter().map(|term| homes_of(*term, &definition.fields)).collect();
        Profile {
            definition,
            homes,
            borrower: None,
            judge: Default::default(),
            knowledge: None,
            rulebook: OnceLock::new(),
        }
    }
}

fn homes_of(term: Term, fields: &[Field]) -> (Vec<usize>, bool) {
    let matching =
        |test: &dyn Fn(&Field) -> bool| (0..fields.len()).filter(|index| test(&fields[*index])).collect::<Vec<_>>();
    let own =
        matching(&|field| field.term == Some(term) || (term == Term::Thumbnail && field.kind() == Kind::Thumbnail));
    if !own.is_empty() {
        return (own, false);
    }
    if term.is_element() {
        // A value is in the same field whether or not that is harvested, or keeping a field back would let its values out.
        let mut by_simple_mapping = matching(&|field| {
            field.term.and_then(Term::parent) == Some(term)
                && field.term.and_then(|own| field.element_for(own)) == Some(term)
                && field.obligation != Obligation::HubSupplied
        });
        by_simple_mapping.sort_by_key(|index| fields[*index].kind() == Kind::Period);
        return (by_simple_mapping, false);
    }
    let mut inherited = term.parent().map(|parent| homes_of(parent, fields).0).unwrap_or_default();
    inherited.retain(|index| {
        !matches!((term, fields[*index].kind()), (Term::Temporal, Kind::Place) | (Term::Spatial, Kind::Period))
    });
    // A citation is never the record's link or its preview.
    if term == Term::BibliographicCitation {
        inherited.retain(|index| fields[*index].takes.is_none());
    }
    (inherited, true)
}

impl Definition {
    pub fn field(&self, id: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.id == id)
    }

    pub fn field_index(&self, id: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.id == id)
    }

    /// What is allowed in its file, but does not do what its author probably meant.
    pub fn cautions(&self) -> Vec<String> {
        let is_idle = |field: &&Field| {
            field.pattern.is_some()
                && !matches!(field.kind(), Kind::Url | Kind::Thumbnail)
                && !self.harvest.patterns.contains(&field.id)
        };
        let caution = |field: &Field| {
            format!(
                "The field `{}` has a `pattern`, which is a template for a URL and checks nothing. To check its values, use `must_match`.",
                field.id
            )
        };
        self.fields.iter().filter(is_idle).map(caution).collect()
    }

    /// The label for a field's id, or for the key of a value that no field takes.
    pub fn label(&self, id: &str) -> String {
        let by_key = || Key::parse(id).map_or_else(|| id.to_owned(), |key| key.label().to_owned());
        self.field(id).map_or_else(by_key, |field| field.label.clone())
    }
}

impl Profile {
    pub(crate) fn in_year(&self, year: i64) -> Profile {
        let mut dated = self.clone();
        dated.definition.this_year = Some(year);
        dated
    }

    pub(crate) fn homes(&self, term: Term) -> (&[usize], bool) {
        self.homes.get(term as usize).map_or((&[], false), |(fields, refines)| (fields, *refines))
    }

    pub(crate) fn local_home(&self, name: &str) -> Option<usize> {
        let is_named =
            |local: &String| local == name || (local.len().abs_diff(name.len()) < 4 && squash(local) == squash(name));
        self.fields.iter().position(|field| field.local.as_ref().is_some_and(is_named))
    }

    /// Whether `;` separates values under this key.
    pub fn is_list(&self, key: &Key) -> bool {
        let field = match key {
            Key::Term(term) => match self.homes(*term) {
                ([first, ..], false) => Some(*first),
                _ => return term.holds_lists(),
            },
            Key::Local(name) => self.local_home(name),
        };
        field.is_some_and(|index| self.fields[index].is_list())
    }

    /// The empty value that a field id, or a key, stands for.
    pub fn blank_value(&self, id: &str) -> Option<crate::Value> {
        self.field(id).map(|field| field.value("")).or_else(|| Key::parse(id).map(|key| crate::Value::new(key, "")))
    }
}
