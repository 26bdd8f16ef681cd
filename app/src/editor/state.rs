//! What the editor knows, and the edits that change it.

use std::collections::HashSet;
use std::sync::Arc;

use cardwright_core::merge::{Conflict, merge};
use cardwright_core::vocab::Hint;
use cardwright_core::{Finding, Fix, Profile, Record, check, fix_safely};
use leptos::prelude::*;

use super::combobox::Suggestions;
use super::rows::Rows;
use super::saving::{SaveState, Saving};
use super::side::Tab;
use crate::browser::{focus, sleep, spawn};
use cardwright_model::{EditorData, Snapshot};

/// A new finding waits this long after the last keystroke.
const PAUSE_MILLISECONDS: u64 = 900;

/// A finding, and the row that it stands under.
#[derive(Clone, Debug, PartialEq)]
pub struct Located {
    pub finding: Finding,
    pub row: Option<u32>,
    pub is_waived: bool,
}

type FindingKey = (&'static str, String, Option<u32>);

impl Located {
    fn key(&self) -> FindingKey {
        (self.finding.rule, self.finding.field.clone(), self.row)
    }
}

/// What was done, and the record before and after it.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub label: String,
    before: Record,
    after: Record,
}

#[derive(Clone, Copy)]
pub struct Editor {
    pub data: StoredValue<EditorData>,
    pub rows: RwSignal<Rows>,
    pub not_applicable: RwSignal<Vec<String>>,
    pub server: RwSignal<Snapshot>,
    pub record: Memo<Record>,
    /// Every finding, at once.
    pub findings: Memo<Vec<Located>>,
    /// The findings that are shown: while someone types, only those that were there before.
    pub shown: Memo<Vec<Located>>,
    while_typing: RwSignal<Option<HashSet<FindingKey>>>,
    keystrokes: StoredValue<u64>,
    pub steps: RwSignal<Vec<Step>>,
    pub conflicts: RwSignal<Vec<Conflict>>,
    pub save_state: RwSignal<SaveState>,
    pub saving: StoredValue<Saving>,
    pub suggestions: RwSignal<Suggestions>,
    /// The place that was last chosen, and its row, so that its other forms can be offered.
    pub chosen_place: RwSignal<Option<(u32, Hint)>>,
    pub tab: RwSignal<Tab>,
    /// The comment being written, which outlasts a look at another tab.
    pub comment_field: RwSignal<String>,
    pub comment_text: StoredValue<String>,
    /// The fields whose help is open.
    pub helped: RwSignal<Vec<String>>,
    /// Why the last action failed, or what it did, with whether it failed.
    pub message: RwSignal<Option<(bool, String)>>,
    pub announcement: RwSignal<String>,
}

pub fn input_id(row: u32) -> String {
    format!("value-{row}")
}

impl Editor {
    pub fn new(data: EditorData) -> Editor {
        let (profile, snapshot) = (data.profile.clone(), data.snapshot.clone());
        let mut first = Rows::default();
        first.load(&snapshot.record, &profile);
        let (rows, not_applicable) = (RwSignal::new(first), RwSignal::new(snapshot.record.not_applicable.clone()));
        let server = RwSignal::new(snapshot);
        let record = Memo::new(move |_| Record {
            values: rows.with(|rows| rows.filled().map(|row| row.value.clone()).collect()),
            not_applicable: not_applicable.get(),
        });
        let row_ids = Memo::new(move |_| rows.with(|rows| rows.filled().map(|row| row.id).collect::<Vec<_>>()));
        let context = Memo::new(move |_| server.with(|server| (server.circumstances, server.standing.waivers.clone())));
        let findings = Memo::new(move |_| {
            let ((circumstances, waivers), ids) = (context.get(), row_ids.get());
            let locate = |finding: Finding| Located {
                row: finding.place.as_ref().and_then(|place| ids.get(place.index).copied()),
                is_waived: waivers.iter().any(|waiver| waiver.covers(&finding)),
                finding,
            };
            record.with(|record| check(record, &profile, circumstances)).into_iter().map(locate).collect::<Vec<_>>()
        });
        let while_typing = RwSignal::new(None::<HashSet<FindingKey>>);
        let shown = Memo::new(move |_| {
            let is_shown = |located: &&Located| {
                while_typing.with(|known| known.as_ref().is_none_or(|known| known.contains(&located.key())))
            };
            findings.with(|findings| findings.iter().filter(is_shown).cloned().collect())
        });
        Editor {
            tab: RwSignal::new(if data.reviewing { Tab::Review } else { Tab::Checks }),
            data: StoredValue::new(data),
            rows,
            not_applicable,
            server,
            record,
            findings,
            shown,
            while_typing,
            keystrokes: StoredValue::new(0),
            steps: RwSignal::default(),
            conflicts: RwSignal::default(),
            save_state: RwSignal::default(),
            saving: StoredValue::default(),
            suggestions: RwSignal::default(),
            chosen_place: RwSignal::default(),
            comment_field: RwSignal::default(),
            comment_text: StoredValue::default(),
            helped: RwSignal::default(),
            message: RwSignal::default(),
            announcement: RwSignal::default(),
        }
    }

    pub fn profile(self) -> Arc<Profile> {
        self.data.with_value(|data| data.profile.clone())
    }

    pub fn supervises(self) -> bool {
        self.data.with_value(|data| data.supervises)
    }

