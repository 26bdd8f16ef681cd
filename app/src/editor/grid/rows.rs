//! Fetching rows. Their order is fetched once, so that no edit moves a row from under the cursor.

use std::collections::{BTreeMap, HashMap, HashSet};

use cardwright_core::text::{counted, thousands};
use cardwright_core::workflow::Standing;
use cardwright_model::grid::{GridRow, Line, Listed, MOST_CELLS, MOST_ROWS, lines};
use cardwright_model::{EditorData, Snapshot};
use leptos::prelude::*;

use super::state::{Grid, Place};
use crate::browser::net::{self, NetError};
use crate::browser::{sleep, spawn};
use crate::editor::acts::{LeftDraft, left_drafts};
use crate::editor::page::Message;
use crate::editor::state::{Draft, Editor, NewRow};

const AT_ONCE: usize = 1000;
/// Rows beyond the screen that are fetched with it.
const MARGIN: usize = 40;
const RETRY_MILLISECONDS: u64 = 1500;

impl Grid {
    fn add_editor(self, line: i64, id: i64, snapshot: Snapshot) -> Editor {
        let data = self.data.with_value(|data| EditorData {
            id,
            draft_key: format!("{}{id}", data.draft_prefix),
            snapshot,
            profile: data.profile.clone(),
            supervises: data.supervises,
            services: BTreeMap::new(),
            collection_name: String::new(),
            collection_url: String::new(),
            list_url: String::new(),
            list_query: String::new(),
            previous_url: None,
            next_url: None,
            reviewing: false,
            templates: Vec::new(),
            started_from: None,
            opened_at: None,
            people: Vec::new(),
            instructions: String::new(),
            purpose: Default::default(),
        });
        let editor = Editor::new(data, self.page);
        editor.saving.write_value().is_in_grid = true;
        self.editors.write().insert(line, editor);
        editor
    }

    fn take_row(self, GridRow { id, snapshot, may_have_picture, faulty_pages }: GridRow) {
        self.ledger.update_value(|ledger| {
            if may_have_picture {
                ledger.pictured.insert(id);
            }
            for (page, severity) in faulty_pages {
                ledger.faulty_pages.entry(id).or_default().insert(page, Some(severity));
            }
        });
        match self.editor(id) {
            Some(editor) => editor.refresh(snapshot),
            None => drop(self.add_editor(id, id, snapshot)),
        }
    }

    /// A new row needs nothing from the server, which numbers it when it is first saved.
    pub fn begin_new_row(self, line: i64) -> Editor {
        let snapshot = Snapshot {
            revision: 0,
            record: self.data.read_value().template.clone(),
            standing: Standing::default(),
            approved: None,
            circumstances: Default::default(),
            reach: None,
            outline: Vec::new(),
            doubts: Vec::new(),
            answers: Default::default(),
        };
        let name = format!("{}-{:07}", self.ledger.read_value().visit_name, -line);
        let editor = self.add_editor(line, 0, snapshot);
        editor.saving.write_value().new_row = Some(NewRow { grid_url: self.url(""), name });
        editor
    }

    pub fn take_first_rows(self) {
        let first = std::mem::take(&mut self.data.write_value().first_rows);
        self.ledger.write_value().listed = first.iter().map(|row| (row.id, row.snapshot.standing.parent())).collect();
        first.into_iter().for_each(|row| self.take_row(row));
        self.lay_out();
    }

    /// Asks again for as long as it may yet work.
    pub async fn patiently<T>(self, ask: impl AsyncFn() -> Result<T, NetError>) -> Option<T> {
        loop {
            match ask().await {
                Ok(answer) => {
                    self.fetch_fault.set(None);
                    return Some(answer);
                }
                Err(NetError::Refused(why)) => {
                    self.fetch_fault.set(None);
                    self.page.warn(crate::widgets::sentence(&why));
                    return None;
                }
                Err(error) => self.fetch_fault.set(Some(error.to_string())),
            }
            sleep(RETRY_MILLISECONDS).await;
        }
    }

    pub async fn fetch_order(self) {
        let (by, down) = self.view.read_untracked().sorted_by.clone().unwrap_or_default();
        let url = self.filtered_url("/order", &[("by", &by), ("down", if down { "1" } else { "" })]);
        if let Some(listed) = self.patiently(async || net::get::<Vec<Listed>>(&url, None).await).await {
            self.take_order(listed);
        }
    }

