//! What the grid knows. Each row that has been fetched is an editor of its own.

use std::collections::{HashMap, HashSet, VecDeque};
use std::ops::{Range, RangeInclusive};
use std::pin::Pin;
use std::sync::Arc;

use cardwright_core::{Profile, Record, Value};
use cardwright_model::grid::{Column, GridData, Line, Listed};
use leptos::prelude::*;

use crate::editor::state::{Editor, Message};

pub const GRID_ID: &str = "grid";
pub const BOX_ID: &str = "cell-box";
pub const MENU_ID: &str = "column-menu";
/// In pixels, as the stylesheet has them.
pub const ROW_HEIGHT: usize = 32;
pub const NUMBER_WIDTH: u32 = 190;

/// Column 0 is the rows' numbers, and the fields follow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub row: usize,
    pub column: usize,
}

impl Place {
    pub fn cell_id(self) -> String {
        format!("cell-{}-{}", self.row, self.column)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Manner {
    /// Begun by typing. The arrow keys leave the cell.
    Replacing,
    Editing,
    /// Editing was asked for before the cell's text was there, so what is typed goes after it.
    Appending,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Typing {
    pub line: i64,
    pub field: String,
    pub text: String,
    pub manner: Manner,
    /// Hints that were taken, with their authorities.
    pub chosen: Vec<Value>,
}

/// One act, which each of these rows' editors can take back.
pub struct Step {
    pub label: String,
    pub lines: Vec<i64>,
    pub cursor: (i64, usize),
}

/// Each reason, with the numbers of its rows.
pub type Faults = Vec<(String, Vec<usize>)>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Unsaved {
    pub is_saving: bool,
    pub faults: Faults,
    pub is_signed_out: bool,
}

#[derive(Default)]
pub struct Ledger {
    pub listed: Vec<Listed>,
    pub unfolded: HashSet<i64>,
    /// The lines of new records have ids below zero, so that they can be typed in before the server has numbered them.
    pub added: i64,
    /// What each of those started with.
    pub starts: HashMap<i64, Record>,
    pub pictured: HashSet<i64>,
    pub fetching: HashSet<i64>,
    pub with_drafts: HashSet<i64>,
    /// Lines that may have something unsaved.
    pub touched: HashSet<i64>,
    pub done: Vec<Step>,
    pub undone: Vec<Step>,
    /// The acts that have been asked for and are not finished.
    pub waiting: usize,
    /// Where a run of Tabs began, which is where Enter returns.
    pub tabbed_from: Option<usize>,
}

pub type Work = Pin<Box<dyn Future<Output = ()>>>;

#[derive(Clone, Copy)]
pub struct Grid {
    pub data: StoredValue<GridData>,
    pub ledger: StoredValue<Ledger>,
    pub queue: StoredValue<VecDeque<Work>, LocalStorage>,
    pub lines: RwSignal<Vec<Line>>,
    /// The whole order has come.
    pub is_listed: RwSignal<bool>,
    pub editors: RwSignal<HashMap<i64, Editor>>,
    pub columns: RwSignal<Vec<Column>>,
    pub cursor: RwSignal<Place>,
    /// The corner of the selection that moves.
    pub corner: RwSignal<Place>,
    pub in_view: RwSignal<Range<usize>>,
    pub typing: RwSignal<Option<Typing>>,
    pub unsaved: RwSignal<Unsaved>,
    pub message: RwSignal<Option<Message>>,
    pub is_menu_open: RwSignal<bool>,
}

impl Grid {
    pub fn new(data: GridData) -> Grid {
        let first = Place { row: 0, column: 1 };
        Grid {
            columns: RwSignal::new(data.columns.clone()),
            data: StoredValue::new(data),
            ledger: StoredValue::default(),
            queue: StoredValue::new_local(VecDeque::new()),
            lines: RwSignal::default(),
            is_listed: RwSignal::default(),
            editors: RwSignal::default(),
            cursor: RwSignal::new(first),
            corner: RwSignal::new(first),
            in_view: RwSignal::new(0..24),
            typing: RwSignal::default(),
            unsaved: RwSignal::default(),
            message: RwSignal::default(),
            is_menu_open: RwSignal::default(),
        }
    }

    pub fn profile(self) -> Arc<Profile> {
        self.data.read_value().profile.clone()
    }

    pub fn url(self, page: &str) -> String {
        format!("{}{page}", self.data.read_value().url)
    }

    /// With the filter, and these pairs.
    pub fn filtered_url(self, page: &str, pairs: &[(&str, &str)]) -> String {
        let (filter, more) =
            (self.data.read_value().filter.clone(), cardwright_model::query_string(pairs.iter().copied()));
        let between = if filter.is_empty() || more.is_empty() { "" } else { "&" };
        format!("{}?{filter}{between}{more}", self.url(page))
    }

    pub fn line(self, row: usize) -> Option<Line> {
        self.lines.read_untracked().get(row).copied()
    }

    pub fn row_of(self, line: i64) -> Option<usize> {
        self.lines.read_untracked().iter().position(|other| other.id == line)
    }

    pub fn editor(self, line: i64) -> Option<Editor> {
        self.editors.read_untracked().get(&line).copied()
    }

    /// Whether it has a record, as the empty line at the end has not.
    pub fn is_begun(self, line: i64) -> bool {
        line > 0 || self.editor(line).is_some()
    }

    /// Its line, field and column, unless the cursor is on a row's number.
    pub fn cell_at_cursor(self) -> Option<(i64, String, usize)> {
        let Place { row, column } = self.cursor.get_untracked();
        Some((self.line(row)?.id, self.field(column)?, column))
    }

    pub fn field(self, column: usize) -> Option<String> {
        Some(self.columns.read_untracked().get(column.checked_sub(1)?)?.field.clone())
    }

    /// Its rows and columns. A selection of numbers is one of whole rows.
    pub fn selection(self) -> (RangeInclusive<usize>, RangeInclusive<usize>) {
        let (one, other) = (self.cursor.get(), self.corner.get());
        let span = |a: usize, b: usize| a.min(b)..=a.max(b);
        let last = if one.column == 0 { self.columns.read().len() } else { other.column };
        (span(one.row, other.row), span(one.column, last))
    }

    /// Its lines and fields.
    pub fn selected(self) -> (Vec<i64>, Vec<String>) {
        let (rows, columns) = untrack(|| self.selection());
        let lines = self.lines.read_untracked().get(rows).unwrap_or_default().iter().map(|line| line.id).collect();
        (lines, columns.filter_map(|column| self.field(column)).collect())
    }

    pub fn say(self, text: impl Into<String>) {
        self.message.set(Some(Message { text: text.into(), ..Message::default() }));
    }

    pub fn warn(self, text: impl Into<String>) {
        self.message.set(Some(Message { text: text.into(), is_bad: true, link: None }));
    }
}
