//! RDF's descriptions, bases and references.

use oxiri::Iri;
use quick_xml::events::BytesStart;
use quick_xml::name::Prefix;
use xxhash_rust::xxh3::xxh3_64;

use super::{Builder, Element, Found, names};
use crate::error::{Cause, Position};
use crate::read::{Item, give};

impl Builder<'_, '_> {
    /// Begins an RDF description, whose properties may be attributes.
    pub(super) fn describe(&mut self, element: &Element) -> Result<(), Cause> {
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

    pub(super) fn finish_described(&mut self) -> Result<(), Cause> {
        self.described.take().map_or(Ok(()), |(open, line)| self.finish(open, line))
    }

    pub(super) fn resolved(&self, uri: String) -> String {
        let base = self.base.as_ref().filter(|_| !names::is_reference(&uri));
        base.and_then(|base| base.resolve(&uri).ok()).map_or(uri, Iri::into_inner)
    }

    pub(super) fn is_rdf(&self) -> bool {
        self.open.is_description || self.envelope.root == "RDF"
    }

    /// RDF may give a value as a reference to another description in its file.
    pub(super) fn remark_on_references(&mut self, found: &mut [Found], position: Position) -> Result<(), Cause> {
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
}
