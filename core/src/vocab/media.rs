//! Internet media types, and RDA's carrier types for physical formats.

use std::sync::LazyLock;

use super::Hint;
use crate::text::{is_one_of, near_misses};

static REGISTERED: LazyLock<Vec<&str>> = LazyLock::new(|| include_str!("../../data/media-types.txt").lines().collect());

/// The types that libraries use most, with the file extensions that people write for them.
const COMMON: &[(&str, &[&str])] = &[
    ("image/jpeg", &["jpg", "jpeg", "pjpeg"]),
    ("image/tiff", &["tif", "tiff"]),
    ("image/jp2", &["jp2", "jpeg2000", "jpeg 2000", "jpg2"]),
    ("image/png", &["png"]),
    ("image/gif", &["gif"]),
    ("application/pdf", &["pdf"]),
    ("audio/mpeg", &["mp3", "mpeg3", "mpeg"]),
    ("audio/wav", &["wav", "wave"]),
    ("audio/flac", &["flac"]),
    ("audio/mp4", &["m4a", "mp4"]),
    ("video/mp4", &["mp4", "m4v"]),
    ("video/mpeg", &["mpg", "mpeg"]),
    ("video/quicktime", &["mov"]),
    ("text/plain", &["txt"]),
    ("text/html", &["html", "htm"]),
    ("text/csv", &["csv"]),
    ("application/xml", &["xml"]),
    ("application/zip", &["zip"]),
];

/// Never registered with IANA, yet what all software uses.
const CUSTOMARY: &[&str] = &["audio/wav", "audio/aiff", "audio/webm", "video/webm", "video/avi", "audio/midi"];

const CARRIERS: &str = "aperture card|audio belt|audio cartridge|audio cylinder|audio disc|audio roll|audio wire reel|\
    audiocassette|audiotape reel|card|computer card|computer chip cartridge|computer disc|computer disc cartridge|\
    computer tape cartridge|computer tape cassette|computer tape reel|film cartridge|film cassette|film reel|film roll|\
    filmslip|filmstrip|filmstrip cartridge|flipchart|microfiche|microfiche cassette|microfilm cartridge|\
    microfilm cassette|microfilm reel|microfilm roll|microfilm slip|microopaque|microscope slide|object|\
    online resource|overhead transparency|roll|sheet|slide|sound-track reel|stereograph card|stereograph disc|\
    video cartridge|videocassette|videodisc|videotape reel|volume";

/// `type/subtype`, registered or not.
pub fn has_form(text: &str) -> bool {
    let families = ["application", "audio", "font", "image", "message", "model", "multipart", "text", "video"];
    text.split_once('/').is_some_and(|(family, subtype)| {
        let is_token = subtype.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".+-_".contains(&byte));
        is_one_of(family, &families) && is_token && subtype.starts_with(|c: char| c.is_ascii_alphanumeric())
    })
}

pub fn is_known(text: &str) -> bool {
    let lower = text.to_ascii_lowercase();
    REGISTERED.binary_search(&lower.as_str()).is_ok() || CUSTOMARY.contains(&lower.as_str()) || lower.contains("/x-")
}

/// The types that a habit such as `image/jpg`, `PDF` or `.tif` stands for.
pub fn meant_by(text: &str) -> Vec<&'static str> {
    let (family, extension) = text.split_once('/').map_or((None, text), |(family, rest)| (Some(family), rest));
    let extension = extension.trim_matches(['.', ' ']);
    let mut meant: Vec<&str> =
        COMMON.iter().filter(|(_, known)| is_one_of(extension, known)).map(|(name, _)| *name).collect();
    match family {
        Some(family) if meant.len() > 1 => meant.retain(|name| name.starts_with(&family.trim().to_ascii_lowercase())),
        Some(family) if !family.trim().bytes().all(|byte| byte.is_ascii_alphabetic()) => meant.clear(),
        // `jpg/pdf` lists two formats.
        Some(family) if COMMON.iter().any(|(_, known)| is_one_of(family.trim(), known)) => meant.clear(),
        _ => {}
    }
    meant
}

/// Whether writing the registered type in its place drops no word, as it would from `Photograph/JPG`.
pub fn says_only(text: &str, registered: &str) -> bool {
    text.split_once('/')
        .is_none_or(|(family, _)| registered.split('/').next() == Some(&family.trim().to_ascii_lowercase()))
}

pub fn misspelt(text: &str) -> Vec<&'static str> {
    near_misses(text, COMMON.iter().map(|(name, _)| *name))
}

pub(super) fn hints(wanted: &str) -> Vec<Hint> {
    let hint = |name: &str| Hint::new(name, name, "", "Media type");
    let common = COMMON.iter().map(|(name, known)| Hint { label: format!("{name} ({})", known[0]), ..hint(name) });
    let is_rare =
        |name: &&&str| wanted.len() > 2 && name.contains(wanted) && !COMMON.iter().any(|(known, _)| known == *name);
    common.chain(carrier_hints()).chain(REGISTERED.iter().filter(is_rare).take(60).map(|name| hint(name))).collect()
}

pub(super) fn carrier_hints() -> impl Iterator<Item = Hint> {
    CARRIERS.split('|').map(|carrier| Hint::new(carrier, carrier, "", "RDA carrier type"))
}
