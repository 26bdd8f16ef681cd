//! Gathering elements into records, whatever wraps them.

use std::mem::take;

use cardwright_core::compound::Structure;
use cardwright_core::neighbours::Carries;
use cardwright_core::record::{LimitError, MAX_RECORD_BYTES, MAX_VALUE_BYTES, MAX_VALUES};
use cardwright_core::{Key, Record, Term, Value};

use super::Envelope;
use super::events::Element;
use super::names;
use crate::error::{Cause, Position};
use crate::read::{Incoming, Item, Sink, give};

const FACTS: &[&str] =
    &["responseDate", "resumptionToken", "granularity", "repositoryName", "metadataPrefix", "setSpec", "setName"];
const MAX_FACTS: usize = 100_000;

/// Where the text of the open element goes.
enum Capture {
    Value(Value),
    Identifier,
    Datestamp,
    Fact(String),
    Error(String),
}

/// The record being gathered. Each depth is that of an element that is still open.
#[derive(Default)]
struct Open {
    wrapper: Option<usize>,
    header: Option<usize>,
    container: Option<usize>,
    /// CONTENTdm's `<structure>`, which holds a compound object's pages.
    structure: Option<usize>,
    has_container: bool,
    deleted: bool,
    bytes: usize,
    incoming: Incoming,
    pages: Vec<Record>,
}

pub(super) struct Builder<'a> {
    sink: Sink<'a>,
    pub envelope: Envelope,
    pub line: u64,
    open: Open,
    capture: Option<(usize, Capture)>,
    skipping: Option<usize>,
    text: String,
}

