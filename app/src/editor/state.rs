//! What the editor knows of one record.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::pin::pin;
use std::sync::Arc;
use std::task::Poll;

use cardwright_core::knowledge::Topic;
use cardwright_core::merge::Conflict;
use cardwright_core::view::entries;
use cardwright_core::vocab::Hint;
use cardwright_core::{Finding, Profile, Record, Severity, Value};
use cardwright_model::form::{Form, Row, Undo};
use cardwright_model::{Action, EditorData, Item, Purpose, Save, Snapshot, Suggestion, Template};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::page::PageState;
use crate::browser::net::NetError;

/// A finding, and the row that it stands under.
#[derive(Clone, Debug, PartialEq)]
pub struct Located {
    pub finding: Finding,
    /// The field that shows it.
    pub slot: String,
    pub row: Option<u32>,
    pub is_waived: bool,
}

pub const REMEMBERED: &str = "Remembered. That will not be asked about again.";

pub type FindingKey = (&'static str, String, Option<u32>);

impl Located {
    pub fn key(&self) -> FindingKey {
        (self.finding.rule, self.finding.field.clone(), self.row)
    }

    /// An empty field is something to do, not a fault to point at, so it is only listed beside the form.
    pub fn is_gap(&self) -> bool {
        matches!(self.finding.rule, "missing-field" | "empty-record")
    }

    pub fn is_note(&self) -> bool {
        self.finding.severity == Severity::Note
    }

    /// A note that waits for a person's judgment, such as a slip, stands in view. The others fold away.
    pub fn folds_away(&self) -> bool {
        self.is_note() && Topic::of_rule(self.finding.rule).is_none()
    }

    /// Alt+J stops at it, and the grid marks its cell.
    pub fn wants_a_look(&self) -> bool {
        self.is_fault() || (self.is_note() && !self.folds_away() && !self.is_waived)
    }

    /// Whether it counts among the record's faults. A field that is only recommended does not, however empty.
    pub fn is_fault(&self) -> bool {
        !self.is_waived && !self.is_note() && (!self.is_gap() || self.finding.severity == Severity::Error)
    }
}

/// Where the cursor is to go, as soon as that is drawn.
#[derive(Clone, Debug, PartialEq)]
pub enum Focus {
    /// Without a place, the caret stays where it is.
    Box {
        row: u32,
        caret: Option<u32>,
    },
    Language(u32),
    /// The first of a finding's fixes.
    Fixes(FindingKey),
    Comment,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum SaveState {
    #[default]
    Saved,
    Saving,
    Failed(NetError),
}

/// A save on its way.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sending {
    pub save: Save,
    /// What the form showed, and the fields of it that were left out for want of a choice.
    pub shown: Record,
    pub clashes: Vec<String>,
    #[serde(default)]
    pub replaced: Vec<String>,
}

/// A row of the grid that has no id yet.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NewRow {
    pub grid_url: String,
    /// Names sort as their rows were begun.
    pub name: String,
}

/// Unsaved work, as the browser keeps it.
#[derive(Debug, Serialize, Deserialize)]
pub struct Draft {
    pub base: Record,
    pub record: Record,
    /// A save that may have arrived. It is sent again as it was, and the server counts it once.
    #[serde(default)]
    pub sending: Option<Sending>,
    #[serde(default)]
    pub replaced: Vec<String>,
    #[serde(default)]
    pub new_row: Option<NewRow>,
    /// Only in drafts of version 0.1, which kept just what the form showed of such a save.
    pub unanswered: Option<Record>,
    /// Only in drafts of version 0.1, whose record has the other person's values in these fields.
    #[serde(default)]
    pub conflicts: Vec<Conflict>,
}

