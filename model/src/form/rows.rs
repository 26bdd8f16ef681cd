//! The form's rows: a record's values with lasting ids, and a blank wherever a field is waiting for one.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use cardwright_core::view::field_ids;
use cardwright_core::{Field, Kind, Obligation, Profile, Record, Value};

/// Text longer than this does not fit a one-line box.
const LONG: usize = 90;

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub id: u32,
    /// The id of the field that shows it, or the key of a value that no field takes.
    pub slot: String,
    /// Shared, so that undo can keep every state of the form.
    pub value: Arc<Value>,
    /// A growing box rather than a combobox. It is fixed when the row is made, so that typing never loses the focus.
    pub is_prose: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Form {
    pub all: Vec<Row>,
    pub not_applicable: Vec<String>,
    last_id: u32,
    /// The row that typing last cost its authority, and its value before that.
    unlinked: Option<(u32, Arc<Value>)>,
}

pub fn has_hints(field: &Field, profile: &Profile) -> bool {
    let kind = field.kind();
    let has_own_uri_field = profile.fields.iter().any(|other| other.kind() == Kind::RightsUri);
    let is_listed = matches!(kind, Kind::Format | Kind::Medium | Kind::Language | Kind::RightsUri)
        || (kind == Kind::Rights && !has_own_uri_field);
    is_listed
        || kind.is_heading()
        || !field.terms.is_empty()
        || field.local_list.is_some()
        || !field.authorities.is_empty()
}

/// Whether a field stands in the form even when it is empty.
fn is_always_shown(field: &Field, profile: &Profile) -> bool {
    let is_alternative = profile
        .fields
        .iter()
        .any(|other| other.obligation == Obligation::Required && other.satisfied_by == [field.id.clone()]);
    field.obligation > Obligation::Optional || is_alternative || field.is_own || field.always_show
}

/// In UTF-16 units of the new text.
fn end_of_change(old: &str, new: &str) -> u32 {
    let same_start = old.encode_utf16().zip(new.encode_utf16()).take_while(|(a, b)| a == b).count();
    let same_end = old.chars().rev().zip(new.chars().rev()).take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf16());
    (new.encode_utf16().count() - same_end.sum::<usize>()).max(same_start) as u32
}

impl Form {
    pub fn of(record: &Record, profile: &Profile) -> Form {
        let mut form = Form::default();
        form.load(record, profile);
        form
    }

    pub fn record(&self) -> Record {
        let values = self.filled().map(|row| Value::clone(&row.value)).collect();
        Record { values, not_applicable: self.not_applicable.clone() }
    }

    pub fn in_slot<'a>(&'a self, slot: &'a str) -> impl Iterator<Item = &'a Row> {
        self.all.iter().filter(move |row| row.slot == slot)
    }

    pub fn get(&self, id: u32) -> Option<&Row> {
        self.all.iter().find(|row| row.id == id)
    }

    pub fn value_mut(&mut self, id: u32) -> Option<&mut Value> {
        self.all.iter_mut().find(|row| row.id == id).map(|row| Arc::make_mut(&mut row.value))
    }

    /// The rows that are the record's values, in its order.
    pub fn filled(&self) -> impl Iterator<Item = &Row> {
        self.all.iter().filter(|row| !row.value.is_blank())
    }

    /// Sets a row's text. The authority belonged to the old text, so it goes, until a slip is taken back.
    pub fn set_text(&mut self, id: u32, text: &str, profile: &Profile) {
        let Some(row) = self.all.iter_mut().find(|row| row.id == id && row.value.text != text) else { return };
        if let Some((_, linked)) = self.unlinked.take_if(|(own, linked)| *own == id && linked.text == text) {
            row.value = Value { language: row.value.language.clone(), ..Value::clone(&linked) }.into();
            return self.unmark_filled_fields();
        }
        if text.chars().count() < 2 {
            // What is typed afresh may mean a namesake.
            self.unlinked = None;
        } else if row.value.uri.is_some() {
            self.unlinked = Some((id, row.value.clone()));
        }
        let mut value = row.value.retyped(text);
        // A half-typed value must not jump to another field that shares its term.
        if let Some(own) = profile.field(&row.slot).map(|field| field.value("")).filter(|own| own.key == value.key) {
            value.field = own.field.or(value.field);
            value.vocabulary = own.vocabulary.or(value.vocabulary);
        }
        row.value = value.into();
        self.unmark_filled_fields();
    }

    /// As [`Form::set_text`], but a one-line box gives way to a growing one if the text needs it. Returns the row's id.
    pub fn set_any_text(&mut self, id: u32, text: &str, profile: &Profile) -> u32 {
        self.set_text(id, text, profile);
        let Some(row) = self.all.iter_mut().find(|row| row.id == id && !row.is_prose && text.contains('\n')) else {
            return id;
        };
        self.last_id += 1;
        (row.id, row.is_prose) = (self.last_id, true);
        row.id
    }

