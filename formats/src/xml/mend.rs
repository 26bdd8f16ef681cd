//! Reading a repository's reply that is not well-formed, at the cost of only the records that cannot be mended.

use std::ops::{ControlFlow, Range};

use cardwright_core::text::counted;

use super::{Envelope, Matcher, read_matching};
use crate::error::{Position, ReadError};
use crate::read::Item;

fn is_legal(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// What to write for the `&` that starts this text and how much of the text that replaces, unless it is sound.
fn mended_reference(text: &str) -> Option<(String, usize)> {
    let name = text[1..].bytes().take(33).position(|byte| byte == b';').and_then(|end| text.get(1..=end));
    let Some(name) = name.filter(|name| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'#')) else {
        return Some(("&amp;".into(), 1));
    };
    let number =
        name.strip_prefix("#x").map(|hex| u32::from_str_radix(hex, 16)).or(name.strip_prefix('#').map(str::parse));
    let whole = &text[..name.len() + 2];
    match number {
        Some(Ok(code)) if char::from_u32(code).is_some_and(is_legal) => None,
        Some(Ok(_)) => Some((String::new(), whole.len())),
        None if matches!(name, "amp" | "lt" | "gt" | "quot" | "apos") => None,
        _ => {
            Some((cardwright_core::xml::escape(&cardwright_core::syntax::markup::decode_entities(whole)), whole.len()))
        }
    }
}

/// The text made well-formed in its characters and entities, and where in it something was mended.
fn mended(bytes: &[u8]) -> (String, Vec<usize>) {
    let (mut out, mut places, mut in_cdata) = (String::with_capacity(bytes.len()), Vec::new(), false);
    for chunk in bytes.utf8_chunks() {
        let mut rest = chunk.valid();
        while let Some(c) = rest.chars().next() {
            in_cdata = (in_cdata || rest.starts_with("<![CDATA[")) && !rest.starts_with("]]>");
            let mending = match c {
                '&' if !in_cdata => mended_reference(rest),
                c if !is_legal(c) => Some((if c == '\u{b}' { "\n".into() } else { String::new() }, c.len_utf8())),
                _ => None,
            };
            places.extend(mending.as_ref().map(|_| out.len()));
            let (text, length) =
                mending.as_ref().map_or((&rest[..c.len_utf8()], c.len_utf8()), |(text, length)| (text, *length));
            out.push_str(text);
            rest = &rest[length..];
        }
        if !chunk.invalid().is_empty() {
            places.push(out.len());
            // A stray byte is nearly always a Windows letter. The start of a longer character has lost its end.
            let is_cut = chunk.invalid().len() > 1;
            out.push_str(&if is_cut {
                "\u{fffd}".into()
            } else {
                encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
            });
        }
    }
    (out, places)
}

/// Where each of an OAI-PMH list's records stands. A record starts at the tag before its header.
fn record_spans(text: &str) -> Vec<Range<usize>> {
    let opens = |at: usize, name: &str| {
        let tag = text[at + 1..].split(['>', ' ', '\n', '\r', '\t']).next().unwrap_or_default();
        !tag.starts_with('/') && tag.rsplit(':').next() == Some(name)
    };
    let tags: Vec<usize> = text.match_indices('<').map(|(at, _)| at).collect();
    let starts: Vec<usize> = tags
        .windows(2)
        .filter(|pair| opens(pair[0], "record") && opens(pair[1], "header"))
        .map(|pair| pair[0])
        .collect();
    let last_end = text.rfind("record>").filter(|end| starts.last().is_some_and(|start| start < end));
    let ends = starts.iter().skip(1).copied().chain(last_end.map(|end| end + "record>".len()));
    starts.iter().zip(ends).map(|(start, end)| *start..end).collect()
}

fn identifier(record: &str) -> String {
    let named = record.split_once("identifier>").and_then(|(_, rest)| rest.split('<').next());
    named.map_or("a record".into(), |id| format!("the record {}", cardwright_core::text::shorten(id.trim(), 200)))
}

fn collect(bytes: &[u8], matcher: Matcher) -> Result<(Envelope, Vec<Item>), ReadError> {
    let mut items = Vec::new();
    let envelope = read_matching(bytes, matcher, &mut |item| {
        items.push(item);
        ControlFlow::Continue(())
    })?;
    Ok((envelope, items))
}

/// A whole reply. Fails only where the fault is outside every record, as when the reply was cut short.
pub fn read_reply(bytes: &[u8], matcher: Matcher) -> Result<(Envelope, Vec<Item>), ReadError> {
    let fault = match collect(bytes, matcher) {
        Err(fault) => fault,
        sound => return sound,
    };
    let encoding = super::encoding_of(&bytes[..bytes.len().min(200)])?;
    let decoded = (encoding != encoding_rs::UTF_8).then(|| encoding.decode(bytes).0.into_owned());
    let (text, places) = mended(decoded.as_ref().map_or(bytes, |text| text.as_bytes()));
    // Without its declaration, it is read as the UTF-8 that it now is.
    let start =
        text.find("?>").filter(|_| text.trim_start_matches('\u{feff}').starts_with("<?xml")).map_or(0, |end| end + 2);
    let spans = record_spans(&text);
    let remarks = spans.iter().filter_map(|span| {
        let count = places.partition_point(|at| *at < span.end) - places.partition_point(|at| *at < span.start);
        let said =
            format!("{} had {}, now fixed", identifier(&text[span.clone()]), counted(count as i64, "bad character"));
        (count > 0).then_some(Item::Remark(Position::Whole, said))
    });
    let remarks: Vec<Item> = remarks.collect();
    if let Ok((envelope, items)) = collect(&text.as_bytes()[start..], matcher) {
        return Ok((envelope, remarks.into_iter().chain(items).collect()));
    }
    let Some((first, last)) = spans.first().zip(spans.last()).filter(|(first, _)| first.start >= start) else {
        return Err(fault);
    };
    let (head, tail) = (&text[start..first.start], &text[last.end..]);
    let (envelope, mut items) = collect([head, tail].concat().as_bytes(), matcher).map_err(|_| fault)?;
    items.extend(remarks);
    for record in spans.iter().map(|span| &text[span.clone()]) {
        match collect([head, record, tail].concat().as_bytes(), matcher) {
            Ok((_, own)) => items.extend(own),
            Err(error) => {
                items.push(Item::Unreadable(Position::Whole, format!("{}: {}", identifier(record), error.cause)))
            }
        }
    }
    Ok((envelope, items))
}