#[derive(Debug, Default)]
pub struct Saving {
    /// The version that the form's was made from.
    pub base: Record,
    pub edits: u64,
    pub is_busy: bool,
    /// Sent, with no answer yet. It may have arrived, so it is sent again as it is before anything newer.
    pub unanswered: Option<Sending>,
    /// Fields that were typed over as a whole, until that is sent and found to clash with nothing.
    pub replaced: Vec<String>,
    /// Actions that have been asked for, and not yet answered.
    pub acting: Vec<Action>,
    /// Where in the browser this tab keeps what is unsaved, if anything is.
    pub draft_key: Option<String>,
    /// The drafts that earlier visits left of this record, by their keys.
    pub left_drafts: Vec<(String, Draft)>,
    /// The keys of those that have been taken up. They go once their text is safe elsewhere.
    pub adopted_keys: Vec<String>,
    /// The grid saves its rows itself, together.
    pub is_in_grid: bool,
    pub new_row: Option<NewRow>,
    /// In the grid, the field of the cell that is being typed in.
    pub open_cell: Option<String>,
    /// What each cell held when it was emptied, so that new text keeps its refinement and language.
    pub emptied: HashMap<String, Vec<Value>>,
}

/// What is unfolded, and what is on offer until the next act.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Unfolded {
    pub help: Vec<String>,
    pub notes: Vec<String>,
    pub details: Option<u32>,
    pub full_screen: Option<u32>,
    /// The place that was last chosen, and its row, so that its other forms can be offered.
    pub place: Option<(u32, Hint)>,
    /// The rows that one pasted line was split into, and that line.
    pub split_paste: Option<(Vec<u32>, String)>,
    /// The row and the caret at which the last paste lost its final line break.
    pub lost_break: Option<(u32, u32)>,
    /// What the page says of the last paste's guess.
    pub told_guess: Option<String>,
}

/// Each record has its own, in the form or as a row of the grid.
#[derive(Clone, Copy)]
pub struct Editor {
    pub page: PageState,
    pub data: RwSignal<EditorData>,
    pub form: RwSignal<Form>,
    pub undo: RwSignal<Undo>,
    pub server: RwSignal<Snapshot>,
    pub record: Memo<Record>,
    /// Every finding, at once.
    pub findings: Memo<Vec<Located>>,
    /// The findings that are shown: while someone types, only those that were there before.
    pub shown: Memo<Vec<Located>>,
    pub while_typing: RwSignal<Option<HashSet<FindingKey>>>,
    pub conflicts: RwSignal<Vec<Conflict>>,
    /// Fields that someone else has changed, and that show it once the cursor has left.
    pub waiting: RwSignal<Vec<String>>,
    pub save_state: RwSignal<SaveState>,
    pub saving: StoredValue<Saving>,
    pub unfolded: RwSignal<Unfolded>,
    pub focus: RwSignal<Option<Focus>>,
    /// The row that last had the cursor.
    pub last_row: StoredValue<Option<u32>>,
    pub templates: RwSignal<Vec<Template>>,
    /// The comment being written, which outlasts a look at another tab.
    pub comment_field: RwSignal<String>,
    pub comment_text: StoredValue<String>,
    pub item: RwSignal<Item>,
    /// By field id, the headings that similar records have.
    pub suggested: RwSignal<BTreeMap<String, Vec<Suggestion>>>,
}

fn locate(finding: Finding, form: &Form, record: &Record, server: &Snapshot, profile: &Profile) -> Located {
    let holds_it = |row: &&Row| {
        // A rule about one field may point at a value of another, as the one for a missing type points at a genre.
        let is_judged_there = || {
            let mut placed = entries(record, profile).into_iter();
            placed.any(|entry| {
                finding.place.as_ref().is_some_and(|place| place.index == entry.index)
                    && entry.field_id(profile) == finding.field
            })
        };
        row.slot == finding.field || is_judged_there()
    };
    let row = finding.place.as_ref().and_then(|place| form.filled().nth(place.index)).filter(holds_it);
    Located {
        slot: row.map_or(&finding.field, |row| &row.slot).clone(),
        row: row.map(|row| row.id),
        is_waived: server.standing.is_waived(&finding),
        finding,
    }
}