    pub fn url(self, page: &str) -> String {
        self.data.with_value(|data| format!("/records/{}{page}", data.id))
    }

    pub fn announce(self, text: impl Into<String>) {
        self.announcement.set(text.into());
    }

    /// Shows a record, without saving it.
    pub fn show(self, record: &Record) {
        self.rows.update(|rows| rows.load(record, &self.profile()));
        self.not_applicable.set(record.not_applicable.clone());
    }

    pub fn edit_rows(self, edit: impl FnOnce(&mut Rows, &Profile)) {
        self.while_typing.set(None);
        self.rows.update(|rows| edit(rows, &self.profile()));
        self.changed();
    }

    /// The edit returns the row to go to.
    pub fn edit_and_focus(self, edit: impl FnOnce(&mut Rows, &Profile) -> Option<u32>) {
        self.edit_rows(|rows, profile| edit(rows, profile).map(input_id).into_iter().for_each(focus));
    }

    /// Sets a row's text. The authority belonged to the old text, so it goes.
    pub fn set_text(self, id: u32, text: &str) {
        let profile = self.profile();
        self.rows.update(|rows| {
            let Some(row) = rows.get_mut(id).filter(|row| row.value.text != text) else { return };
            row.value = row.value.with_text(text);
            // A half-typed value must not jump to another field that shares its term.
            if let Some(own) =
                profile.field(&row.slot).map(|field| field.value("")).filter(|own| own.key == row.value.key)
            {
                row.value.field = own.field.or(row.value.field.take());
                row.value.vocabulary = own.vocabulary.or(row.value.vocabulary.take());
            }
        });
    }

    pub fn typed(self, id: u32, text: &str) {
        self.while_typing.set(Some(self.shown.with_untracked(|shown| shown.iter().map(Located::key).collect())));
        self.set_text(id, text);
        self.changed();
        self.keystrokes.update_value(|count| *count += 1);
        let keystroke = self.keystrokes.get_value();
        spawn(async move {
            sleep(PAUSE_MILLISECONDS).await;
            if self.keystrokes.get_value() == keystroke {
                let known = self.while_typing.try_update(Option::take).flatten().unwrap_or_default();
                let new = self
                    .findings
                    .get_untracked()
                    .into_iter()
                    .find(|located| located.row == Some(id) && !known.contains(&located.key()));
                new.into_iter()
                    .for_each(|new| self.announce(format!("{}: {}", new.finding.severity.name(), new.finding.message)));
            }
        });
    }

    pub fn choose(self, id: u32, hint: &Hint) {
        self.set_text(id, &hint.text);
        self.edit_rows(|rows, _| {
            if let Some(value) = rows.get_mut(id).map(|row| &mut row.value) {
                (value.vocabulary, value.uri) = (hint.vocabulary.clone().or(value.vocabulary.take()), hint.uri.clone());
            }
        });
        self.chosen_place.set((hint.forms.len() > 1).then(|| (id, hint.clone())));
    }

    /// An edit that can be taken back.
    pub fn step(self, label: String, edit: impl FnOnce()) {
        let before = self.record.get_untracked();
        edit();
        let after = self.record.get_untracked();
        if after != before {
            self.announce(label.clone());
            self.steps.update(|steps| steps.push(Step { label, before, after }));
        }
    }

    pub fn rewrite(self, edit: impl FnOnce(&mut Record, &Profile)) {
        let mut record = self.record.get_untracked();
        edit(&mut record, &self.profile());
        self.while_typing.set(None);
        self.show(&record);
        self.changed();
    }

    pub fn apply(self, fix: &Fix, slot: &str, row: Option<u32>) {
        self.step(format!("Fixed {}.", self.profile().label(slot)), || self.rewrite(|record, _| fix.apply(record)));
        self.focus_row(slot, row);
    }

    /// The row if it is still there, or else its field's first.
    pub fn focus_row(self, slot: &str, row: Option<u32>) {
        let target = self
            .rows
            .with_untracked(|rows| row.and_then(|id| rows.get(id)).or(rows.in_slot(slot).next()).map(|row| row.id));
        let target =
            target.or_else(|| self.rows.try_update(|rows| rows.insert(slot, None, "", &self.profile())).flatten());
        target.into_iter().for_each(|id| focus(input_id(id)));
    }

    /// A value whose finding has been waived is meant to stay as it is.
    pub fn safely_fixed(self, record: &Record) -> Record {
        let mut fixed = record.clone();
        self.server.with_untracked(|server| {
            fix_safely(&mut fixed, &self.profile(), |finding| !server.standing.is_waived(finding))
        });
        fixed
    }

    pub fn fix_all_safe(self) {
        self.step("Applied the safe fixes.".into(), || self.rewrite(|record, _| *record = self.safely_fixed(record)));
    }

    /// Takes back the last step, but not what has been typed since.
    pub fn undo(self) {
        let Some(step) = self.steps.try_update(Vec::pop).flatten() else { return };
        let (record, kept) = merge(&step.after, &step.before, &self.record.get_untracked(), &self.profile());
        self.rewrite(|current, _| *current = record);
        self.announce("Undone.");
        if let Some(conflict) = kept.first() {
            self.message.set(Some((
                true,
                format!("{} has been edited since, so it was left as it is.", self.profile().label(&conflict.field)),
            )));
        }
    }
}
