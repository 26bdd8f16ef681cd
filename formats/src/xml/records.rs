//! Gathering elements into records, whatever wraps them.

use std::collections::HashSet;
use std::mem::take;

use cardwright_core::compound::Structure;
use cardwright_core::neighbours::Carries;
use cardwright_core::record::{LimitError, MAX_RECORD_BYTES, MAX_VALUE_BYTES, MAX_VALUES};
use cardwright_core::syntax::url::is_url;
use cardwright_core::{Key, Term, Value};
use quick_xml::events::BytesStart;
use quick_xml::name::Prefix;
use xxhash_rust::xxh3::xxh3_64;

use super::elements::{Elements, Found, Meaning};
use super::events::Element;
use super::{Envelope, mods, names};
use crate::error::{Cause, Position};
use crate::read::{Incoming, Item, Sink, give};

const FACTS: &[&str] =
    &["responseDate", "resumptionToken", "granularity", "repositoryName", "metadataPrefix", "setSpec", "setName"];
const FILEMAKER: &str = "http://www.filemaker.com/fmpdsoresult";
const MAX_FACTS: usize = 100_000;
const RECORDS_TO_AN_ACCOUNT: u64 = 1000;

/// Where the text of the open element goes.
enum Capture {
    Value(Found),
    /// An element that may turn out to stand beside a record's first value.
    Loose(Found),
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
    page: Option<usize>,
    has_container: bool,
    /// RDF may say more of the same subject in a later description.
    is_description: bool,
    deleted: bool,
    bytes: usize,
    incoming: Incoming,
    found: Vec<Found>,
    loose: Vec<(usize, Found)>,
    pages: Vec<Vec<Found>>,
}

pub(super) struct Builder<'a, 's> {
    sink: Sink<'s>,
    elements: Elements<'a>,
    pub envelope: Envelope,
    pub line: u64,
    open: Open,
    capture: Option<(usize, Capture)>,
    /// The depth and name of the last element that opened within a value.
    last_child: (usize, String),
    /// A part of a name that is no part of the value, such as an e-mail address: its depth, and it so far.
    aside: Option<(usize, Found)>,
    follows_family_name: bool,
    /// The last RDF description and its line, until it is known that the next is of another subject.
    described: Option<(Open, u64)>,
    subjects: HashSet<u64>,
    skipping: Option<usize>,
    mods: mods::Tree,
    schema: String,
    text: String,
}

impl<'a, 's> Builder<'a, 's> {
    pub fn new(elements: Elements<'a>, sink: Sink<'s>) -> Builder<'a, 's> {
        Builder {
            sink,
            elements,
            envelope: Envelope::default(),
            line: 1,
            open: Open::default(),
            capture: None,
            last_child: (0, String::new()),
            aside: None,
            follows_family_name: false,
            described: None,
            subjects: HashSet::new(),
            skipping: None,
            mods: mods::Tree::default(),
            schema: "dc".into(),
            text: String::new(),
        }
    }

    pub fn is_in_record(&self) -> bool {
        self.open.wrapper.is_some() || self.open.container.is_some()
    }

    pub fn wants_text(&self) -> bool {
        self.capture.is_some() || self.mods.is_open()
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
        if self.mods.is_open() {
            return self.mods.start(element);
        }
        if open.structure.is_some() && matches!(name, "page" | "node" | "pagemetadata") {
            open.pages.extend((name == "page").then(Vec::new));
            open.page = open.page.or((name == "page").then_some(depth));
            self.capture = None;
            return if open.pages.len() > MAX_VALUES { Err(LimitError::Count.into()) } else { Ok(()) };
        }
        match &self.capture {
            _ if self.skipping.is_some() => return Ok(()),
            // It only stood around values.
            Some((_, Capture::Loose(_))) if !names::is_inline_html(name) => self.capture = None,
            Some((_, Capture::Value(found)))
                if !self.elements.is_dublin_core(found.kind)
                    && (names::is_dublin_core(element) || names::is_named_field(element)?)
                    && self.text.trim().is_empty() =>
            {
                self.capture = None
            }
            Some(_) => return self.within_value(element),
            None => {}
        }
        let Some(capture) = self.capture_for(element)? else { return Ok(()) };
        self.text.clear();
        self.last_child.0 = 0;
        self.capture = Some((depth, capture));
        Ok(())
    }