impl Editor {
    pub fn new(first: EditorData, page: PageState) -> Editor {
        let form = RwSignal::new(Form::of(&first.snapshot.record, &first.profile));
        let server = RwSignal::new(first.snapshot.clone());
        let saving = Saving { base: first.snapshot.record.clone(), ..Saving::default() };
        let templates = RwSignal::new(first.templates.clone());
        let data = RwSignal::new(first);
        let record = Memo::new(move |_| form.read().record());
        let findings = Memo::new(move |_| {
            let (profile, record, form, server) =
                (data.read().profile.clone(), record.read(), form.read(), server.read());
            profile.remember(&server.doubts);
            let mut found = server.findings(&record, &profile);
            if data.read().purpose == Purpose::Defaults {
                // Each record adds what they lack.
                found.retain(|finding| finding.place.is_some() && finding.rule != "record-url");
            }
            let found = found.into_iter();
            found.map(|finding| locate(finding, &form, &record, &server, &profile)).collect::<Vec<_>>()
        });
        let while_typing = RwSignal::new(None::<HashSet<FindingKey>>);
        let shown = Memo::new(move |_| {
            let known = while_typing.read();
            let is_shown = |located: &&Located| known.as_ref().is_none_or(|known| known.contains(&located.key()));
            findings.read().iter().filter(is_shown).cloned().collect()
        });
        Editor {
            data,
            form,
            server,
            record,
            findings,
            shown,
            while_typing,
            page,
            templates,
            saving: StoredValue::new(saving),
            undo: RwSignal::default(),
            conflicts: RwSignal::default(),
            waiting: RwSignal::default(),
            save_state: RwSignal::default(),
            unfolded: RwSignal::default(),
            focus: RwSignal::default(),
            last_row: StoredValue::default(),
            comment_field: RwSignal::default(),
            comment_text: StoredValue::default(),
            item: RwSignal::default(),
            suggested: RwSignal::default(),
        }
    }

    /// Work that ends when the record is closed.
    pub fn spawn(self, work: impl Future<Output = ()> + 'static) {
        crate::browser::spawn(async move {
            let mut work = pin!(work);
            let poll = |context: &mut std::task::Context| {
                if self.saving.is_disposed() { Poll::Ready(()) } else { work.as_mut().poll(context) }
            };
            std::future::poll_fn(poll).await;
        });
    }

    /// For a component that may be asked to take the focus. `take` returns whether it did.
    pub fn on_focus_request(self, take: impl Fn(&Focus) -> bool + 'static) {
        Effect::new(move || {
            if self.focus.get().is_some_and(|wanted| take(&wanted)) {
                *self.focus.write_untracked() = None;
            }
        });
    }

    pub fn id(self) -> i64 {
        self.data.read_untracked().id
    }

    pub fn profile(self) -> Arc<Profile> {
        self.data.read_untracked().profile.clone()
    }

    pub fn label(self, slot: &str) -> String {
        self.profile().label(slot)
    }

    pub fn supervises(self) -> bool {
        self.data.read_untracked().supervises
    }

    pub fn purpose(self) -> Purpose {
        self.data.read_untracked().purpose
    }

    pub fn url(self, page: &str) -> String {
        match self.purpose() {
            Purpose::Defaults => format!("{}/defaults{page}", self.data.read_untracked().collection_url),
            _ => format!("/records/{}{page}", self.id()),
        }
    }

    pub fn row(self, id: u32) -> Option<Row> {
        self.form.read_untracked().get(id).cloned()
    }

    pub fn announce(self, text: impl Into<String>) {
        self.page.announcement.set(text.into());
    }
}

pub fn toggle(slots: &mut Vec<String>, slot: &str) {
    match slots.iter().position(|other| other == slot) {
        Some(index) => drop(slots.remove(index)),
        None => slots.push(slot.into()),
    }
}