    /// A field that has a value applies.
    pub fn unmark_filled_fields(&mut self) {
        let is_filled = |slot: &String| self.all.iter().any(|row| row.slot == *slot && !row.value.is_blank());
        self.not_applicable.retain(|slot| !is_filled(slot));
    }

    pub fn toggle_not_applicable(&mut self, slot: &str) {
        match self.not_applicable.iter().position(|other| other == slot) {
            Some(index) => drop(self.not_applicable.remove(index)),
            None => self.not_applicable.push(slot.into()),
        }
    }

    fn written(&self) -> impl Iterator<Item = &Row> {
        self.all.iter().filter(|row| !row.value.text.is_empty())
    }

    /// Whether the two differ in nothing but empty boxes.
    pub(super) fn has_content_of(&self, other: &Form) -> bool {
        self.not_applicable == other.not_applicable && self.written().eq(other.written())
    }

    /// Roughly the memory that a copy of this one takes beside a copy of the other.
    pub(super) fn bytes_apart_from(&self, other: &Form) -> usize {
        let shared: HashSet<_> = other.all.iter().map(|row| Arc::as_ptr(&row.value)).collect();
        let own = self.all.iter().filter(|row| !shared.contains(&Arc::as_ptr(&row.value)));
        size_of_val(&self.all[..]) + own.map(|row| row.value.bytes()).sum::<usize>()
    }

    pub(super) fn with_row_of(mut self, other: &Form, id: u32) -> Form {
        if let Some((own, others)) = self.all.iter_mut().find(|row| row.id == id).zip(other.get(id)) {
            own.clone_from(others);
            if other.not_applicable.contains(&own.slot) && !self.not_applicable.contains(&own.slot) {
                self.not_applicable.push(own.slot.clone());
            }
        }
        self
    }

    /// Goes back to an earlier state. A field that has been opened since stays open.
    pub fn restore(&mut self, earlier: &Form) {
        let later = std::mem::replace(&mut self.all, earlier.all.clone());
        self.not_applicable.clone_from(&earlier.not_applicable);
        self.keep_fields_open(later);
    }

    fn keep_fields_open(&mut self, rows: Vec<Row>) {
        for row in rows {
            if self.in_slot(&row.slot).next().is_none() {
                self.all.push(Row { value: row.value.with_text("").into(), ..row });
            }
        }
    }

    /// The row where this differs from an earlier state, and the caret's place after the difference.
    pub(super) fn place_of_change(&self, earlier: &Form) -> Option<(u32, u32)> {
        let at_end = |row: &Row| (row.id, row.value.text.encode_utf16().count() as u32);
        for row in &self.all {
            match earlier.get(row.id) {
                None if !row.value.text.is_empty() => return Some(at_end(row)),
                Some(old) if old.value != row.value => {
                    return Some((row.id, end_of_change(&old.value.text, &row.value.text)));
                }
                _ => {}
            }
        }
        let removed = earlier.written().find(|row| self.get(row.id).is_none());
        let moved = || self.written().zip(earlier.written()).find(|(new, old)| new.id != old.id).map(|(new, _)| new);
        let mut marks = self.not_applicable.iter().chain(&earlier.not_applicable);
        let marked = marks.find(|slot| self.not_applicable.contains(slot) != earlier.not_applicable.contains(slot));
        match removed.map(|row| &row.slot).or(marked) {
            Some(slot) => self.in_slot(slot).last().map(at_end),
            None => moved().map(at_end),
        }
    }

    fn make(&mut self, slot: &str, value: Value, profile: &Profile) -> Row {
        let field = profile.field(slot);
        let is_sentence = field.is_some_and(|field| field.kind() == Kind::Rights) && value.text.trim().contains(' ');
        let is_prose = !field.is_some_and(|field| has_hints(field, profile))
            || is_sentence
            || value.text.len() > LONG
            || value.text.contains(['\n', '\r']);
        self.last_id += 1;
        Row { id: self.last_id, slot: slot.into(), value: value.into(), is_prose }
    }

    /// Adds a row after another, or else at the end of its field, and returns its id.
    pub fn insert(&mut self, slot: &str, after: Option<u32>, text: &str, profile: &Profile) -> Option<u32> {
        let mut row = self.make(slot, profile.blank_value(slot)?.with_text(text), profile);
        // Beside a rights statement's URI, what comes next is words.
        let is_rights = profile.field(slot).is_some_and(|field| field.kind() == Kind::Rights);
        row.is_prose |= is_rights && self.in_slot(slot).any(|other| !other.is_prose);
        let before = self.all.iter().rposition(|other| after.map_or(other.slot == slot, |id| other.id == id));
        self.all.insert(before.map_or(self.all.len(), |index| index + 1), row);
        Some(self.last_id)
    }

