//! Words that stand where a value is not known.

const PLACEHOLDERS: &[&str] = &[
    "unknown",
    "unk",
    "nd",
    "undated",
    "nodate",
    "notdated",
    "sn",
    "sl",
    "na",
    "none",
    "null",
    "notapplicable",
    "notavailable",
    "notknown",
    "tbd",
    "dateunknown",
    "unknowndate",
    "authorunknown",
    "unknownauthor",
    "creatorunknown",
    "unknowncreator",
    "photographerunknown",
    "unknownphotographer",
    "unknownartist",
    "unidentified",
    "publishernotidentified",
    "placeunknown",
    "unknownplace",
    "unknownlocation",
    "locationunknown",
];

pub fn is_placeholder(text: &str) -> bool {
    if text.len() > 28 {
        return false;
    }
    let mut letters = [0; 28];
    let mut length = 0;
    for byte in text.bytes().filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii()) {
        letters[length] = byte.to_ascii_lowercase();
        length += 1;
    }
    match &letters[..length] {
        [] => text.bytes().all(|byte| b"?-".contains(&byte)) && !text.is_empty(),
        // Bare, these are North Dakota, sodium, tin or a surname; `Na, S.` is a name too.
        b"nd" | b"sn" | b"sl" | b"na" => !text.contains(',') && (text.contains(['.', '/']) || is_lower(text)),
        letters => PLACEHOLDERS.iter().any(|known| known.as_bytes() == letters),
    }
}

fn is_lower(text: &str) -> bool {
    !text.contains(char::is_uppercase)
}
