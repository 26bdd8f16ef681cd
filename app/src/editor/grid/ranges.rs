//! Filling, clearing, copying and pasting blocks of cells.

use cardwright_core::merge::{field_values, set_field};
use cardwright_core::text::counted;
use cardwright_model::grid::{MOST_CELLS, block};
use leptos::prelude::*;

use super::state::{Grid, Place};
use crate::browser::sleep;
use crate::editor::state::Editor;

impl Grid {
    pub fn is_within_limit(self, cells: usize) -> bool {
        if cells > MOST_CELLS {
            let cells = counted(cells as i64, "cell");
            let remedy = "For more, a supervisor can use Import or Batch edit.";
            self.warn(format!("Nothing was changed: that is {cells}, and the grid takes 10,000 at a time. {remedy}"));
        }
        cells <= MOST_CELLS
    }

    /// From the selection's first row or, if it has only one, from the row above.
    pub fn fill_down(self) {
        self.commit();
        let ((mut lines, fields), Place { row, column }) = (self.selected(), self.cursor.get_untracked());
        if lines.len() == 1 {
            lines.splice(..0, row.checked_sub(1).and_then(|above| self.line(above)).map(|line| line.id));
        }
        if lines.len() < 2 || !self.is_within_limit((lines.len() - 1) * fields.len()) {
            return;
        }
        self.make_room_through(row.max(self.corner.get_untracked().row));
        self.in_turn(async move {
            let Some(source) = self.editors_of(&lines[..1]).await.and_then(|mut first| first.pop()) else { return };
            let source = source.record.get_untracked();
            let fill = |editor: Editor, _| {
                editor.edit_cells(|record, profile| {
                    fields
                        .iter()
                        .for_each(|field| set_field(record, profile, field, field_values(&source, profile, field)))
                })
            };
            let count = self.change("filling down", &lines[1..], column, fill).await;
            count.inspect(|count| self.say(format!("Filled {}.", counted(*count, "row"))));
        });
    }

    pub fn clear(self) {
        let ((mut lines, fields), column) = (self.selected(), self.cursor.get_untracked().column);
        if !self.is_within_limit(lines.len() * fields.len()) {
            return;
        }
        self.in_turn(async move {
            lines.retain(|line| self.is_begun(*line));
            let clear = |editor: Editor, _| editor.write_cells(fields.iter().map(|field| (field, "")), &[]);
            let count = self.change("clearing", &lines, column, clear).await;
            count.inspect(|count| self.say(format!("Cleared cells in {}.", counted(*count, "row"))));
        });
    }

    /// The browser wants it at once, so rows that are still on their way cannot be copied.
    pub fn copied(self) -> Option<String> {
        let (mut lines, fields) = self.selected();
        lines.retain(|line| self.is_begun(*line));
        let row =
            |line: &i64| self.editor(*line).map(|editor| fields.iter().map(|field| editor.cell_text(field)).collect());
        let rows: Option<Vec<Vec<String>>> = lines.iter().map(row).collect();
        match rows.filter(|_| self.ledger.read_value().waiting == 0) {
            Some(rows) => {
                self.say(format!("Copied {}.", counted((rows.len() * fields.len()) as i64, "cell")));
                return Some(block::write(&rows));
            }
            None if lines.len() > MOST_CELLS => self.warn("Nothing was copied: for more than 10,000 rows, use Export."),
            None => self.warn("Nothing was copied: those rows are still on their way. Copy again in a moment."),
        }
        None
    }

    pub fn paste(self, text: &str) {
        let (mut rows, (selected, fields)) = (block::read(text), self.selected());
        // A block that goes evenly into the selection is repeated to fill it.
        let goes_into = |part: usize, whole: usize| whole > 0 && whole.is_multiple_of(part);
        if goes_into(rows.len(), selected.len()) && rows.iter().all(|row| goes_into(row.len(), fields.len())) {
            if !self.is_within_limit(selected.len() * fields.len()) {
                return;
            }
            let widened = |row: &Vec<String>| row.iter().cycle().take(fields.len()).cloned().collect();
            rows = rows.iter().cycle().take(selected.len()).map(widened).collect();
        }
        let (width, column) =
            (rows.iter().map(Vec::len).max().unwrap_or(0), *untrack(|| self.selection()).1.start().max(&1));
        let fields: Vec<String> = (column..column + width).filter_map(|column| self.field(column)).collect();
        if !self.is_within_limit(rows.len() * width) {
            return;
        } else if fields.len() < width {
            let room = counted(fields.len() as i64, "column");
            return self
                .warn(format!("Nothing was pasted: the block is {width} wide, and from here the grid has {room}."));
        }
        self.in_turn(async move {
            while !self.is_listed.get_untracked() {
                sleep(50).await;
            }
            let top = selected.first().and_then(|line| self.row_of(*line)).unwrap_or(0);
            self.make_room_through(top + rows.len().saturating_sub(1));
            let lines: Vec<i64> = (top..top + rows.len()).filter_map(|row| Some(self.line(row)?.id)).collect();
            let write = |editor: Editor, at: usize| {
                editor.write_cells(fields.iter().zip(rows[at].iter().map(String::as_str)), &[])
            };
            let count = self.change("pasting", &lines, column, write).await;
            count.inspect(|count| self.say(format!("Pasted into {}.", counted(*count, "row"))));
        });
    }
}
