//! Walking a document within the limits, and naming the line of any fault.

use std::io::{self, BufRead, Read};

use cardwright_core::record::{LimitError, MAX_VALUE_BYTES};
use cardwright_core::text;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::name::{NamespaceResolver, ResolveResult};
use quick_xml::{Error, Reader};

use super::records::Builder;
use crate::error::{Cause, Position, ReadError};

const MAX_DEPTH: usize = 100;

/// A buffer that counts lines, and refuses to let one piece of markup or text grow without end.
struct Counting<R> {
    inner: R,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
    counted: usize,
    line: u64,
    since_event: usize,
}

impl<R> Counting<R> {
    fn line(&mut self) -> u64 {
        self.line += memchr::memchr_iter(b'\n', &self.buffer[self.counted..self.start]).count() as u64;
        self.counted = self.start;
        self.line
    }

    fn overran(&self) -> bool {
        self.since_event > 2 * MAX_VALUE_BYTES
    }
}

impl<R: Read> Counting<R> {
    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        if self.overran() {
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.line();
        self.end = self.inner.read(&mut self.buffer)?;
        (self.start, self.counted) = (0, 0);
        self.since_event += self.end;
        Ok(())
    }
}

impl<R: Read> Read for Counting<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(into)?;
        self.consume(read);
        Ok(read)
    }
}

impl<R: Read> BufRead for Counting<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.end {
            self.refill()?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    #[inline]
    fn consume(&mut self, amount: usize) {
        self.start = (self.start + amount).min(self.end);
    }
}

pub struct Element<'a> {
    pub tag: &'a BytesStart<'a>,
    pub name: &'a str,
    pub namespace: Option<&'a str>,
    /// The root's is 1.
    pub depth: usize,
}

impl Element<'_> {
    /// By its local name.
    pub fn attribute(&self, name: &str) -> Result<Option<String>, Cause> {
        if !self.tag.attributes_raw().contains(name) {
            return Ok(None);
        }
        for attribute in self.tag.attributes() {
            let attribute = attribute.map_err(|error| Cause::Xml(error.to_string()))?;
            if attribute.key.local_name().into_inner() == name {
                let value = attribute
                    .normalized_value(quick_xml::XmlVersion::Implicit1_0)
                    .map_err(|error| Cause::Xml(error.to_string()))?;
                return Ok(Some(value.trim().to_owned()).filter(|value| !value.is_empty()));
            }
        }
        Ok(None)
    }
}

/// The prefixes in force. Few elements declare any, so only those make a scope.
#[derive(Default)]
struct Namespaces {
    resolver: NamespaceResolver,
    scope_depths: Vec<usize>,
}

impl Namespaces {
    fn enter<'a>(&'a mut self, tag: &'a BytesStart, depth: usize) -> Result<Element<'a>, Cause> {
        if !tag.attributes_raw().is_empty() {
            self.resolver.push(tag).map_err(|error| Cause::Xml(error.to_string()))?;
            self.scope_depths.push(depth);
        }
        let (namespace, name) = self.resolver.resolve_element(tag.name());
        let namespace = if let ResolveResult::Bound(bound) = namespace { Some(bound.into_inner()) } else { None };
        match name.into_inner() {
            name if name.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                Ok(Element { tag, name, namespace, depth })
            }
            _ => Err(Cause::Xml("a “<” in text must be written as &lt;".into())),
        }
    }

    fn leave(&mut self, depth: usize) {
        if self.scope_depths.pop_if(|opened| *opened == depth).is_some() {
            self.resolver.pop();
        }
    }
}