impl<'a> Builder<'a> {
    pub fn new(sink: Sink<'a>) -> Builder<'a> {
        Builder {
            sink,
            envelope: Envelope::default(),
            line: 1,
            open: Open::default(),
            capture: None,
            skipping: None,
            text: String::new(),
        }
    }

    pub fn is_in_record(&self) -> bool {
        self.open.wrapper.is_some() || self.open.container.is_some()
    }

    pub fn wants_text(&self) -> bool {
        self.capture.is_some()
    }

    /// A file of our own with one record names it in a processing instruction.
    pub fn name_next(&mut self, id: &str) {
        self.open.incoming.id = Some(id.into());
    }

    pub fn start(&mut self, element: &Element) -> Result<(), Cause> {
        let (name, depth, open) = (element.name, element.depth, &mut self.open);
        if depth == 1 {
            self.envelope.root = name.into();
        }
        if open.structure.is_some() && matches!(name, "page" | "node" | "pagemetadata") {
            open.pages.extend((name == "page").then(Record::default));
            self.capture = None;
            return if open.pages.len() > MAX_VALUES { Err(LimitError::Count.into()) } else { Ok(()) };
        }
        if self.skipping.is_some() || self.capture.is_some() {
            let breaks_line =
                !matches!(name, "i" | "b" | "em" | "strong" | "u" | "sub" | "sup" | "span" | "a" | "italic");
            return if breaks_line && !self.text.ends_with(' ') { self.text(" ") } else { Ok(()) };
        }
        let is_plain = |open: &Open| {
            open.wrapper == Some(depth - 1)
                && element.namespace.is_none()
                && !matches!(name, "header" | "metadata" | "about")
        };
        let capture = match name {
            _ if open.container.is_some() => self.value(element)?,
            "identifier" if open.header.is_some() => Capture::Identifier,
            "datestamp" if open.header.is_some() => Capture::Datestamp,
            _ if open.header.is_some() => return Ok(()),
            _ if self.open_wrapping(element)? => return Ok(()),
            // Where no container is named, the parent of the first value is one.
            _ if depth > 1 && (names::is_dublin_core(element) || is_plain(&self.open)) => {
                (self.open.container, self.open.has_container) = (Some(depth - 1), true);
                self.value(element)?
            }
            "error" => Capture::Error(element.attribute("code")?.unwrap_or_default()),
            _ if self.open.wrapper.is_none() && FACTS.contains(&name) => Capture::Fact(name.into()),
            _ => return Ok(()),
        };
        self.text.clear();
        self.capture = Some((depth, capture));
        Ok(())
    }

    /// Opens an element that stands around values, if this is one.
    fn open_wrapping(&mut self, element: &Element) -> Result<bool, Cause> {
        let (depth, open) = (Some(element.depth), &mut self.open);
        match element.name {
            "record" | "Record" if open.wrapper.is_none() => {
                open.wrapper = depth;
                open.deleted = element.attribute("deleted")?.is_some_and(|flag| flag == "true");
                (open.incoming.id, open.incoming.datestamp) =
                    (element.attribute("id")?, element.attribute("timestamp")?);
            }
            "header" if open.wrapper.is_some() => {
                open.header = depth;
                open.deleted |= element.attribute("status")?.is_some_and(|status| status == "deleted");
            }
            // These may hold Dublin Core about something other than a record.
            "about" | "setDescription" => self.skipping = depth,
            "ListRecords" => self
                .envelope
                .facts
                .extend((self.envelope.facts.len() < MAX_FACTS).then(|| ("ListRecords".into(), String::new()))),
            "Description" if element.namespace.is_some_and(|namespace| namespace.contains("rdf-syntax")) => {
                (open.container, open.has_container) = (depth, true);
                open.incoming.id = open.incoming.id.take().or(element.attribute("about")?);
            }
            name if names::is_container(name) => {
                (open.container, open.has_container) = (depth, true);
                let is_simple = element.namespace.is_some_and(|namespace| namespace.contains("oai_dc"));
                open.incoming.carries = if is_simple { Carries::Elements } else { Carries::Anything };
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn value(&mut self, element: &Element) -> Result<Capture, Cause> {
        if element.name == "structure" && element.namespace.is_none() {
            self.open.structure = Some(element.depth);
        }
        let mut value = names::value(element)?;
        match element.name {
            "pagetitle" if self.open.structure.is_some() => value.key = Term::Title.into(),
            "pagetext" if self.open.structure.is_some() => value.key = Key::Local("Transcription".into()),
            _ => {}
        }
        Ok(Capture::Value(value))
    }

    pub fn text(&mut self, text: &str) -> Result<(), Cause> {
        let Some((_, capture)) = &self.capture else { return Ok(()) };
        self.text.push_str(text);
        match capture {
            _ if self.text.len() <= MAX_VALUE_BYTES => Ok(()),
            Capture::Value(value) => Err(LimitError::Value(value.key.label().into()).into()),
            _ => Err(LimitError::Value("this element".into()).into()),
        }
    }

    pub fn end(&mut self, depth: usize) -> Result<(), Cause> {
        if let Some((_, capture)) = self.capture.take_if(|(opened, _)| *opened == depth) {
            self.keep(capture)?;
        }
        let closes = |opened: &mut Option<usize>| opened.take_if(|opened| *opened == depth).is_some();
        closes(&mut self.skipping);
        closes(&mut self.open.header);
        closes(&mut self.open.structure);
        let bare_container_ends = closes(&mut self.open.container) && self.open.wrapper.is_none();
        if closes(&mut self.open.wrapper) || bare_container_ends { self.finish() } else { Ok(()) }
    }

    fn keep(&mut self, capture: Capture) -> Result<(), Cause> {
        let (text, open) = (self.text.trim().to_owned(), &mut self.open);
        match capture {
            Capture::Identifier => open.incoming.id = Some(text).filter(|id| !id.is_empty()),
            Capture::Datestamp => open.incoming.datestamp = Some(text),
            Capture::Fact(name) if self.envelope.facts.len() < MAX_FACTS && text.len() < 8192 => {
                self.envelope.facts.push((name, text))
            }
            Capture::Fact(_) => return Err(Cause::TooLarge("100,000 sets, or 8 kB for a token or name")),
            Capture::Error(code) => self.envelope.error = Some((code, text)),
            Capture::Value(mut value) => {
                value.text = if text.is_empty() { value.uri.take().unwrap_or_default() } else { text };
                open.bytes += value.bytes();
                let record =
                    open.pages.last_mut().filter(|_| open.structure.is_some()).unwrap_or(&mut open.incoming.record);
                if !value.text.is_empty() {
                    record.values.reserve(if record.values.is_empty() { 24 } else { 0 });
                    record.values.push(value);
                }
                if record.values.len() > MAX_VALUES {
                    return Err(LimitError::Count.into());
                } else if open.bytes > MAX_RECORD_BYTES {
                    return Err(LimitError::Size.into());
                }
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Cause> {
        let Open { mut incoming, deleted, has_container, pages, .. } = take(&mut self.open);
        let position = Position::Line(self.line);
        self.envelope.records += 1;
        if deleted {
            return give(self.sink, Item::Deleted(incoming.id.unwrap_or_default()));
        } else if !has_container {
            return give(self.sink, Item::Unreadable(position, "the record holds no Dublin Core".into()));
        }
        if !pages.is_empty() {
            let record = &incoming.record;
            let link = record
                .texts(Term::Identifier)
                .last()
                .or(record.title())
                .map_or_else(|| format!("line {}", self.line), String::from);
            incoming.id = incoming.id.or(Some(link));
            incoming.structure = Some(Structure::Document);
        }
        let parent = incoming.id.clone().filter(|_| !pages.is_empty());
        give(self.sink, Item::Record(Incoming { position, ..incoming }))?;
        pages.into_iter().zip(1..).try_for_each(|(record, number)| {
            let id = parent.as_ref().map(|parent| format!("{parent}#page-{number}"));
            give(
                self.sink,
                Item::Record(Incoming { id, record, position, parent: parent.clone(), ..Incoming::default() }),
            )
        })
    }
}
