//! Matching a sheet's columns to a profile's fields.

use cardwright_core::profile::{Field, Takes};
use cardwright_core::text::{collapse_spaces, squash};
use cardwright_core::{Key, Obligation, Profile, Term, Value};

use super::{CONTINUED, DETAILS_HEADING, ID_HEADING, Matching, PARENT_HEADING, VERSION_HEADING, headings, unguard};
use crate::error::Cause;

#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    /// The value that each cell becomes, all but its text, and the id of the field that shows it.
    Field(Value, String),
    /// The row's identifier, which is also kept as a local field unless it is our own.
    Id,
    Parent,
    Latitude,
    Longitude,
    Details,
    Version,
    Continuation,
    Skip,
}

impl Target {
    /// The targets other than fields that a person can choose, each with its name in a matching and its label.
    pub const SPECIAL: [(Target, &str, &str); 5] = [
        (Target::Id, "@id", "The row's identifier"),
        (Target::Parent, "@parent", "The identifier of its compound object"),
        (Target::Latitude, "@latitude", "Latitude of a place"),
        (Target::Longitude, "@longitude", "Longitude of a place"),
        (Target::Skip, "@skip", "Leave this column out"),
    ];
}

#[derive(Clone, Debug)]
pub struct Column {
    pub heading: String,
    pub target: Target,
}

impl Column {
    /// What a saved matching says of it. Cardwright's own columns are not a person's to match.
    pub fn choice(&self, profile: &Profile) -> Option<String> {
        match &self.target {
            _ if [ID_HEADING, PARENT_HEADING].contains(&self.heading.as_str()) => None,
            Target::Field(value, id) if profile.field(id).is_some_and(|field| field.key() == value.key) => {
                Some(id.clone())
            }
            Target::Field(Value { key: Key::Term(term), .. }, _) => Some(term.qualified_name()),
            Target::Field(value, _) => Some(value.key.to_string()),
            target => Target::SPECIAL.iter().find(|(special, ..)| special == target).map(|(_, name, _)| (*name).into()),
        }
    }