    /// Adds rows after one, in its field and its language. Returns their ids.
    pub fn insert_after(&mut self, id: u32, texts: &[String], profile: &Profile) -> Vec<u32> {
        let Some(at) = self.all.iter().position(|row| row.id == id) else { return Vec::new() };
        let Row { slot, value, .. } = self.all[at].clone();
        let rows: Vec<Row> = texts.iter().map(|text| self.make(&slot, value.with_text(text), profile)).collect();
        let ids = rows.iter().map(|row| row.id).collect();
        self.all.splice(at + 1..at + 1, rows);
        ids
    }

    /// Returns the row to put the focus in. A field keeps one row, blank if need be.
    pub fn remove(&mut self, id: u32, profile: &Profile) -> Option<u32> {
        let slot = self.get(id)?.slot.clone();
        let at = self.in_slot(&slot).position(|row| row.id == id)?;
        self.all.retain(|row| row.id != id);
        let neighbour = self.in_slot(&slot).nth(at.saturating_sub(1)).map(|row| row.id);
        neighbour.or_else(|| self.insert(&slot, None, "", profile))
    }

    /// Returns the new row's id.
    pub fn replace_by_blank(&mut self, id: u32, profile: &Profile) -> Option<u32> {
        let at = self.all.iter().position(|row| row.id == id)?;
        let slot = self.all.remove(at).slot;
        let added = self.insert(&slot, None, "", profile)?;
        let blank = self.all.remove(self.all.iter().position(|row| row.id == added)?);
        self.all.insert(at, blank);
        Some(added)
    }

    pub fn shift(&mut self, id: u32, later: bool) {
        let Some(slot) = self.get(id).map(|row| row.slot.clone()) else { return };
        let places: Vec<usize> = (0..self.all.len()).filter(|index| self.all[*index].slot == slot).collect();
        if let Some(pair) = places.windows(2).find(|pair| self.all[pair[usize::from(!later)]].id == id) {
            self.all.swap(pair[0], pair[1]);
        }
    }

    /// Shows this record. Rows keep their ids where they can, so that the focus stays where it is.
    pub fn load(&mut self, record: &Record, profile: &Profile) {
        let place_in_field = |row: &Row| self.in_slot(&row.slot).take_while(|other| other.id != row.id).count();
        let blanks = self.all.iter().filter(|row| row.value.is_blank());
        let blank_places: HashMap<u32, usize> = blanks.map(|row| (row.id, place_in_field(row))).collect();
        let mut old = std::mem::take(&mut self.all);
        let wanted: Vec<(String, &Value)> = field_ids(record, profile).into_iter().zip(&record.values).collect();
        let mut take = |test: &dyn Fn(&Row) -> bool| old.iter().position(test).map(|index| old.remove(index));
        let same: Vec<Option<Row>> = wanted.iter().map(|(_, value)| take(&|row| *row.value == **value)).collect();
        for ((slot, value), same) in wanted.into_iter().zip(same) {
            let fresh = self.make(&slot, value.clone(), profile);
            let reused = same.or_else(|| take(&|row| row.slot == slot && row.is_prose == fresh.is_prose));
            self.all.push(reused.map_or(fresh, |row| Row { value: value.clone().into(), ..row }));
        }
        let (blank, dropped) = old.into_iter().partition::<Vec<_>, _>(|row| row.value.is_blank());
        // An empty box keeps its place, so that Tab leads where it did.
        for row in blank {
            let mut places = (0..self.all.len()).filter(|at| self.all[*at].slot == row.slot);
            let at = blank_places.get(&row.id).and_then(|place| places.nth(*place));
            self.all.insert(at.unwrap_or(self.all.len()), row);
        }
        self.keep_fields_open(dropped);
        self.not_applicable.clone_from(&record.not_applicable);
        for field in profile.fields.iter().filter(|field| is_always_shown(field, profile)) {
            let wants_pair = profile
                .field_index(&field.id)
                .is_some_and(|index| profile.rules_of(index).iter().any(|(rule, _)| rule.name == "rights-pair"));
            for _ in self.in_slot(&field.id).count()..1 + usize::from(wants_pair) {
                self.insert(&field.id, None, "", profile);
            }
        }
    }

    /// The row at the top of the form.
    pub fn first_row(&self, profile: &Profile) -> Option<u32> {
        self.in_slot(self.slots(profile).first()?).next().map(|row| row.id)
    }

    /// The fields that have rows: the profile's in its order, then the rest.
    pub fn slots(&self, profile: &Profile) -> Vec<String> {
        let mut slots: Vec<&str> = Vec::new();
        for row in &self.all {
            if !slots.contains(&row.slot.as_str()) {
                slots.push(&row.slot);
            }
        }
        slots.sort_by_key(|slot| (profile.field_index(slot).unwrap_or(usize::MAX), slot.starts_with("local:")));
        slots.into_iter().map(String::from).collect()
    }
}
