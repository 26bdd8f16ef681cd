//! Telling links apart by their form. Nothing is ever fetched.

use crate::text::{any_byte, any_pair, contains_any, is_one_of, strip_prefix_ignoring_case};

const IMAGES: &[&str] = &["jpg", "jpeg", "png", "gif", "tif", "tiff", "jp2", "webp", "bmp", "svg"];

/// The bytes that may stand in a host name.
static IN_HOST: [bool; 256] = {
    let (mut table, mut byte) = ([true; 256], 0_u8);
    while byte.is_ascii() {
        table[byte as usize] =
            byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-' | b'_' | b':' | b'[' | b']' | b'@');
        byte += 1;
    }
    table
};

#[inline]
fn after_scheme(text: &str) -> Option<&str> {
    strip_prefix_ignoring_case(text, "http://").or_else(|| strip_prefix_ignoring_case(text, "https://"))
}

/// Of what follows the scheme, the part before any path, query or fragment.
fn authority(rest: &str) -> &str {
    &rest[..memchr::memchr3(b'/', b'?', b'#', rest.as_bytes()).unwrap_or(rest.len())]
}

/// A well-formed web address, and nothing else.
pub fn is_url(text: &str) -> bool {
    let Some(rest) = after_scheme(text) else { return false };
    let host = authority(rest);
    let host_is_sound = host.starts_with(|c: char| c.is_alphanumeric() || c == '[')
        && !host.ends_with(':')
        && host.bytes().all(|byte| IN_HOST[usize::from(byte)]);
    let has_illegal =
        any_byte(rest.as_bytes(), |b| (b <= b' ') | (b == b'<') | (b == b'>') | (b == b'"') | (b == b'\\'));
    host_is_sound && !has_illegal
}

/// Without its port. Empty for what is no web address.
pub fn host(text: &str) -> &str {
    let host = authority(after_scheme(text).unwrap_or_default()).rsplit('@').next().unwrap_or_default();
    host.rsplit_once(':').filter(|_| !host.ends_with(']')).map_or(host, |(name, _)| name)
}

/// Its host is a number, not a name.
pub fn is_to_bare_ip(text: &str) -> bool {
    let host = host(text);
    host.starts_with('[') || (!host.is_empty() && host.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'))
}

/// Meant as a web address, even if it is broken.
pub fn looks_like_url(text: &str) -> bool {
    let starts = ["http:", "https:", "http//", "https//", "htp:", "htps:", "ttp:", "ttps:", "www."];
    matches!(text.as_bytes(), [b'h' | b'H' | b't' | b'T' | b'w' | b'W', ..])
        && starts.iter().any(|start| strip_prefix_ignoring_case(text, start).is_some())
}

/// Any absolute URI: a URL, `urn:…`, `ark:/…`, `doi:…`.
pub fn is_uri(text: &str) -> bool {
    if looks_like_url(text) {
        return is_url(text);
    }
    let schemes = ["urn", "ark", "doi", "hdl", "info", "ftp", "oai", "tag"];
    let parts = text.split_once(':').filter(|_| !text.contains(char::is_whitespace));
    parts.is_some_and(|(scheme, rest)| is_one_of(scheme, &schemes) && !rest.is_empty())
}

/// The likely intent of a broken address.
pub fn repair(text: &str) -> Option<String> {
    // A link that was pasted into a box which had its start already.
    if let Some(inner) = after_scheme(text).filter(|inner| is_url(inner)) {
        return Some(inner.into());
    }
    let rest = match strip_prefix_ignoring_case(text, "www.") {
        Some(_) => text,
        None => text.trim_start_matches(|c: char| c.is_ascii_alphabetic()).trim_start_matches([':', '/', '\\', ' ']),
    };
    let scheme = if strip_prefix_ignoring_case(text, "http:").is_some() { "http" } else { "https" };
    let rest = rest.trim_end_matches([';', ',', ' ']).replace('\\', "/").replace(' ', "%20");
    Some(format!("{scheme}://{rest}")).filter(|url| is_url(url) && url != text && rest.contains('.'))
}

/// A text as it can stand in an address's path.
pub fn encoded(text: &str) -> String {
    let mut encoded = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~/:".contains(&byte) {
            encoded.push(byte.into());
        } else {
            encoded.push_str(&format!("%{byte:02X}"));
        }
    }
    encoded
}

pub fn extension(url: &str) -> &str {
    let path = &url[..memchr::memchr2(b'?', b'#', url.as_bytes()).unwrap_or(url.len())];
    memchr::memrchr(b'.', path.as_bytes()).map_or("", |dot| &path[dot + 1..])
}

pub fn is_thumbnail(url: &str) -> bool {
    is_one_of(extension(url), IMAGES) || has_thumbnail_path(url)
}

fn has_thumbnail_path(url: &str) -> bool {
    // Few links have the last two letters of "thumb", in either case.
    if !any_pair(url.as_bytes(), |m, b| (m | 0x20 == b'm') & (b | 0x20 == b'b')) {
        return false;
    }
    let lower = url.to_ascii_lowercase();
    let paths = ["/thumbnail", "thumbnail/", "getthumbnail", "/thumb/", "/thumbs/", "_thumb"];
    contains_any(&lower, &paths) || lower.ends_with("/thumb")
}

/// A link to a picture or a PDF, rather than to the page that describes it.
pub fn is_file(url: &str) -> bool {
    // Digital Commons and DSpace serve their PDFs through these paths.
    let extension = extension(url);
    is_one_of(extension, IMAGES)
        || extension.eq_ignore_ascii_case("pdf")
        || has_thumbnail_path(url)
        || contains_any(url, &["viewcontent.cgi", "/bitstream/"])
}

/// The link that a hub will take for the record's own: the first to a page, else the first of all.
pub fn record_url<'a>(identifiers: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let mut first = None;
    for url in identifiers.filter(|text| is_url(text)) {
        if !is_file(url) {
            return Some(url);
        }
        first = first.or(Some(url));
    }
    first
}

/// Each web address within running text, without the punctuation that follows it.
pub fn urls_within(text: &str) -> impl Iterator<Item = &str> {
    memchr::memmem::find_iter(text.as_bytes(), "http").filter_map(|start| {
        let rest = &text[start..];
        let end = rest.bytes().take(2048).position(|b| b <= b' ' || matches!(b, b'<' | b'>' | b'"'));
        let url = rest.get(..end.unwrap_or(rest.len().min(2048)))?.trim_end_matches(['.', ',', ';', ':', ')', ']']);
        is_url(url).then_some(url)
    })
}

/// The full link to an Archives West finding aid that this text names.
pub fn archives_west_ark(text: &str) -> Option<String> {
    let (_, rest) = text.split_once("80444/xv")?;
    let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
    (digits > 0).then(|| format!("http://archiveswest.orbiscascade.org/ark:/80444/xv{}", &rest[..digits]))
}

pub fn is_archives_west_ark(text: &str) -> bool {
    is_url(text) && text.contains("archiveswest.orbiscascade.org/ark:") && archives_west_ark(text).is_some()
}
