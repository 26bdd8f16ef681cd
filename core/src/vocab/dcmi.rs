//! The DCMI Type Vocabulary.

use crate::text::{fold, near_misses, words};

pub struct DcmiType {
    pub name: &'static str,
    pub meaning: &'static str,
    /// Words in a genre that point to this type.
    genres: &'static str,
}

const fn kind(name: &'static str, meaning: &'static str, genres: &'static str) -> DcmiType {
    DcmiType { name, meaning, genres }
}

pub const TYPES: &[DcmiType] = &[
    kind(
        "Text",
        "Words for reading, scans of them included",
        "text textual article book booklet letter correspondence thesis theses dissertation report newspaper \
            newsletter journal periodical manuscript diary diaries paper pamphlet brochure document minute transcript \
            monograph bulletin preprint postprint chapter magazine essay program yearbook petition music score",
    ),
    kind(
        "Image",
        "Anything seen rather than read",
        "image photo photograph picture postcard poster slide negative print drawing painting map cartographic \
            portrait transparency transparencies illustration sketch plan lithograph engraving daguerreotype",
    ),
    kind("StillImage", "A photograph, drawing, map or plan", ""),
    kind("MovingImage", "Film, video or animation", "video film movie animation motion videorecording"),
    kind("Sound", "Something to be heard", "sound audio recording oral podcast song audiotape audiocassette interview"),
    kind("PhysicalObject", "A three-dimensional thing", "object artifact artefact realia sculpture specimen textile"),
    kind("Collection", "A group described as a whole", "collection"),
    kind("Dataset", "Structured data", "data dataset spreadsheet database"),
    kind("InteractiveResource", "Something a person must operate", "website interactive game"),
    kind("Event", "Something that took place", "event performance exhibition"),
    kind("Software", "A computer program", "software"),
    kind("Service", "A system that does something for its users", ""),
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
    let folded = fold(&crate::text::shorten(genre, 100));
    let mentions = |known: &str| words(&folded).any(|word| word == known || word.strip_suffix('s') == Some(known));
    let words: Vec<&str> = words(&folded).collect();
    let begins_alike = |known: &&str| words.iter().any(|word| word.starts_with(known));
    TYPES
        .iter()
        .filter(|kind| kind.genres.split_terminator(' ').filter(begins_alike).any(mentions))
        .map(|kind| kind.name)
        .collect()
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
