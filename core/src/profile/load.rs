//! Reading profile files, with the line of any mistake.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use toml::{Table, Value};

use super::{Definition, Profile};
pub use crate::Mistake as ProfileError;

pub const DEFAULT: &str = "orbis-2.1";

macro_rules! embedded {
    ($($id:literal),*) => { &[$(($id, include_str!(concat!("../../../profiles/", $id, ".toml")))),*] };
}

/// Each built-in profile's id and file.
pub const BUILT_IN: &[(&str, &str)] = embedded!(
    "orbis-2.1",
    "orbis-2015",
    "pa-digital-1.2",
    "contentdm-3.1",
    "contentdm-photographs",
    "contentdm-archival",
    "mwdl-1.1",
    "mwdl-3.0",
    "dpla"
);

const MAX_BYTES: usize = 1 << 20;
const MAX_FIELDS: usize = 500;
const MAX_ANCESTORS: usize = 8;

pub fn built_in(id: &str) -> Option<Arc<Profile>> {
    static LOADED: [OnceLock<Option<Arc<Profile>>>; BUILT_IN.len()] = [const { OnceLock::new() }; BUILT_IN.len()];
    let index = BUILT_IN.iter().position(|(known, _)| *known == id)?;
    LOADED[index].get_or_init(|| load(BUILT_IN[index].1, &|_| None).ok().map(Arc::new)).clone()
}

/// Reads a profile. `others` gives the file of any profile, other than a built-in one, that it may extend.
pub fn load(source: &str, others: &dyn Fn(&str) -> Option<String>) -> Result<Profile, ProfileError> {
    let source = source.trim_start_matches('\u{feff}');
    let at = |(needle, cause): (String, String)| ProfileError { line: line_of(source, &needle), cause };
    let ancestors = ancestors(source, others)?;
    let mut merged = Table::new();
    for file in ancestors.iter().rev().map(String::as_str).chain([source]) {
        merged.remove("name");
        overlay(&mut merged, file.parse().map_err(|error| ProfileError::in_toml(file, &error))?);
    }
    let definition: Definition = merged.try_into().map_err(|error| ProfileError::in_toml("", &error))?;
    validate(&definition).map_err(at)?;
    Ok(definition.into())
}

/// The files that it extends, the nearest first.
fn ancestors(source: &str, others: &dyn Fn(&str) -> Option<String>) -> Result<Vec<String>, ProfileError> {
    let fault = |cause: String| ProfileError { line: line_of(source, "extends"), cause };
    let (mut files, mut next) = (Vec::new(), read_alone(source)?.extends);
    while let Some(parent) = next {
        if files.len() == MAX_ANCESTORS {
            return Err(fault("profiles extend each other in a circle, or more than 8 deep".into()));
        }
        let built_in = BUILT_IN.iter().find(|(id, _)| *id == parent).map(|(_, file)| (*file).to_owned());
        // An installation's own profile may be older than the built-in one that has its id.
        let file =
            others(&parent).or(built_in).ok_or_else(|| fault(format!("there is no profile `{parent}` to extend")))?;
        let file = file.trim_start_matches('\u{feff}');
        next = read_alone(file).map_err(|error| fault(error.cause))?.extends;
        files.push(file.to_owned());
    }
    Ok(files)
}

/// A merged table has no lines to point to.
fn read_alone(source: &str) -> Result<Definition, ProfileError> {
    if source.len() > MAX_BYTES {
        return Err(ProfileError { line: 1, cause: "the file is over the limit of 1 MB".into() });
    }
    let own: Definition = toml::from_str(source).map_err(|error| ProfileError::in_toml(source, &error))?;
    let fault = |needle: &str, cause: String| ProfileError { line: line_of(source, needle), cause };
    if own.id.is_empty() {
        return Err(fault("", "the profile needs an `id`".into()));
    }
    let mut seen = HashSet::new();
    if let Some(field) = own.fields.iter().find(|field| !seen.insert(&field.id)) {
        return Err(fault(&format!("id = \"{}\"", field.id), format!("two fields have the id `{}`", field.id)));
    }
    Ok(own)
}

fn overlay(base: &mut Table, over: Table) {
    for (key, value) in over {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(inner)), Value::Table(value)) => overlay(inner, value),
            (Some(Value::Array(fields)), Value::Array(changes)) if key == "field" => {
                for change in changes {
                    overlay_field(fields, change);
                }
            }
            (_, value) => {
                base.insert(key, value);
            }
        }
    }
}

fn overlay_field(fields: &mut Vec<Value>, change: Value) {
    let Some(field) = fields.iter_mut().find(|field| field.get("id") == change.get("id")) else {
        fields.push(change);
        return;
    };
    if let (Value::Table(field), Value::Table(change)) = (field, change) {
        // A field that is given a term is no longer local.
        if change.contains_key("term") {
            field.remove("local");
        }
        overlay(field, change);
    }
}

