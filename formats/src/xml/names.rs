//! What an element inside a record means.

use cardwright_core::{Key, Term, Value};

use super::events::Element;
use crate::error::Cause;
use crate::sheet::headings;

pub(super) fn is_container(name: &str) -> bool {
    name.eq_ignore_ascii_case("dc") || name.eq_ignore_ascii_case("qualifieddc")
}

pub(super) fn is_dublin_core(element: &Element) -> bool {
    match element.namespace {
        Some(namespace) => namespace.contains("purl.org/dc/elements") || namespace.contains("purl.org/dc/terms"),
        // Files cut out of a larger one keep the prefix and lose its declaration.
        None => element.tag.name().prefix().is_some_and(|prefix| matches!(prefix.into_inner(), "dc" | "dcterms")),
    }
}

pub(super) fn key(element: &Element) -> Key {
    let name = element.name;
    let term = match element.namespace {
        Some("http://purl.org/dc/elements/1.1/") => Term::from_name(name).or_else(|| Term::from_dotted(name)),
        _ if is_dublin_core(element) => {
            Term::from_dotted(name).or(name.eq_ignore_ascii_case("RightsStatement").then_some(Term::Rights))
        }
        Some(namespace) if namespace.contains("europeana.eu/schemas/edm") || namespace.contains("schema.org") => {
            match name {
                "isShownAt" => Some(Term::Identifier),
                "preview" | "object" | "thumbnail" | "thumbnailUrl" => Some(Term::Thumbnail),
                "rights" => Some(Term::Rights),
                "hasType" | "genre" => Some(Term::Type),
                _ => None,
            }
        }
        _ if element.tag.name().prefix().is_none() => {
            return headings::plain(name).unwrap_or_else(|| Key::Local(name.into()));
        }
        _ => None,
    };
    term.map_or_else(|| Key::Local(element.tag.name().into_inner().into()), Key::Term)
}

/// A value with all but its text.
pub(super) fn value(element: &Element) -> Result<Value, Cause> {
    let mut value = Value::new(key(element), "");
    if element.tag.attributes_raw().is_empty() {
        return Ok(value);
    }
    if let Some(Err(error)) = element.tag.attributes().find(Result::is_err) {
        return Err(Cause::Xml(error.to_string()));
    }
    value.language = element.attribute("lang")?;
    value.uri = element.attribute("resource")?.or(element.attribute("valueURI")?);
    let scheme = element.attribute("type")?.and_then(|scheme| Some(scheme.rsplit(':').next()?.to_ascii_lowercase()));
    value.vocabulary = scheme.filter(|scheme| ["lcsh", "mesh", "tgn"].contains(&scheme.as_str()));
    Ok(value)
}