    /// New rows that have been saved take their places in it, or are filtered out like any other.
    pub fn take_order(self, mut listed: Vec<Listed>) {
        if listed.len() > MOST_ROWS {
            let shown = thousands(MOST_ROWS as i64);
            self.page.say(format!("These are the first {shown} records. Narrow the filter to see the rest."));
        }
        listed.truncate(MOST_ROWS);
        let added = (1..=self.ledger.read_value().added).map(|number| -number);
        let own_lines: HashMap<i64, i64> = added.filter_map(|line| Some((self.record_id(line)?, line))).collect();
        for (id, _) in &mut listed {
            *id = own_lines.get(id).copied().unwrap_or(*id);
        }
        let mut unsaved = self.ledger.read_value().new_lines.clone();
        unsaved.retain(|line| self.record_id(*line).is_none() && self.is_record(*line));
        self.ledger.update_value(|ledger| {
            ledger.listed = listed;
            ledger.new_lines = unsaved;
        });
        self.add_lines(1);
        self.is_listed.set(true);
        self.fetch_ahead(false);
    }

    /// Takes up all that this browser has kept for the collection, whether or not the filter shows its rows.
    pub async fn resume(self) {
        let prefix = self.data.read_value().draft_prefix.clone();
        let mut by_record: BTreeMap<i64, Vec<(String, Draft)>> = BTreeMap::new();
        let mut by_name: BTreeMap<String, Vec<(String, Draft)>> = BTreeMap::new();
        let mut elsewhere = Vec::new();
        for LeftDraft { key, record, draft } in left_drafts(self.page.shelf, &prefix).await {
            match draft.new_row.clone() {
                Some(row) if row.name.starts_with(&self.ledger.read_value().visit_name) => {}
                Some(row) if row.grid_url == self.url("") => by_name.entry(row.name).or_default().push((key, draft)),
                Some(row) => elsewhere.push(row.grid_url),
                None => by_record.entry(record).or_default().push((key, draft)),
            }
        }
        let take_up = |line: i64, editor: Editor, mut drafts: Vec<(String, Draft)>| {
            drafts.retain(|(key, _)| editor.saving.read_value().draft_key.as_ref() != Some(key));
            editor.saving.write_value().left_drafts = drafts;
            editor.resume();
            self.touch(line);
        };
        // The empty line at the end may be in use already, so these come after it.
        if !by_name.is_empty() && self.ledger.with_value(|ledger| self.editor(-ledger.added).is_none()) {
            self.ledger.write_value().new_lines.pop();
        }
        let lines = self.add_lines(if by_name.is_empty() { 0 } else { by_name.len() + 1 });
        for (line, (name, drafts)) in lines.into_iter().zip(by_name) {
            let editor = self.begin_new_row(line);
            editor.saving.write_value().new_row = Some(NewRow { grid_url: self.url(""), name });
            // It was undone after a save that may have arrived.
            if drafts.iter().all(|(_, draft)| draft.record == self.data.read_value().template) {
                self.ledger.write_value().emptied.insert(line);
            }
            take_up(line, editor, drafts);
        }
        self.fetch(&by_record.keys().copied().collect::<Vec<_>>()).await;
        for (id, drafts) in by_record {
            match self.editor(id) {
                Some(editor) => take_up(id, editor, drafts),
                None => elsewhere.push(format!("/records/{id}")),
            }
        }
        if let Some(first) = elsewhere.first() {
            let text =
                format!("This browser has unsaved text for {} elsewhere.", counted(elsewhere.len() as i64, "record"));
            self.page.message.set(Some(Message { text, is_bad: true, link: Some(first.clone()) }));
        }
    }

    /// The cursor stays on its record, or else in its row.
    pub fn lay_out(self) {
        let held = [self.cursor, self.corner].map(|place| (place, self.line(place.get_untracked().row)));
        let all: Vec<Line> = self.ledger.with_value(|ledger| {
            let added = ledger.new_lines.iter().map(|id| Line { id: *id, depth: 0, pages: 0, is_unfolded: false });
            lines(&ledger.listed, &ledger.unfolded).into_iter().chain(added).collect()
        });
        self.ledger.write_value().rows_by_line = all.iter().enumerate().map(|(row, line)| (line.id, row)).collect();
        self.lines.set(all);
        for (place, line) in held {
            let last = self.lines.read_untracked().len().saturating_sub(1);
            let row = line.and_then(|line| self.row_of(line.id)).unwrap_or(place.get_untracked().row.min(last));
            place.set(Place { row, ..place.get_untracked() });
        }
        self.count_records();
    }

