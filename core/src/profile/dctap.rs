//! A profile as a Dublin Core Tabular Application Profile.

use super::{Field, Kind, Obligation, Profile, Repeatable};
use crate::text::slug;
use crate::vocab::dcmi;

/// The header, then a row for each field.
pub fn dctap_rows(profile: &Profile) -> Vec<[String; 10]> {
    let header = [
        "shapeID",
        "shapeLabel",
        "propertyID",
        "propertyLabel",
        "mandatory",
        "repeatable",
        "valueNodeType",
        "valueConstraint",
        "valueConstraintType",
        "note",
    ];
    let row = |field: &Field| {
        let allowed: Vec<&str> = match field.kind() {
            _ if field.closed => field.terms.iter().map(String::as_str).collect(),
            Kind::Type if field.takes.is_some() => dcmi::TYPES.iter().map(|kind| kind.name).collect(),
            _ => Vec::new(),
        };
        let is_link = matches!(field.kind(), Kind::Url | Kind::Thumbnail | Kind::RightsUri);
        [
            profile.id.clone(),
            profile.name.clone(),
            field.term.map_or_else(|| format!("local:{}", slug(&field.id)), |term| term.qualified_name()),
            field.label.clone(),
            (field.obligation == Obligation::Required && field.satisfied_by.is_empty()).to_string(),
            (field.repeatable != Repeatable::No).to_string(),
            if is_link { "IRI" } else { "literal" }.into(),
            allowed.join("|"),
            if allowed.is_empty() { "" } else { "picklist" }.into(),
            format!("{}. {}", field.obligation.label(), field.definition),
        ]
    };
    [header.map(String::from)].into_iter().chain(profile.fields.iter().map(row)).collect()
}