fn line_of(source: &str, needle: &str) -> usize {
    let tight = |text: &str| text.replace(' ', "").replace('\'', "\"");
    let needle = tight(needle);
    let lines = source
        .lines()
        .enumerate()
        .filter(|(_, line)| !needle.is_empty() && !line.starts_with('#') && tight(line).contains(&needle));
    lines.last().map_or(1, |(index, _)| index + 1)
}

/// A fault comes with text from the line that it is on.
fn validate(definition: &Definition) -> Result<(), (String, String)> {
    let id_line = |id: &str| format!("id = \"{id}\"");
    let is_id =
        |id: &str| (1..=64).contains(&id.len()) && id.bytes().all(|b| b.is_ascii_alphanumeric() || b"-._".contains(&b));
    if !is_id(&definition.id) {
        return Err((id_line(&definition.id), "an id is made of letters, digits, `-` and `.`".into()));
    }
    if definition.name.trim().is_empty() {
        return Err((id_line(&definition.id), "the profile needs a `name`".into()));
    }
    if !(1..=MAX_FIELDS).contains(&definition.fields.len()) {
        return Err((String::new(), "a profile has from 1 to 500 `[[field]]` tables".into()));
    }
    for field in &definition.fields {
        if let Some(Err(why)) = field.must_match.as_ref().map(|pattern| super::matches_whole(pattern, "")) {
            return Err((
                id_line(&field.id),
                format!("the field `{}` has a `must_match` that cannot be used: {why}", field.id),
            ));
        }
        let cause = match field {
            _ if field.id.is_empty() => {
                return Err((format!("label = \"{}\"", field.label), "a field needs an `id`".into()));
            }
            _ if !is_id(&field.id) => "has an id that is not made of letters, digits, `-` and `.`",
            _ if field.label.trim().is_empty() => "needs a `label`",
            _ if field.term.is_some() == field.local.is_some() => "needs either `term` or `local`",
            _ if field.local.as_ref().is_some_and(|name| name.trim().is_empty()) => "has an empty `local`",
            _ if field.closed && field.terms.is_empty() && field.local_list.is_none() => {
                "is `closed` but has no `terms`"
            }
            _ if !field.marc.iter().all(|target| target.is_sound()) => {
                "has a MARC target without a three-digit tag from 010, two indicators and a one-character subfield"
            }
            _ if !field.for_types.iter().all(|name| crate::vocab::dcmi::recognise(name) == Some(name)) => {
                "names no DCMI type in `for_types`"
            }
            _ => continue,
        };
        return Err((id_line(&field.id), format!("the field `{}` {cause}", field.id)));
    }
    let is_unsound = |demand: &super::Demand| demand.terms.is_empty() || demand.refusal.is_empty();
    if definition.software.demands.iter().any(is_unsound) {
        return Err(("[[software.demand]]".into(), "a demand needs `terms` and a `refusal`".into()));
    }
    let by_fields = definition.fields.iter().flat_map(|field| field.satisfied_by.iter().chain(&field.if_filled));
    let harvest = &definition.harvest;
    let mut named = by_fields
        .chain(&definition.order)
        .chain(&definition.conventions.export_order)
        .chain(&harvest.common)
        .chain(&harvest.patterns);
    match named.find(|id| definition.field(id).is_none()) {
        Some(id) => Err((format!("\"{id}\""), format!("there is no field `{id}`"))),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn built_in_profiles_have_all_their_fields() {
        for ((id, file), count) in BUILT_IN.iter().zip([14, 13, 27, 56, 58, 58, 37, 24, 23]) {
            let profile = load(file, &|_| None).unwrap_or_else(|error| panic!("{id}: {error}"));
            assert_eq!((profile.id.as_str(), profile.fields.len()), (*id, count));
            assert!(profile.fields.iter().all(|field| !field.definition.is_empty()), "{id}");
        }
    }

    #[test]
    fn a_mistake_gets_its_line_and_cause() {
        for (tail, line, cause) in [
            ("[[field]]\nid = \"date\"\nobligation = \"must\"", 6, "unknown variant `must`"),
            ("[[field]]\nid = \"date\"\nlable = \"When\"", 6, "unknown field `lable`"),
            ("[[field]]\nid = \"box\"\nlabel = \"Box\"", 5, "either `term` or `local`"),
            ("[rules]\ndate-sintax = \"note\"", 5, "no rule `date-sintax`"),
            ("[[field]]\nid = \"date\"\nmust_match = \"(\"", 5, "`must_match` that cannot be used"),
            ("order = [\"titel\"]", 4, "no field `titel`"),
            ("hub = \"open", 4, "string"),
        ] {
            let error =
                load(&format!("id = \"x\"\nname = \"X\"\nextends = \"orbis-2.1\"\n{tail}"), &|_| None).unwrap_err();
            assert!(error.line == line && error.cause.contains(cause), "{error}");
        }
        let circle = "id = \"a\"\nname = \"A\"\nextends = \"a\"";
        assert!(load(circle, &|_| Some(circle.into())).unwrap_err().cause.contains("circle"));
    }
}
