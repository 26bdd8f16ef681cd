//! The rules, one to a file, in a folder for each subject.

pub(crate) mod rulebook;
mod scope;
#[cfg(test)]
pub(crate) mod testing;

mod characters;
mod dates;
mod descriptions;
mod fields;
mod formats;
mod languages;
pub(crate) mod links;
mod names;
mod places;
mod rights;
pub(crate) mod software;
mod subjects;
mod titles;
mod types;
mod words;

pub use crate::profile::RuleName;
pub(crate) use fields::unused_term::{RULE as UNUSED_TERM, report as report_unused_term};
pub use rulebook::ActiveRule;
pub use scope::Circumstances;
pub(crate) use scope::{Item, Report, Scope};
pub(crate) use subjects::subdivision_spacing::RULE as SUBDIVISION_SPACING;

use crate::finding::Severity;
use crate::profile::{Field, Kind};
use crate::record::{Key, Record, Value};

/// In the order that they run. A value gets a finding from only the first `Check::Value` rule that objects to it.
pub static ALL: &[&Rule] = &[
    &characters::html_markup::RULE,
    &characters::escaped_entity::RULE,
    &characters::mojibake::RULE,
    &characters::control_character::RULE,
    &characters::stray_space::RULE,
    &characters::stray_separator::RULE,
    &fields::placeholder::RULE,
    &characters::pipe_separator::RULE,
    &fields::closed_list::RULE,
    &dates::date_level_2::RULE,
    &dates::date_syntax::RULE,
    &dates::date_form::RULE,
    &dates::date_ambiguous::RULE,
    &dates::date_future::RULE,
    &dates::date_accession::RULE,
    &dates::date_scanned::RULE,
    &dates::date_padded::RULE,
    &dates::period_date::RULE,
    &rights::rights_uri::RULE,
    &rights::rights_uri_in_text::RULE,
    &fields::wrong_field::RULE,
    &names::name_several::RULE,
    &names::name_role::RULE,
    &names::role_form::RULE,
    &names::name_dates::RULE,
    &names::name_form::RULE,
    &names::name_honorific::RULE,
    &names::name_order::RULE,
    &names::name_initial::RULE,
    &names::role_missing::RULE,
    &names::publisher_role::RULE,
    &places::coordinates::RULE,
    &places::date_as_place::RULE,
    &places::place_spelling::RULE,
    &places::place_hierarchy::RULE,
    &types::misplaced_media_type::RULE,
    &types::type_spelling::RULE,
    &types::collection_only::RULE,
    &formats::media_type::RULE,
    &formats::media_type_unregistered::RULE,
    &formats::running_time::RULE,
    &formats::extent_units::RULE,
    &formats::file_size_unit::RULE,
    &languages::language_code::RULE,
    &languages::language_form::RULE,
    &titles::title_uninformative::RULE,
    &titles::title_brackets::RULE,
    &titles::title_length::RULE,
    &titles::title_shared::RULE,
    &titles::title_capitals::RULE,
    &descriptions::description_url::RULE,
    &descriptions::description_transcript::RULE,
    &descriptions::description_repeats::RULE,
    &subjects::subdivision_form::RULE,
    &subjects::subject_list::RULE,
    &subjects::subdivision_spacing::RULE,
    &subjects::subject_subdivision::RULE,
    &links::url_syntax::RULE,
    &links::identifier_characters::RULE,
    &links::thumbnail_format::RULE,
    &links::relation_uri::RULE,
    &fields::junk_value::RULE,
    &fields::empty_record::RULE,
    &fields::missing_field::RULE,
    &fields::repeated_field::RULE,
    &fields::must_match::RULE,
    &fields::duplicate_value::RULE,
    &links::duplicate_url::RULE,
    &fields::duplicate_record::RULE,
    &dates::date_contradiction::RULE,
    &dates::date_outlier::RULE,
    &names::name_variant::RULE,
    &characters::broken_text::RULE,
    &words::spelling::RULE,
    &words::wording::RULE,
    &rights::rights_pair::RULE,
    &rights::rights_statement::RULE,
    &rights::rights_contradiction::RULE,
    &rights::rights_repetition::RULE,
    &rights::rights_contact_only::RULE,
    &rights::rights_url_only::RULE,
    &rights::license_in_words::RULE,
    &rights::rights_no_status::RULE,
    &rights::rights_by_date::RULE,
    &places::coordinates_order::RULE,
    &types::dcmi_type::RULE,
    &types::image_refinement::RULE,
    &types::type_dropped::RULE,
    &types::type_format::RULE,
    &subjects::not_in_vocabulary::RULE,
    &subjects::uri_as_heading::RULE,
    &links::record_url::RULE,
    &links::several_urls::RULE,
    &links::identifier_dropped::RULE,
    &links::relation_ark::RULE,
    &links::link_private::RULE,
    &links::link_broken::RULE,
    &fields::unused_term::RULE,
    &software::hub_opt_out::RULE,
    &software::hub_refusal::RULE,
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
    /// A field's items together, where there are several.
    Several(fn(&Scope) -> Vec<Report>),
    /// Values that no field takes, or the record as it leaves.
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
            Check::Whole(_) | Check::Text(_) | Check::Several(_) => true,
            Check::Value(kinds, _) | Check::Field(kinds, _) => kinds.is_empty() || kinds.contains(&field.kind()),
            Check::Elsewhere => false,
        }
    }
}

pub fn find(name: &str) -> Option<&'static Rule> {
    ALL.iter().copied().find(|rule| rule.name == name)
}

/// What a rule finds, in words.
pub fn title_of(name: &str) -> &str {
    find(name).map_or(name, |rule| rule.title)
}

/// The record that one side of an [`Example`] writes out.
pub fn example_record(values: &str) -> Record {
    let pairs = values.split(" ¶ ").filter_map(|value| value.split_once(": "));
    Record::new(pairs.filter_map(|(key, text)| Some(Value::new(Key::parse(key)?, text))).collect())
}

mod prelude {
    pub(super) use super::{Check, Example, Item, Report, Rule, Scope};
    pub(super) use crate::{Key, Kind, Severity, Term, Value, text};
}

#[test]
fn profiles_can_name_every_rule_and_no_other() {
    let mut names: Vec<&str> = ALL.iter().map(|rule| rule.name).collect();
    names.sort_unstable();
    assert_eq!(names, crate::profile::RULE_NAMES.split(' ').collect::<Vec<_>>());
}
