//! One record from its cells.

use cardwright_core::syntax::url;
use cardwright_core::text::{is_one_of, words};
use cardwright_core::view::{field_ids, split_lists};
use cardwright_core::{Key, Kind, Profile, Record, Term, Value};

use super::cells::{Composites, parts, with_plain_breaks};
use super::layout::{Column, Target};
use super::{Details, detail_text};
use crate::read::Incoming;

#[derive(Default)]
pub(crate) struct Assembly {
    pub incoming: Incoming,
    pub values: Vec<Value>,
    /// The last code or label that was taken off a value.
    pub dropped: Option<String>,
    composites: Composites,
    details: Details,
}

impl Assembly {
    /// `cell` is trimmed, and not empty.
    pub fn add(
        &mut self,
        column: &Column,
        cell: &str,
        is_own: bool,
        profile: &Profile,
    ) -> Result<(), serde_json::Error> {
        match &column.target {
            Target::Field(blank, _) if is_own => {
                let text =
                    if cell.contains('\r') { cell.replace("\r\n", "\n").replace('\r', "\n") } else { cell.into() };
                self.values.push(Value { text, ..blank.clone() });
            }
            Target::Field(blank, _) => parts(column, blank, cell, profile, |part| {
                self.dropped = part.dropped(cell).map(String::from).or(self.dropped.take());
                self.values.push(part.value);
            }),
            // DSpace writes "+" for a row that is new.
            Target::Id if cell == "+" => {}
            Target::Id => {
                self.incoming.id = self.incoming.id.take().or(Some(cell.into()));
                self.values
                    .extend((!is_own).then(|| Value::new(Key::Local(column.heading.clone()), with_plain_breaks(cell))));
            }
            Target::Parent => self.incoming.parent = Some(cell.into()),
            Target::Version => self.incoming.version = Some(cell.into()),
            Target::Details => self.details = serde_json::from_str(cell)?,
            Target::Latitude | Target::Longitude | Target::NamePart(..) => self.composites.add(&column.target, cell),
            Target::Continuation | Target::Skip => {}
        }
        Ok(())
    }

    /// The target of a link that lies behind the cell just added.
    pub fn add_link(&mut self, column: &Column, cell: &str, link: &str) {
        let Target::Field(blank, _) = &column.target else { return };
        let kind = blank.key.term().map(Kind::of);
        let shown = self.values.last_mut().filter(|last| last.key == blank.key && last.text == cell);
        let labels = ["view", "link", "here", "click", "open", "url", "see", "online"];
        let is_label = url::looks_like_url(cell) || words(cell).any(|word| is_one_of(word, &labels));
        match (kind, shown) {
            _ if cell.trim_end_matches('/') == link.trim_end_matches('/') => {}
            (Some(Kind::Identifier | Kind::Thumbnail | Kind::Relation | Kind::Rights), Some(shown))
                if is_label && cell.len() < 60 =>
            {
                shown.text = link.into()
            }
            (Some(Kind::Identifier | Kind::Thumbnail | Kind::Relation | Kind::Rights), _) => {
                self.values.push(blank.with_text(link))
            }
            (Some(kind), Some(shown)) if kind.is_heading() => shown.uri = Some(link.into()),
            // A title that links to its item's page.
            (Some(Kind::Title), _) if url::is_url(link) => self.values.push(Value::new(Term::Identifier, link)),
            _ => self.values.push(Value::new(Key::Local(format!("{} link", column.heading)), link)),
        }
    }

    /// Without splitting its lists.
    pub fn into_incoming(mut self) -> Incoming {
        self.values.extend(self.composites.values().map(|(_, value)| value));
        Incoming { record: Record::new(self.values), ..self.incoming }
    }

    pub fn finish(mut self, profile: &Profile) -> Incoming {
        let details = std::mem::take(&mut self.details);
        let mut incoming = self.into_incoming();
        for detail in details.values.iter().filter(|detail| detail.whole) {
            let is_it =
                |value: &&mut Value| !value.whole && value.key == detail.key && detail_text(&value.text) == detail.text;
            incoming.record.values.iter_mut().filter(is_it).take(1).for_each(|value| value.whole = true);
        }
        incoming.record = split_lists(Record { not_applicable: details.not_applicable, ..incoming.record }, profile);
        incoming.structure = details.structure;
        for detail in details.values {
            let is_it = |value: &&mut Value| {
                value.key == detail.key
                    && value.language.is_none()
                    && value.uri.is_none()
                    && detail_text(&value.text) == detail.text
            };
            if let Some(value) = incoming.record.values.iter_mut().find(is_it) {
                (value.language, value.vocabulary, value.uri) = (detail.language, detail.vocabulary, detail.uri);
            }
        }
        unpin(&mut incoming.record, profile);
        incoming
    }
}

/// Leaves a value's field unnamed where it would find that field anyway.
pub(crate) fn unpin(record: &mut Record, profile: &Profile) {
    if record.values.iter().all(|value| value.field.is_none()) {
        return;
    }
    let pins: Vec<Option<String>> = record.values.iter_mut().map(|value| value.field.take()).collect();
    for ((id, pin), value) in field_ids(record, profile).into_iter().zip(pins).zip(&mut record.values) {
        value.field = pin.filter(|pin| *pin != id);
    }
}
