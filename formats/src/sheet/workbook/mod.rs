//! Workbooks, whose cells are read as they are shown.

mod ods;
mod parts;
mod shown;
mod xls;
mod xlsx;

use cardwright_core::{Key, Term};

pub(crate) use ods::read as read_ods;
pub(crate) use xls::read as read_xls;
pub(crate) use xlsx::read as read_xlsx;

use super::header::{LOOKAHEAD, lay_out};
use super::layout::{Layout, Shape, Target};
use super::rows::{Row, Rows, read_rows};
use crate::error::{Cause, Position, ReadError};
use crate::read::{Item, ReadOptions, Sink, give};

const MOST_REMARKS: usize = 1000;
const MAX_COLUMNS: usize = 16_384;

trait Workbook {
    const KIND: &str;
    /// Each sheet's name, and whether it is visible.
    fn sheets(&mut self) -> Result<Vec<(String, bool)>, ReadError>;
    fn rows(&mut self, sheet: usize) -> Result<Rows<'_>, ReadError>;
    /// What its rows could not show of a sheet that has been read, each with its row from 1.
    fn remarks(&mut self, _sheet: usize) -> Result<Vec<(u64, String)>, ReadError> {
        Ok(Vec::new())
    }
}

fn fault(error: impl ToString) -> ReadError {
    Cause::Workbook(error.to_string()).into()
}

fn terms(layout: &Layout) -> impl Iterator<Item = Term> {
    layout.columns.iter().filter_map(|column| match &column.target {
        Target::Field(value, _) => Key::term(&value.key),
        _ => None,
    })
}

/// Reads every visible sheet that has records, and names the others.
fn read_sheets<W: Workbook>(mut workbook: W, options: ReadOptions, sink: Sink) -> Result<(), ReadError> {
    let sheets = workbook.sheets()?;
    let (mut layouts, mut refusal) = (Vec::new(), Cause::NoHeader);
    for (index, (_, is_visible)) in sheets.iter().enumerate() {
        let mut first = workbook.rows(index)?.take(LOOKAHEAD).collect::<Result<Vec<_>, _>>()?;
        let is_empty = first.is_empty();
        layouts.push(match lay_out(&mut first, "", Shape::default(), options) {
            Ok((layout, _)) if *is_visible => (Some(layout), is_empty),
            Ok(_) | Err(Cause::NoHeader) => (None, is_empty),
            Err(cause @ Cause::Unsupported(_)) => {
                refusal = cause;
                (None, is_empty)
            }
            Err(cause) => return Err(cause.into()),
        });
    }
    let best =
        layouts.iter().filter_map(|(layout, _)| layout.as_ref()).rev().max_by_key(|layout| terms(layout).count());
    let best = best.ok_or(refusal)?;
    // A sheet of the terms allowed under Type and Language has known headings too, but no titles.
    let has_records = |layout: &&Layout| {
        layout.headings().eq(best.headings())
            || terms(layout).any(|term| matches!(term, Term::Title | Term::Identifier))
    };
    for (index, ((name, is_visible), (layout, is_empty))) in sheets.iter().zip(&layouts).enumerate() {
        if layout.as_ref().filter(has_records).is_some() {
            let description = format!("{}, sheet “{name}”", W::KIND);
            read_rows(workbook.rows(index)?, (&description, Shape::default()), options, sink)?;
            for (row, said) in workbook.remarks(index)?.into_iter().take(MOST_REMARKS) {
                give(sink, Item::Remark(Position::Row(row), said))?;
            }
        } else if !is_visible && !is_empty {
            give(sink, Item::Remark(Position::Whole, format!("the sheet “{name}” is hidden, and was not read")))?;
        } else if !is_empty {
            give(sink, Item::Skipped(format!("sheet “{name}”")))?;
        }
    }
    Ok(())
}

/// A cell's row and column from 0, its text, and its link.
type Cell = (u32, usize, String, Option<String>);

/// Gathers cells that come in order into rows.
fn into_rows<'a>(mut next: impl FnMut() -> Result<Option<Cell>, ReadError> + 'a) -> Rows<'a> {
    let (mut open, mut ended): (Option<Row>, bool) = (None, false);
    Box::new(std::iter::from_fn(move || {
        while !ended {
            let (row, column, text, link) = match next() {
                Ok(Some(cell)) => cell,
                Ok(None) => break,
                Err(error) => {
                    ended = true;
                    return Some(Err(error));
                }
            };
            if text.is_empty() || column > MAX_COLUMNS {
                continue;
            }
            let number = u64::from(row) + 1;
            let finished = open.take_if(|row| row.number != number);
            let row = open.get_or_insert_with(|| Row { number, ..Row::default() });
            row.cells.resize(row.cells.len().max(column + 1), String::new());
            row.cells[column] = text;
            row.links.extend(link.map(|link| (column, link)));
            if finished.is_some() {
                return finished.map(Ok);
            }
        }
        ended = true;
        open.take().map(Ok)
    }))
}

fn merged_down_to(last: u64) -> String {
    format!("a cell is merged down to row {last}, and only its first row gets the value")
}

/// What to say of a cell that has this formula, and no link.
fn lost_link(formula: &str) -> Option<String> {
    let said = "a formula works out a link here, and only its label was read. Put the address in a column of its own";
    formula.contains("HYPERLINK(").then(|| said.into())
}

/// The address in `HYPERLINK("address", "label")`.
fn link_in_formula(formula: &str) -> Option<String> {
    let (_, arguments) = formula.split_once("HYPERLINK(\"")?;
    let (address, rest) = arguments.split_once('"')?;
    rest.trim_start().starts_with([',', ';', ')']).then(|| address.into())
}
