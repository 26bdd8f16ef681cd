//! The form's rows: a record's values with lasting ids, and a blank wherever a field is waiting for one.

use cardwright_core::view::field_ids;
use cardwright_core::{Field, Kind, Obligation, Profile, Record, Value};

/// Text longer than this does not fit a one-line box.
const LONG: usize = 90;

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub id: u32,
    /// The id of the field that shows it, or the key of a value that no field takes.
    pub slot: String,
    pub value: Value,
    /// A growing box rather than a combobox. It is fixed when the row is made, so that typing never loses the focus.
    pub is_prose: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rows {
    pub all: Vec<Row>,
    last_id: u32,
}

fn has_hints(field: &Field, profile: &Profile) -> bool {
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
    field.obligation > Obligation::Optional || is_alternative || field.is_own
}

impl Rows {
    pub fn in_slot<'a>(&'a self, slot: &'a str) -> impl Iterator<Item = &'a Row> {
        self.all.iter().filter(move |row| row.slot == slot)
    }

    pub fn get(&self, id: u32) -> Option<&Row> {
        self.all.iter().find(|row| row.id == id)
    }

    pub fn get_mut(&mut self, id: u32) -> Option<&mut Row> {
        self.all.iter_mut().find(|row| row.id == id)
    }

    pub fn filled(&self) -> impl Iterator<Item = &Row> {
        self.all.iter().filter(|row| !row.value.is_blank())
    }

    fn make(&mut self, slot: &str, value: Value, profile: &Profile) -> Row {
        let field = profile.field(slot);
        let is_sentence = field.is_some_and(|field| field.kind() == Kind::Rights) && value.text.trim().contains(' ');
        let is_prose = !field.is_some_and(|field| has_hints(field, profile))
            || is_sentence
            || value.text.len() > LONG
            || value.text.contains(['\n', '\r']);
        self.last_id += 1;
        Row { id: self.last_id, slot: slot.into(), value, is_prose }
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

    /// Returns the row to put the focus in. A field keeps one row, blank if need be.
    pub fn remove(&mut self, id: u32, profile: &Profile) -> Option<u32> {
        let slot = self.get(id)?.slot.clone();
        let at = self.in_slot(&slot).position(|row| row.id == id)?;
        self.all.retain(|row| row.id != id);
        let neighbour = self.in_slot(&slot).nth(at.saturating_sub(1)).map(|row| row.id);
        neighbour.or_else(|| self.insert(&slot, None, "", profile))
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
        let mut old = std::mem::take(&mut self.all);
        let wanted: Vec<(String, &Value)> = field_ids(record, profile).into_iter().zip(&record.values).collect();
        let mut take = |test: &dyn Fn(&Row) -> bool| old.iter().position(test).map(|index| old.remove(index));
        let same: Vec<Option<Row>> = wanted.iter().map(|(_, value)| take(&|row| row.value == **value)).collect();
        for ((slot, value), same) in wanted.into_iter().zip(same) {
            let fresh = self.make(&slot, value.clone(), profile);
            let reused = same.or_else(|| take(&|row| row.slot == slot && row.is_prose == fresh.is_prose));
            self.all.push(reused.map_or(fresh, |row| Row { value: value.clone(), ..row }));
        }
        // A field that was open stays open.
        for row in old {
            if row.value.is_blank() || self.in_slot(&row.slot).next().is_none() {
                self.all.push(Row { value: row.value.with_text(""), ..row });
            }
        }
        for field in profile.fields.iter().filter(|field| is_always_shown(field, profile)) {
            let wants_pair = profile
                .field_index(&field.id)
                .is_some_and(|index| profile.rules_of(index).iter().any(|(rule, _)| rule.name == "rights-pair"));
            for _ in self.in_slot(&field.id).count()..1 + usize::from(wants_pair) {
                self.insert(&field.id, None, "", profile);
            }
        }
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
