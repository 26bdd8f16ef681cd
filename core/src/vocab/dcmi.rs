//! The DCMI Type Vocabulary.

use crate::text::near_misses;

pub struct DcmiType {
    pub name: &'static str,
    pub meaning: &'static str,
}

const fn kind(name: &'static str, meaning: &'static str) -> DcmiType {
    DcmiType { name, meaning }
}

pub const TYPES: &[DcmiType] = &[
    kind("Text", "Words for reading, scans of them included"),
    kind("Image", "Anything seen rather than read"),
    kind("StillImage", "A photograph, drawing, map or plan"),
    kind("MovingImage", "Film, video or animation"),
    kind("Sound", "Something to be heard"),
    kind("PhysicalObject", "A three-dimensional thing"),
    kind("Collection", "A group described as a whole"),
    kind("Dataset", "Structured data"),
    kind("InteractiveResource", "Something a person must operate"),
    kind("Event", "Something that took place"),
    kind("Software", "A computer program"),
    kind("Service", "A system that does something for its users"),
];

/// The term that this text names, whatever its case, spacing or final punctuation, or whose URI it is.
pub fn recognise(text: &str) -> Option<&'static str> {
    let text = text.strip_prefix("http://purl.org/dc/dcmitype/").unwrap_or(text).trim_end_matches(['.', ',', ':']);
    let letters = text.bytes().filter(|byte| !matches!(byte, b' ' | b'-' | b'_')).map(|byte| byte.to_ascii_lowercase());
    let names = TYPES.iter().map(|kind| kind.name).filter(|name| (name.len()..name.len() + 3).contains(&text.len()));
    names.into_iter().find(|name| letters.clone().eq(name.bytes().map(|byte| byte.to_ascii_lowercase())))
}

pub fn misspelt(text: &str) -> Vec<&'static str> {
    near_misses(text, TYPES.iter().map(|kind| kind.name))
}

/// The types that a genre such as `Black-and-white photographs` suggests.
pub fn for_genre(genre: &str) -> Vec<&'static str> {
    let types = super::genres::named_in(genre).into_iter().flat_map(|(genre, _)| genre.types());
    types.map(|name| if name == "StillImage" { "Image" } else { name }).collect()
}

/// `MovingImage` as `Moving Image`.
pub fn spaced(name: &str) -> String {
    let mut spaced = String::new();
    for (at, c) in name.char_indices() {
        spaced.extend((at > 0 && c.is_uppercase()).then_some(' '));
        spaced.push(c);
    }
    spaced
}

/// The one of DPLA's five types that a term becomes.
pub fn in_dpla(name: &str) -> Option<&'static str> {
    Some(match name {
        "Image" | "StillImage" => "image",
        "Text" => "text",
        "Sound" => "sound",
        "MovingImage" => "moving image",
        "PhysicalObject" => "physical object",
        _ => return None,
    })
}

pub fn uri(name: &str) -> String {
    format!("http://purl.org/dc/dcmitype/{name}")
}