    fn capture_for(&mut self, element: &Element) -> Result<Option<Capture>, Cause> {
        let (name, depth) = (element.name, element.depth);
        let is_plain = |open: &Open, root: &str| {
            let is_first_of_record =
                open.wrapper == Some(depth - 1) && !matches!(name, "header" | "metadata" | "about");
            let is_unprefixed = element.tag.name().prefix().is_none();
            let is_title = is_unprefixed
                && name.eq_ignore_ascii_case("title")
                && open.wrapper.is_none()
                && (depth > 2 || root == "metadata");
            (element.namespace.is_none() && is_first_of_record)
                || (is_title && matches!(element.namespace, None | Some(FILEMAKER)) && root != "html")
        };
        Ok(Some(match name {
            _ if self.open.container.is_some() => Capture::Value(self.found(element)?),
            "identifier" if self.open.header.is_some() => Capture::Identifier,
            "datestamp" if self.open.header.is_some() => Capture::Datestamp,
            _ if self.open.header.is_some() || self.open_wrapping(element)? => return Ok(None),
            // Where no container is named, the parent of the first value is one.
            _ if depth > 1 && (names::is_dublin_core(element) || is_plain(&self.open, &self.envelope.root)) => {
                let open = &mut self.open;
                (open.container, open.has_container) = (Some(depth - 1), true);
                let is_in_wrapper = open.wrapper.is_some();
                let beside = open.loose.extract_if(.., |(at, _)| is_in_wrapper || *at == depth);
                open.found.extend(beside.map(|(_, found)| found));
                self.leave_out_loose(0);
                Capture::Value(self.found(element)?)
            }
            "error" => Capture::Error(element.attribute("code")?.unwrap_or_default()),
            _ if self.open.wrapper.is_none() && FACTS.contains(&name) => Capture::Fact(name.into()),
            _ if self.open.wrapper.is_none() && (self.envelope.root == "OAI-PMH" || depth < 2) => return Ok(None),
            "metadata" => return Ok(None),
            _ => Capture::Loose(self.found(element)?),
        }))
    }