    pub fn description(&self, profile: &Profile) -> String {
        match &self.target {
            Target::Field(value, id) => match (profile.field(id), &value.key) {
                (Some(field), key) if field.key() == *key => field.label.clone(),
                (_, Key::Term(term)) => format!("{} ({})", term.label(), term.qualified_name()),
                (_, Key::Local(name)) => format!("local field “{name}”"),
            },
            Target::Details => "languages, authorities and marks".into(),
            Target::Version => "what the record held when it was exported".into(),
            Target::Continuation => "the rest of the column before".into(),
            target => Target::SPECIAL
                .iter()
                .find(|(special, ..)| special == target)
                .map_or(String::new(), |(.., label)| label.to_lowercase()),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Layout {
    /// Such as "UTF-8, comma-separated, header in row 1".
    pub description: String,
    pub columns: Vec<Column>,
    /// The first few distinct cells of each column.
    pub samples: Vec<Vec<String>>,
    /// Cardwright wrote it, so its cells are exact and its headings are the profile's labels.
    pub is_own: bool,
}

pub(super) fn tidy(heading: &str) -> String {
    collapse_spaces(unguard(heading.trim_matches(['\u{feff}', ' ', '\u{a0}'])))
}

/// How many of a row's cells are headings that we know.
pub(super) fn known_headings(row: &[String], profile: &Profile, matching: &Matching) -> usize {
    let is_known = |heading: String| {
        matching.contains_key(&heading) || heading == ID_HEADING || by_heading(&heading, profile, false).is_some()
    };
    row.iter().take(300).filter(|cell| (1..80).contains(&cell.len()) && is_known(tidy(cell))).count()
}

pub(super) fn columns(header: &[String], profile: &Profile, matching: &Matching) -> Result<(Vec<Column>, bool), Cause> {
    let headings: Vec<String> = header.iter().map(|heading| tidy(heading)).collect();
    let squashed: Vec<String> = headings.iter().map(|heading| squash(heading)).collect();
    let find = |name: &str| squashed.iter().position(|other| other == name);
    let is_own = find("cardwrightid").is_some();
    let id = ["cardwrightid", "objectid", "id", "itemid", "recordid"].into_iter().find_map(find);
    let has_coordinates = find("latitude").is_some() && find("longitude").is_some() && !is_own;
    // CONTENTdm ends its exports with the days on which the record, not the item, was made and changed.
    let is_contentdm =
        ["oclcnumber", "contentdmfilename", "contentdmnumber"].into_iter().any(|name| find(name).is_some());
    let record_dates = squashed
        .windows(2)
        .rposition(|pair| pair == ["datecreated", "datemodified"])
        .filter(|_| is_contentdm && !is_own);
    let column = |(index, heading): (usize, &String)| {
        let heading = if heading.is_empty() { format!("Column {}", index + 1) } else { heading.clone() };
        let local = || field_target(Value::new(Key::Local(heading.clone()), ""), profile);
        let guessed = match squashed[index].as_str() {
            _ if id == Some(index) => Target::Id,
            _ if is_own && heading.eq_ignore_ascii_case(PARENT_HEADING) => Target::Parent,
            _ if is_own && heading.eq_ignore_ascii_case(DETAILS_HEADING) => Target::Details,
            _ if heading.eq_ignore_ascii_case(VERSION_HEADING) => Target::Version,
            _ if is_own && heading.ends_with(CONTINUED) && index > 0 => Target::Continuation,
            _ if record_dates.is_some_and(|first| (first..first + 2).contains(&index)) => {
                field_target(Value::new(Key::Local(format!("CONTENTdm {}", heading.to_lowercase())), ""), profile)
            }
            "parentid" if !is_own => Target::Parent,
            "latitude" if has_coordinates => Target::Latitude,
            "longitude" if has_coordinates => Target::Longitude,
            _ => by_heading(&heading, profile, is_own).unwrap_or_else(local),
        };
        let mut column = Column { heading, target: guessed };
        if let Some(choice) =
            matching.get(&column.heading).filter(|choice| column.choice(profile).is_some_and(|guess| guess != **choice))
        {
            column.target = chosen(choice, profile)?;
        }
        Ok(column)
    };
    Ok((headings.iter().enumerate().map(column).collect::<Result<_, Cause>>()?, is_own))
}

/// Whether a matching may say this under this profile; one that was remembered under another may not.
pub fn is_choice(choice: &str, profile: &Profile) -> bool {
    chosen(choice, profile).is_ok()
}

fn chosen(choice: &str, profile: &Profile) -> Result<Target, Cause> {
    let special = Target::SPECIAL.into_iter().find(|(_, name, _)| *name == choice).map(|(target, ..)| target);
    let field = || profile.field(choice).map(|field| Target::Field(field.value(""), field.id.clone()));
    let key = || Key::parse(choice).map(|key| field_target(Value::new(key, ""), profile));
    special.or_else(field).or_else(key).ok_or_else(|| Cause::UnknownField(choice.into()))
}

fn field_target(value: Value, profile: &Profile) -> Target {
    let probe = cardwright_core::Record::new(vec![Value { text: "x".into(), ..value.clone() }]);
    let id = cardwright_core::view::field_ids(&probe, profile).pop().unwrap_or_default();
    // A local field is filed under the profile's spelling of its name.
    let key = profile.field(&id).filter(|field| field.local.is_some()).map_or(value.key.clone(), Field::key);
    Target::Field(Value { key, ..value }, id)
}

pub(crate) fn by_heading(heading: &str, profile: &Profile, is_own: bool) -> Option<Target> {
    if let Some(key) = Key::parse(heading).filter(|_| heading.starts_with("local:")) {
        return Some(field_target(Value::new(key, ""), profile));
    }
    let squashed = squash(heading);
    let named = |name: &String| !squashed.is_empty() && squash(name) == squashed;
    let fields = || {
        profile
            .fields
            .iter()
            .filter(|field| is_own || field.obligation != Obligation::HubSupplied || field.term.is_some())
    };
    let labelled = fields().find(|field| field.label == heading).or_else(|| fields().find(|field| named(&field.label)));
    // In other people's sheets "Format" is Dublin Core's, whatever the profile calls by that name.
    let is_element = !is_own && Term::from_name(&squashed).is_some_and(Term::is_element);
    let field = match labelled.filter(|_| !is_element) {
        Some(field) => field,
        None => match headings::read(heading) {
            Some(value) => return Some(field_target(value, profile)),
            None => fields().find(|field| {
                field.aliases.iter().chain(&field.contentdm).chain(&field.local).chain([&field.id]).any(named)
            })?,
        },
    };
    // Where the form of a value tells fields apart, it knows better than a heading does.
    let is_pinned = is_own || matches!(field.takes, Some(Takes::Entered | Takes::RecordUrl | Takes::Thumbnail));
    let value = field.value("");
    Some(Target::Field(Value { field: is_pinned.then(|| field.id.clone()), ..value }, field.id.clone()))
}
