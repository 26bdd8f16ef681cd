//! HTML inside values.

use std::borrow::Cow;

use crate::text::{ends_entity, is_one_of};

const INLINE: &[&str] = &[
    "a", "abbr", "b", "big", "cite", "code", "del", "em", "font", "i", "ins", "italic", "mark", "q", "s", "small",
    "span", "strike", "strong", "sub", "sup", "tt", "u",
];
const BLOCK: &[&str] = &[
    "blockquote",
    "body",
    "br",
    "center",
    "dd",
    "div",
    "dl",
    "dt",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "hr",
    "html",
    "iframe",
    "img",
    "li",
    "ol",
    "p",
    "pre",
    "script",
    "style",
    "svg",
    "table",
    "tbody",
    "td",
    "th",
    "tr",
    "ul",
];

/// The length of the tag that starts this text, and whether it breaks the line. `x < 3` and `<1920>` are no tags.
fn tag_at(text: &str) -> Option<(usize, bool)> {
    let inner = text.strip_prefix("</").or(text.strip_prefix('<'))?;
    let name = &inner[..inner.bytes().take(12).take_while(u8::is_ascii_alphanumeric).count()];
    let block = is_one_of(name, BLOCK);
    if !block && !is_one_of(name, INLINE) {
        return None;
    }
    let rest = &inner[name.len()..];
    let end = rest.bytes().take(2000).position(|byte| matches!(byte, b'>' | b'<'))?;
    let attributes = &rest[..end];
    let plausible = matches!(attributes.trim(), "" | "/")
        || (attributes.starts_with(char::is_whitespace) && attributes.contains('='));
    (plausible && rest[end..].starts_with('>')).then_some((text.len() - rest.len() + end + 1, block))
}

pub fn has_tags(text: &str) -> bool {
    memchr::memchr_iter(b'<', text.as_bytes()).any(|at| tag_at(&text[at..]).is_some())
}

/// Whether the tags hold more than emphasis, so that stripping them could lose something.
pub fn has_meaningful_tags(text: &str) -> bool {
    let lower = text.to_ascii_lowercase();
    let by_name = [
        "<sub", "<sup", "<script", "<style", "<table", "<strike", "<s>", "<s ", "<del", "<ins", "<q>", "<ol", "<img",
        "<svg",
    ];
    let by_attribute = ["href", "src=", "title=", "line-through", "display:", "vertical-align"];
    // `A. <B> Smith` has no closing tag, and may be no HTML at all.
    let is_unpaired = |name: &&str| lower.contains(&format!("<{name}>")) && !lower.contains(&format!("</{name}>"));
    crate::text::contains_any(&lower, &by_name)
        || crate::text::contains_any(&lower, &by_attribute)
        || INLINE.iter().any(is_unpaired)
}

/// Plain text in which paragraphs and line breaks stay.
pub fn into_lines(text: &str) -> String {
    let mut lines = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find('<') {
        let (length, breaks_line) = tag_at(&rest[at..]).unwrap_or((1, false));
        let (before, tag, after) = (&rest[..at], &rest[at..at + length], &rest[at + length..]);
        lines.push_str(before);
        rest = after;
        if !breaks_line {
            lines.push_str(tag);
            continue;
        }
        lines.truncate(lines.trim_end_matches(' ').len());
        rest = rest.trim_start_matches(' ');
        let is_br = tag.get(..3).is_some_and(|name| name.eq_ignore_ascii_case("<br"));
        if !rest.starts_with(['\n', '\r']) && (is_br || !lines.ends_with('\n')) {
            lines.push('\n');
        }
    }
    strip_tags(&(lines + rest)).trim().to_owned()
}

pub fn strip_tags(text: &str) -> Cow<'_, str> {
    let mut current = Cow::Borrowed(text);
    // Stripping can join the halves of another tag.
    for _ in 0..8 {
        if !has_tags(&current) {
            break;
        }
        let mut plain = String::with_capacity(current.len());
        let mut rest = &*current;
        while let Some(at) = rest.find('<') {
            plain.push_str(&rest[..at]);
            let Some((length, breaks_line)) = tag_at(&rest[at..]) else {
                plain.push('<');
                rest = &rest[at + 1..];
                continue;
            };
            rest = &rest[at + length..];
            // The text's own spacing stays. Only what stood on both sides of a tag is not doubled.
            if plain.is_empty() || plain.ends_with(char::is_whitespace) {
                rest = rest.trim_start_matches(' ');
            } else if breaks_line && !rest.starts_with(char::is_whitespace) {
                plain.push(' ');
            }
        }
        plain.push_str(rest);
        current = plain.trim().to_owned().into();
    }
    current
}

/// The stretches of plain text between line breaks, paragraphs and the like.
pub fn blocks(text: &str) -> Vec<String> {
    let (mut blocks, mut start) = (Vec::new(), 0);
    for (at, _) in text.match_indices('<') {
        if let Some((length, true)) = tag_at(&text[at..]).filter(|_| at >= start) {
            blocks.push(&text[start..at]);
            start = at + length;
        }
    }
    blocks.push(&text[start..]);
    blocks.into_iter().map(|block| strip_tags(block).trim().to_owned()).filter(|block| !block.is_empty()).collect()
}

pub fn has_entities(text: &str) -> bool {
    memchr::memchr_iter(b';', text.as_bytes()).any(|at| ends_entity(text, at))
}

/// Decodes entities however many times they were escaped.
pub fn decode_entities(text: &str) -> String {
    let mut current = text.to_owned();
    for _ in 0..8 {
        match html_escape::decode_html_entities(&current) {
            Cow::Owned(decoded) if decoded != current => current = decoded,
            _ => break,
        }
    }
    current
}