    /// Opens an element that stands around values, if this is one.
    fn open_wrapping(&mut self, element: &Element) -> Result<bool, Cause> {
        let (depth, open) = (Some(element.depth), &mut self.open);
        match element.name {
            "record" | "Record" | "doc" if open.wrapper.is_none() => {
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
            "about" if open.wrapper.is_some() => {
                let meaning = || ("about".into(), Meaning::LeftOut("it describes the record, not the item"));
                let kind = self.elements.kind("about", "", meaning)?;
                open.found.push(Found { kind, value: Value::new(Term::Title, "about") });
                self.skipping = depth;
            }
            "about" | "setDescription" => self.skipping = depth,
            // Europeana's and Zotero's RDF describe an item's files beside it.
            "WebResource" | "Attachment" if open.wrapper.is_none() && element.namespace.is_some() => {
                let found = self.found(element)?;
                self.elements.leave_out([found].into_iter());
                self.skipping = depth;
                return Ok(true);
            }
            "ListRecords" if self.envelope.facts.len() < MAX_FACTS => {
                self.envelope.facts.push(("ListRecords".into(), String::new()))
            }
            "Description" if element.namespace.is_some_and(|namespace| namespace.contains("rdf-syntax")) => {
                (open.container, open.has_container) = (depth, true);
                open.incoming.id = open.incoming.id.take().or(element.attribute("about")?);
                if open.wrapper.is_none() {
                    self.leave_out_loose(0);
                }
                return self.describe(element).map(|()| true);
            }
            "mods" if element.namespace.is_none_or(|namespace| namespace.contains("loc.gov/mods")) => {
                (open.container, open.has_container) = (depth, true);
                self.mods.start(element)?;
            }
            name if names::is_container(name) && (element.depth > 1 || name != "export") => {
                (open.container, open.has_container) = (depth, true);
                if element.namespace.is_some_and(|namespace| namespace.contains("oai_dc")) {
                    open.incoming.carries = Carries::Elements;
                }
                self.schema = element.attribute("schema")?.unwrap_or("dc".into());
            }
            _ => return Ok(false),
        }
        if open.wrapper.is_none() || element.depth == open.wrapper.unwrap_or(0) {
            self.leave_out_loose(0);
        }
        Ok(true)
    }

    /// Those below this depth have turned out to belong to no record.
    fn leave_out_loose(&mut self, depth: usize) {
        self.elements.leave_out(self.open.loose.extract_if(.., |(at, _)| *at > depth).map(|(_, found)| found));
    }

    /// Begins an RDF description, whose properties may be attributes.
    fn describe(&mut self, element: &Element) -> Result<(), Cause> {
        self.open.is_description = self.open.wrapper.is_none();
        let subject = self.open.incoming.id.clone().filter(|_| self.open.is_description);
        match self.described.take_if(|(last, _)| subject.is_some() && last.incoming.id == subject) {
            Some((last, _)) => (self.open.found, self.open.bytes) = (last.found, last.bytes),
            None => {
                if let Some(subject) = subject.filter(|subject| !self.subjects.insert(xxh3_64(subject.as_bytes()))) {
                    let said = format!("{subject} was described earlier too; this description is a record of its own");
                    give(self.sink, Item::Remark(Position::Line(self.line), said))?;
                    self.open.incoming.id = None;
                }
            }
        }
        for attribute in element.tag.attributes().flatten() {
            let is_property = |prefix: Prefix| !matches!(prefix.into_inner(), "rdf" | "xml" | "xmlns" | "xsi");
            if attribute.key.prefix().is_some_and(is_property) {
                let (tag, name) =
                    (BytesStart::new(attribute.key.into_inner()), attribute.key.local_name().into_inner());
                let mut found = self.found(&Element { tag: &tag, name, namespace: None, depth: element.depth + 1 })?;
                let text = attribute.normalized_value(quick_xml::XmlVersion::Implicit1_0);
                found.value.text = text.map_err(|error| Cause::Xml(error.to_string()))?.trim().into();
                self.add(found)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn found(&mut self, element: &Element) -> Result<Found, Cause> {
        if element.name == "structure" && element.namespace.is_none() && self.open.container.is_some() {
            self.open.structure = Some(element.depth);
        }
        Ok(Found { kind: names::kind(element, &self.schema, &mut self.elements)?, value: names::value(element)? })
    }

    /// The members of an RDF list, and any other repeated children, are a value each. Other children run on.
    fn within_value(&mut self, element: &Element) -> Result<(), Cause> {
        if names::is_inline_html(element.name) {
            return Ok(());
        }
        if names::is_beside_a_name(element.name) && self.aside.is_none() {
            let local = || (element.name.into(), Meaning::Presumed(Key::Local(element.name.into())));
            let kind = self.elements.kind(element.name, "within a value", local)?;
            self.aside = Some((element.depth, Found { kind, value: Value::new(Term::Title, "") }));
            return Ok(());
        }
        if std::mem::replace(&mut self.follows_family_name, matches!(element.name, "lname" | "surname" | "familyName"))
            && matches!(element.name, "fname" | "givenName" | "givenname")
        {
            self.text.truncate(self.text.trim_end().len());
            return self.text(", ");
        }
        let is_member = element.name == "li" && element.tag.name().prefix().is_some();
        let is_repeat = (self.last_child.0, self.last_child.1.as_str()) == (element.depth, element.name);
        if self.last_child.0 == 0 || element.depth <= self.last_child.0 {
            self.last_child = (element.depth, element.name.into());
        }
        let Some((_, Capture::Value(found))) = &mut self.capture else { return self.text(" ") };
        let (kind, own) = (found.kind, names::value(element)?);
        if is_member || (is_repeat && !names::is_block_html(element.name)) {
            let value = std::mem::replace(&mut found.value, own);
            self.keep(Capture::Value(Found { kind, value }))?;
            self.text.clear();
            return Ok(());
        }
        if element.name != "memberOf" {
            found.value.uri = found.value.uri.take().or(own.uri);
        }
        found.value.language = found.value.language.take().or(own.language);
        if self.text.ends_with(char::is_whitespace) { Ok(()) } else { self.text(" ") }
    }

    pub fn text(&mut self, text: &str) -> Result<(), Cause> {
        if self.mods.is_open() {
            return self.mods.text(text);
        }
        if let Some((_, Found { value, .. })) = &mut self.aside {
            value.text.push_str(text);
            return if value.text.len() > MAX_VALUE_BYTES { Err(LimitError::Size.into()) } else { Ok(()) };
        }
        let Some((_, capture)) = &self.capture else { return Ok(()) };
        self.text.push_str(text);
        match capture {
            _ if self.text.len() <= MAX_VALUE_BYTES => Ok(()),
            Capture::Value(found) => Err(LimitError::Value(self.elements.heading(found.kind).into()).into()),
            _ => Err(LimitError::Value("this element".into()).into()),
        }
    }

    pub fn end(&mut self, depth: usize) -> Result<(), Cause> {
        if self.mods.is_open() {
            let Some(root) = self.mods.end() else { return Ok(()) };
            for found in mods::values(&root, &mut self.elements)? {
                self.add(found)?;
            }
        }
        if let Some((_, mut found)) = self.aside.take_if(|(opened, _)| *opened == depth) {
            found.value.text = found.value.text.trim().into();
            self.add(found)?;
        }
        if let Some((_, capture)) = self.capture.take_if(|(opened, _)| *opened == depth) {
            match capture {
                Capture::Value(found) => self.add(self.with_text(found))?,
                Capture::Loose(found) if self.open.loose.len() < MAX_VALUES && self.open.bytes < MAX_RECORD_BYTES => {
                    let found = self.with_text(found);
                    self.open.bytes += found.value.text.len();
                    self.open.loose.extend((!found.value.text.is_empty()).then_some((depth, found)));
                }
                capture => self.keep(capture)?,
            }
        } else if !self.is_in_record() {
            self.leave_out_loose(depth);
            self.open.bytes = 0;
        }
        let closes = |opened: &mut Option<usize>| opened.take_if(|opened| *opened == depth).is_some();
        closes(&mut self.skipping);
        closes(&mut self.open.header);
        closes(&mut self.open.structure);
        closes(&mut self.open.page);
        let bare_container_ends = closes(&mut self.open.container) && self.open.wrapper.is_none();
        if closes(&mut self.open.wrapper) || bare_container_ends {
            self.finish_described()?;
            match take(&mut self.open) {
                open if open.is_description => self.described = Some((open, self.line)),
                open => self.finish(open, self.line)?,
            }
        }
        if depth == 1 { self.finish_described() } else { Ok(()) }
    }

    fn finish_described(&mut self) -> Result<(), Cause> {
        self.described.take().map_or(Ok(()), |(open, line)| self.finish(open, line))
    }

    #[inline(always)]
    fn with_text(&self, mut found: Found) -> Found {
        let text = cardwright_core::text::trim(&self.text);
        found.value.text = if text.is_empty() { found.value.uri.take().unwrap_or_default() } else { text.into() };
        found
    }

    fn keep(&mut self, capture: Capture) -> Result<(), Cause> {
        let text = || self.text.trim().to_owned();
        match capture {
            Capture::Identifier => self.open.incoming.id = Some(text()).filter(|id| !id.is_empty()),
            Capture::Datestamp => self.open.incoming.datestamp = Some(text()),
            Capture::Fact(name) if self.envelope.facts.len() < MAX_FACTS && self.text.len() < 8192 => {
                self.envelope.facts.push((name, text()))
            }
            Capture::Fact(_) => return Err(Cause::TooLarge("100,000 sets, or 8 kB for a token or name")),
            Capture::Error(code) => self.envelope.error = Some((code, text())),
            Capture::Loose(_) if self.open.wrapper.is_some() => return Err(LimitError::Count.into()),
            Capture::Loose(_) => {}
            Capture::Value(found) => return self.add(self.with_text(found)),
        }
        Ok(())
    }

    #[inline(always)]
    fn add(&mut self, found: Found) -> Result<(), Cause> {
        let open = &mut self.open;
        open.bytes += found.value.bytes();
        let values = open.pages.last_mut().filter(|_| open.page.is_some()).unwrap_or(&mut open.found);
        if !found.value.text.is_empty() {
            values.reserve(if values.is_empty() { 24 } else { 0 });
            values.push(found);
        }
        match () {
            () if values.len() > MAX_VALUES => Err(LimitError::Count.into()),
            () if open.bytes > MAX_RECORD_BYTES => Err(LimitError::Size.into()),
            () => Ok(()),
        }
    }

    fn finish(&mut self, open: Open, line: u64) -> Result<(), Cause> {
        let Open { incoming, deleted, has_container, is_description, mut found, loose, pages, .. } = open;
        let position = Position::Line(line);
        self.envelope.records += 1;
        if deleted {
            return give(self.sink, Item::Deleted(incoming.id.unwrap_or_default()));
        } else if !has_container {
            let named = incoming.id.map_or("the record".into(), |id| format!("the record {id}"));
            return give(self.sink, Item::Unreadable(position, format!("{named} holds no Dublin Core or MODS")));
        }
        found.extend(loose.into_iter().map(|(_, found)| found));
        if self.envelope.root == "RDF" || is_description {
            self.remark_on_references(&mut found, position)?;
        }
        // CONTENTdm's standard XML gives an item's link only as the subject of its description.
        let subject = incoming.id.as_ref().filter(|id| is_description && is_url(id));
        if let Some(link) = subject.filter(|_| !found.iter().any(|one| self.elements.is_link(one))) {
            let kind = self.elements.kind("rdf:about", "", || ("rdf:about".into(), Meaning::Term(Term::Identifier)))?;
            found.push(Found { kind, value: Value::new(Term::Identifier, link) });
        }
        self.elements.decide(found.iter().chain(pages.iter().flatten()))?;
        let mut incoming = self.elements.assemble(found, incoming);
        if !pages.is_empty() {
            let link = incoming.record.texts(Term::Identifier).last().or(incoming.record.title());
            let link = link.map_or_else(|| format!("line {line}"), String::from);
            incoming.id = incoming.id.or(Some(link));
            incoming.structure = Some(Structure::Document);
        }
        let parent = incoming.id.clone().filter(|_| !pages.is_empty());
        give(self.sink, Item::Record(Incoming { position, ..incoming }))?;
        for (page, number) in pages.into_iter().zip(1..) {
            let (id, record) =
                (parent.as_ref().map(|parent| format!("{parent}#page-{number}")), self.elements.page(page));
            give(
                self.sink,
                Item::Record(Incoming { id, record, position, parent: parent.clone(), ..Incoming::default() }),
            )?;
        }
        if self.envelope.records.is_multiple_of(RECORDS_TO_AN_ACCOUNT) { self.give_account() } else { Ok(()) }
    }

    /// RDF may give a value as a reference to another description in its file.
    fn remark_on_references(&mut self, found: &mut [Found], position: Position) -> Result<(), Cause> {
        for Found { kind, value } in found {
            value.uri.take_if(|uri| names::is_reference(uri));
            if names::is_reference(&value.text) {
                let (element, name) = (self.elements.heading(*kind), &value.text);
                let said = format!(
                    "{element} only refers to “{name}”, which was not followed. Put in the value that it means"
                );
                give(self.sink, Item::Remark(position, said))?;
            }
        }
        Ok(())
    }

    pub fn give_account(&mut self) -> Result<(), Cause> {
        self.elements.take_account().map_or(Ok(()), |account| give(self.sink, Item::Account(account)))
    }
}