    pub fn count_records(self) {
        let ledger = self.ledger.read_value();
        let is_shown = |line: &i64| ledger.rows_by_line.contains_key(line);
        let added = (1..=ledger.added).map(|number| -number).filter(|line| is_shown(line) && self.is_record(*line));
        let count = ledger.listed.iter().filter(|(id, _)| *id > 0).count() + added.count();
        let pages = ledger.listed.iter().filter(|(id, object)| *id > 0 && object.is_some()).count();
        self.records.set(cardwright_model::Count { items: (count - pages) as i64, pages: pages as i64 });
    }

    fn add_lines(self, count: usize) -> Vec<i64> {
        let before = self.ledger.read_value().added;
        let added: Vec<i64> = (1..=count as i64).map(|number| -(before + number)).collect();
        self.ledger.update_value(|ledger| {
            ledger.added += count as i64;
            ledger.new_lines.extend(&added);
        });
        self.lay_out();
        added
    }

    /// Adds lines until one stands empty after this row.
    pub fn make_room_through(self, row: usize) {
        let lacking = (row + 2).saturating_sub(self.lines.read_untracked().len());
        if lacking > 0 && self.is_listed.get_untracked() {
            self.add_lines(lacking);
        }
    }

    pub fn fold(self, row: usize) {
        let Some(line) = self.line(row).filter(|line| line.pages > 0) else { return };
        // Its pages may have been edited since it was fetched.
        let below = (row + 1..).map_while(|row| self.line(row).filter(|other| other.depth > line.depth));
        let pages: Vec<i64> = below.map(|page| page.id).collect();
        self.ledger.update_value(|ledger| {
            ledger.unfolded = &ledger.unfolded ^ &HashSet::from([line.id]);
            for page in pages {
                ledger.faulty_pages.entry(line.id).or_default().entry(page).or_default();
            }
        });
        self.lay_out();
        self.fetch_ahead(false);
    }

    async fn fetch(self, records: &[i64]) -> Option<()> {
        for ids in records.chunks(AT_ONCE) {
            let rows = self.patiently(async || net::post::<Vec<GridRow>>(&self.url("/rows"), &ids).await).await?;
            rows.into_iter().for_each(|row| self.take_row(row));
        }
        Some(())
    }

    /// All of them or, having said why, none.
    pub async fn editors_of(self, lines: &[i64]) -> Option<Vec<Editor>> {
        let lacks = |line: &i64| self.editor(*line).is_none();
        self.fetch(&lines.iter().copied().filter(|line| *line > 0 && lacks(line)).collect::<Vec<_>>()).await?;
        for line in lines.iter().filter(|line| **line < 0 && lacks(line)) {
            self.begin_new_row(*line);
        }
        let editors: Option<Vec<Editor>> = lines.iter().map(|line| self.editor(*line)).collect();
        if editors.is_none() {
            self.page.warn("One of these records has been moved to another collection. Reload the page.");
        }
        editors
    }

    /// What is in view or selected. With `anew`, also what is here already, to see others' changes.
    pub fn fetch_ahead(self, anew: bool) {
        let (seen, lines) = (self.in_view.get_untracked(), self.lines.read_untracked());
        let selected = Some(untrack(|| self.selection().0)).filter(|rows| rows.end() - rows.start() < MOST_CELLS);
        let lacks =
            |line: &i64| *line > 0 && self.editor(*line).is_none() && !self.ledger.read_value().fetching.contains(line);
        let ids = |rows: &mut dyn Iterator<Item = usize>| -> Vec<i64> {
            rows.filter_map(|row| Some(lines.get(row)?.id)).collect()
        };
        let mut wanted = ids(&mut selected.into_iter().flatten().chain(seen.start..seen.end + MARGIN / 4));
        wanted.retain(|line| lacks(line) || (anew && *line > 0));
        if wanted.is_empty() {
            return;
        }
        wanted.extend(ids(&mut (seen.start.saturating_sub(MARGIN)..seen.end + MARGIN)).into_iter().filter(lacks));
        self.ledger.write_value().fetching.extend(&wanted);
        spawn(async move {
            self.fetch(&wanted).await;
            for line in &wanted {
                self.ledger.write_value().fetching.remove(line);
            }
        });
    }
}