pub(super) fn walk(input: impl Read, builder: &mut Builder) -> Result<(), ReadError> {
    let buffer = vec![0; 1 << 16].into();
    let mut reader =
        Reader::from_reader(Counting { inner: input, buffer, start: 0, end: 0, counted: 0, line: 1, since_event: 0 });
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut depth, mut namespaces) = (Vec::new(), 0, Namespaces::default());
    loop {
        buffer.clear();
        reader.get_mut().since_event = 0;
        // The line breaks between elements would be a quarter of all events.
        reader.config_mut().trim_text_start = !builder.wants_text();
        let step = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(_)) if depth == MAX_DEPTH => Err(Cause::TooDeep),
            Ok(Event::Start(tag)) => {
                depth += 1;
                if !builder.is_in_record() {
                    builder.line = reader.get_mut().line();
                }
                namespaces.enter(&tag, depth).and_then(|element| builder.start(&element))
            }
            Ok(Event::End(_)) => {
                namespaces.leave(depth);
                depth -= 1;
                builder.end(depth + 1)
            }
            Ok(Event::Text(text))
                if depth == 0 && !text.trim_matches(|c: char| c.is_whitespace() || c == '\u{1a}').is_empty() =>
            {
                Err(Cause::Xml("there is text outside the root element".into()))
            }
            Ok(Event::Text(text)) if builder.wants_text() && text::any_byte(text.as_bytes(), |byte| byte == b'\r') => {
                builder.text(&text.xml10_content())
            }
            Ok(Event::Text(text)) if builder.wants_text() => builder.text(&text),
            Ok(Event::CData(text)) => builder.text(&text.xml10_content()),
            Ok(Event::GeneralRef(reference)) => {
                resolve(&reference).and_then(|c| builder.text(c.encode_utf8(&mut [0; 4])))
            }
            Ok(Event::DocType(text)) if text.contains("<!ENTITY") => {
                Err(Cause::Entity("the DOCTYPE declares one".into()))
            }
            Ok(Event::PI(instruction)) if instruction.target() == "cardwright-record" => {
                builder.name_next(instruction.content().trim());
                Ok(())
            }
            Ok(Event::Eof) if depth > 0 => {
                Err(Cause::Xml("the file ends before its elements are closed; it may have been cut short".into()))
            }
            Ok(Event::Eof) => return Ok(()),
            Ok(_) => Ok(()),
            Err(_) if reader.get_ref().overran() => Err(LimitError::Value("this element".into()).into()),
            Err(Error::Io(error)) => Err(io::Error::new(error.kind(), error.to_string()).into()),
            Err(Error::Encoding(_)) => Err(Cause::Encoding(
                "these bytes are not UTF-8. Save the file as UTF-8, or declare its encoding on the first line".into(),
            )),
            Err(Error::IllFormed(quick_xml::errors::IllFormedError::UnclosedReference)) => Err(bare_ampersand()),
            Err(error) => {
                Err(Cause::Xml(error.to_string().replace("ill-formed document: ", "").replace("syntax error: ", "")))
            }
        };
        if let Err(cause) = step {
            // A stray "&" swallows text up to the next markup, so its own line is some way back.
            let swallowed = if matches!(cause, Cause::Xml(_)) && buffer.starts_with(b"&") {
                memchr::memchr_iter(b'\n', &buffer).count()
            } else {
                0
            };
            return Err(cause.at(Position::Line(reader.get_mut().line().saturating_sub(swallowed as u64).max(1))));
        }
    }
}

fn bare_ampersand() -> Cause {
    Cause::Xml("an “&” in text must be written as &amp;".into())
}

pub(crate) fn resolve(reference: &BytesRef) -> Result<char, Cause> {
    match &**reference {
        "amp" => Ok('&'),
        "lt" => Ok('<'),
        "gt" => Ok('>'),
        "quot" => Ok('"'),
        "apos" => Ok('\''),
        name => match reference.resolve_char_ref() {
            Ok(Some(c)) => Ok(c),
            Ok(None) if name.len() < 40 && name.chars().all(char::is_alphanumeric) => {
                Err(Cause::Entity(format!("write the character itself for &{name};")))
            }
            Ok(None) => Err(bare_ampersand()),
            Err(error) => Err(Cause::Xml(error.to_string())),
        },
    }
}
