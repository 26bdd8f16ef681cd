//! Elements within a value.

use cardwright_core::Key;

use super::{Builder, Capture, Element, Found, Meaning, names};
use crate::error::Cause;

impl Builder<'_, '_> {
    /// The members of an RDF list, and any other repeated children, are a value each. Other children run on.
    pub(super) fn within_value(&mut self, element: &Element) -> Result<(), Cause> {
        if names::is_inline_html(element.name) {
            return Ok(());
        }
        if self.aside.is_some() {
            return self.text(" ");
        }
        // In RDF, nodes and their properties take turns.
        let is_property = self.capture.as_ref().is_some_and(|(opened, _)| (element.depth - opened).is_multiple_of(2));
        let is_rdf_property = is_property && self.is_rdf() && element.tag.name().prefix().is_some();
        if names::is_beside_a_name(element.name) || (is_rdf_property && !names::is_naming(element.name)) {
            let local = || (element.name.into(), Meaning::Presumed(Key::Local(element.name.into())));
            let kind = self.elements.kind(element.name, "within a value", local)?;
            self.aside = Some((element.depth, Found { kind, value: self.value_of(element)? }));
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
        let own = self.value_of(element)?;
        let Some((_, Capture::Value(found))) = &mut self.capture else { return self.text(" ") };
        let kind = found.kind;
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
}
