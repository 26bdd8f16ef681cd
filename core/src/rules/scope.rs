//! What a rule is given, and what it gives back.

use std::cell::OnceCell;
use std::ops::Deref;

use crate::dates::{self, Date, DateError};
use crate::finding::{Fix, Place, Severity};
use crate::knowledge::Asking;
use crate::neighbours::Neighbours;
use crate::profile::{Field, Kind, Profile, Step};
use crate::record::{Key, Record, Value};
use crate::syntax::{damage, markup};
use crate::term::Term;
use crate::text::{any_byte, collapse_spaces};
use crate::view::Entry;
use crate::vocab::dcmi;

/// What a record cannot know of itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Circumstances {
    /// Another record has the same URL.
    pub url_shared: bool,
    /// It is a page of a compound object, so it needs only a title.
    pub is_page: bool,
}

/// An entry, with what the rules all want to know of it.
pub struct Item<'a> {
    entry: Entry<'a>,
    /// It has bytes that markup or damage need; most text has none, and skips those rules.
    pub suspect: bool,
    cleaned: Option<String>,
    date: OnceCell<Box<Result<Date, DateError>>>,
}

impl<'a> Deref for Item<'a> {
    type Target = Entry<'a>;

    fn deref(&self) -> &Entry<'a> {
        &self.entry
    }
}

impl<'a> Item<'a> {
    pub fn new(entry: Entry<'a>) -> Item<'a> {
        let is_odd = |byte: u8| !(0x20..0x7F).contains(&byte) | (byte == b'<') | (byte == b'&');
        let suspect = any_byte(entry.text.as_bytes(), is_odd);
        let needs_cleaning =
            suspect && entry.text.len() < 2000 && (markup::has_tags(entry.text) || damage::has_controls(entry.text));
        let cleaned =
            needs_cleaning.then(|| collapse_spaces(&markup::strip_tags(&damage::without_controls(entry.text))));
        Item { entry, suspect, cleaned, date: OnceCell::new() }
    }

    /// The text as a formal date, parsed once for all the rules.
    pub fn date(&self) -> Result<&Date, DateError> {
        self.date.get_or_init(|| Box::new(dates::parse(self.clean()))).as_ref().as_ref().map_err(|error| *error)
    }

    /// The text without markup or control characters, which have rules of their own.
    pub fn clean(&self) -> &str {
        self.cleaned.as_deref().unwrap_or(self.entry.text)
    }

    pub fn report(&self, message: impl Into<String>) -> Report {
        let place = Place { index: self.index, range: self.range.clone() };
        Report { about: Some((place, self.text.to_owned())), ..Report::new(message) }
    }

    /// A report on the whole value that this is a part of.
    pub fn report_value(&self, message: impl Into<String>) -> Report {
        let place = Place { index: self.index, range: 0..self.value.text.len() };
        Report { about: Some((place, self.value.text.clone())), ..Report::new(message) }
    }
}

pub struct Scope<'a> {
    pub profile: &'a Profile,
    pub record: &'a Record,
    pub field: &'a Field,
    /// This field's items, refinements last.
    pub items: &'a [Item<'a>],
    pub all: &'a [Item<'a>],
    pub circumstances: Circumstances,
    pub neighbours: &'a Neighbours,
    pub ask: Asking<'a>,
}

impl<'a> Scope<'a> {
    pub fn label(&self) -> &str {
        &self.field.label
    }

    pub fn of_term(&self, term: Term) -> impl Iterator<Item = &'a Item<'a>> + use<'a> {
        self.all.iter().filter(move |item| item.value.key == Key::Term(term))
    }

    pub fn of_kinds(&self, kinds: &'static [Kind]) -> impl Iterator<Item = &'a Item<'a>> + use<'a> {
        let fields = &self.profile.fields;
        self.all.iter().filter(move |item| item.field.is_some_and(|index| kinds.contains(&fields[index].kind())))
    }

    /// For a rule that judges each item, even one that has drawn another rule's note.
    pub fn each<R: IntoIterator<Item = Report>>(&self, check: fn(&Scope, &Item) -> R) -> Vec<Report> {
        self.items.iter().flat_map(|item| check(self, item)).collect()
    }

    /// The date that the record is filed under.
    pub fn main_date(&self) -> Option<&'a Item<'a>> {
        self.of_kinds(&[Kind::Date]).find(|item| item.value.key.term().is_some_and(Term::is_items_date))
    }

    pub fn is_filled(&self, id: &str) -> bool {
        self.profile.field_index(id).is_some_and(|index| self.all.iter().any(|item| item.field == Some(index)))
    }

    pub fn has_type(&self, name: &str) -> bool {
        self.of_term(Term::Type).any(|item| dcmi::recognise(item.clean()) == Some(name))
    }

    pub fn applies(&self, rule: &'static super::Rule) -> bool {
        self.profile.severity(rule, Some(self.field)).is_some()
    }

    pub fn hub_does(&self, step: Step) -> bool {
        self.field.steps.contains(&step)
    }
}

pub struct Report {
    pub about: Option<(Place, String)>,
    pub message: String,
    pub fixes: Vec<Fix>,
    pub likely: bool,
    pub at_most: Severity,
    pub at_least: Severity,
}

impl Report {
    pub fn new(message: impl Into<String>) -> Report {
        Report {
            about: None,
            message: message.into(),
            fixes: Vec::new(),
            likely: false,
            at_most: Severity::Error,
            at_least: Severity::Note,
        }
    }

    pub fn at_most(self, at_most: Severity) -> Report {
        Report { at_most, ..self }
    }

    pub fn at_most_if(self, condition: bool, at_most: Severity) -> Report {
        if condition { self.at_most(at_most) } else { self }
    }

    /// There is evidence for the first choice.
    pub fn likely(self) -> Report {
        self.likely_if(true)
    }

    pub fn likely_if(self, likely: bool) -> Report {
        Report { likely, ..self }
    }

    fn with(mut self, safe: bool, text: Option<String>, add: Vec<Value>) -> Report {
        let replace = self.about.as_ref().map(|(place, _)| place.clone()).zip(text);
        self.fixes.push(Fix { safe, replace, add });
        self
    }

    pub fn replace(self, safe: bool, text: impl Into<String>) -> Report {
        self.with(safe, Some(text.into()), Vec::new())
    }

    pub fn safe(self, text: impl Into<String>) -> Report {
        self.replace(true, text)
    }

    pub fn choices<T: Into<String>>(self, texts: impl IntoIterator<Item = T>) -> Report {
        texts.into_iter().fold(self, |report, text| report.replace(false, text))
    }

    pub fn or_remove(self) -> Report {
        self.replace(false, "")
    }

    pub fn or_add(self, values: Vec<Value>) -> Report {
        self.with(false, None, values)
    }

    /// Puts this value, with its own vocabulary and authority, in the text's place.
    pub fn or_restate(self, value: Value) -> Report {
        self.with(false, Some(value.text.clone()), vec![value])
    }

    pub fn or_move(self, to: Value) -> Report {
        self.with(false, Some(String::new()), vec![to])
    }

    pub fn or_split(self, kept: impl Into<String>, others: Vec<Value>) -> Report {
        self.with(false, Some(kept.into()), others)
    }
}
