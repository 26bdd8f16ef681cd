//! The rules, one to a file. To add one, write its file and name it in the two lists below.

mod scope;
#[cfg(test)]
pub(crate) mod testing;

mod closed_list;
mod collection_only;
mod control_character;
mod coordinates;
mod coordinates_order;
mod date_ambiguous;
mod date_as_place;
mod date_form;
mod date_future;
mod date_level_2;
mod date_syntax;
mod dcmi_type;
mod description_transcript;
mod description_url;
mod duplicate_url;
mod duplicate_value;
mod escaped_entity;
mod extent_units;
mod file_size_unit;
mod html_markup;
mod identifier_characters;
mod identifier_dropped;
mod image_refinement;
mod language_code;
mod language_form;
mod media_type;
mod media_type_unregistered;
mod misplaced_media_type;
mod missing_field;
mod mojibake;
mod name_dates;
mod name_honorific;
mod name_initial;
mod name_order;
mod name_role;
mod period_date;
mod pipe_separator;
mod place_hierarchy;
mod placeholder;
mod publisher_role;
mod record_url;
mod relation_ark;
mod relation_uri;
mod repeated_field;
mod rights_contact_only;
mod rights_contradiction;
mod rights_pair;
mod rights_repetition;
mod rights_statement;
mod rights_uri;
mod rights_uri_in_text;
mod rights_url_only;
mod role_form;
mod role_missing;
mod running_time;
mod several_urls;
mod stray_separator;
mod stray_space;
mod subdivision_spacing;
mod subject_subdivision;
mod thumbnail_format;
mod title_brackets;
mod title_length;
mod title_uninformative;
mod type_dropped;
mod type_spelling;
pub(crate) mod unused_term;
mod uri_as_heading;
mod url_syntax;

use serde::{Deserialize, Deserializer, Serialize};

pub(crate) use scope::{Item, Report, Scope};
pub(crate) use unused_term::RULE as UNUSED_TERM;

use crate::finding::Severity;
use crate::profile::{Field, Kind};
use crate::record::{Key, Record, Value};

/// In the order that they run. A value gets a finding from only the first `Check::Value` rule that objects to it.
pub static ALL: &[&Rule] = &[
    &html_markup::RULE,
    &escaped_entity::RULE,
    &mojibake::RULE,
    &control_character::RULE,
    &stray_space::RULE,
    &stray_separator::RULE,
    &placeholder::RULE,
    &pipe_separator::RULE,
    &closed_list::RULE,
    &date_level_2::RULE,
    &date_syntax::RULE,
    &date_form::RULE,
    &date_ambiguous::RULE,
    &date_future::RULE,
    &period_date::RULE,
    &rights_uri::RULE,
    &rights_uri_in_text::RULE,
    &name_role::RULE,
    &role_form::RULE,
    &name_dates::RULE,
    &name_honorific::RULE,
    &name_order::RULE,
    &name_initial::RULE,
    &role_missing::RULE,
    &publisher_role::RULE,
    &coordinates::RULE,
    &date_as_place::RULE,
    &place_hierarchy::RULE,
    &misplaced_media_type::RULE,
    &type_spelling::RULE,
    &collection_only::RULE,
    &media_type::RULE,
    &media_type_unregistered::RULE,
    &running_time::RULE,
    &extent_units::RULE,
    &file_size_unit::RULE,
    &language_code::RULE,
    &language_form::RULE,
    &title_uninformative::RULE,
    &title_brackets::RULE,
    &title_length::RULE,
    &description_url::RULE,
    &description_transcript::RULE,
    &subdivision_spacing::RULE,
    &subject_subdivision::RULE,
    &url_syntax::RULE,
    &identifier_characters::RULE,
    &thumbnail_format::RULE,
    &relation_uri::RULE,
    &missing_field::RULE,
    &repeated_field::RULE,
    &duplicate_value::RULE,
    &duplicate_url::RULE,
    &rights_pair::RULE,
    &rights_statement::RULE,
    &rights_contradiction::RULE,
    &rights_repetition::RULE,
    &rights_contact_only::RULE,
    &rights_url_only::RULE,
    &coordinates_order::RULE,
    &dcmi_type::RULE,
    &image_refinement::RULE,
    &type_dropped::RULE,
    &uri_as_heading::RULE,
    &record_url::RULE,
    &several_urls::RULE,
    &identifier_dropped::RULE,
    &relation_ark::RULE,
    &unused_term::RULE,
];

#[derive(Debug)]
pub struct Rule {
    /// Stable: profiles, scripts and stored waivers refer to it.
    pub name: &'static str,
    pub title: &'static str,
    pub explanation: &'static str,
    pub example: Example,
    /// Its severity under a profile that does not mention it; `None` is off.
    pub default: Option<Severity>,
    pub(crate) check: Check,
}

/// Values written as `term: text`, with ` ¶ ` between them.
#[derive(Debug)]
pub struct Example {
    pub profile: &'static str,
    pub bad: &'static str,
    pub good: &'static str,
}

type ItemCheck = fn(&Scope, &Item) -> Option<Report>;

/// An empty list of kinds means every kind.
#[derive(Debug)]
pub(crate) enum Check {
    /// Each value as typed, before lists are split.
    Whole(ItemCheck),
    /// Each item that could hold markup or damage.
    Text(ItemCheck),
    /// What each item says.
    Value(&'static [Kind], ItemCheck),
    /// A field's items together, even where there are none.
    Field(&'static [Kind], fn(&Scope) -> Vec<Report>),
    /// Values that no field takes.
    Elsewhere,
}

impl Rule {
    /// Whether it is about particular kinds of field, rather than any text.
    pub fn is_for_some_kinds(&self) -> bool {
        matches!(self.check, Check::Value([_, ..], _) | Check::Field([_, ..], _))
    }
}

impl Check {
    pub(crate) fn suits(&self, field: &Field) -> bool {
        match self {
            Check::Whole(_) | Check::Text(_) => true,
            Check::Value(kinds, _) | Check::Field(kinds, _) => kinds.is_empty() || kinds.contains(&field.kind()),
            Check::Elsewhere => false,
        }
    }
}

pub fn find(name: &str) -> Option<&'static Rule> {
    ALL.iter().copied().find(|rule| rule.name == name)
}

/// The record that one side of an [`Example`] writes out.
pub fn example_record(values: &str) -> Record {
    let pairs = values.split(" ¶ ").filter_map(|value| value.split_once(": "));
    Record::new(pairs.filter_map(|(key, text)| Some(Value::new(Key::parse(key)?, text))).collect())
}

/// The name of a rule that exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct RuleName(pub &'static str);

impl<'de> Deserialize<'de> for RuleName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<RuleName, D::Error> {
        let name = String::deserialize(deserializer)?;
        find(&name)
            .map(|rule| RuleName(rule.name))
            .ok_or_else(|| serde::de::Error::custom(format!("there is no rule `{name}`")))
    }
}

mod prelude {
    pub(super) use super::{Check, Example, Item, Report, Rule, Scope};
    pub(super) use crate::{Key, Kind, Severity, Term, Value, text};
}
