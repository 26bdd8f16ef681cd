//! xlsx workbooks, read a cell at a time.

use std::collections::HashMap;
use std::io::{Read, Seek};

use calamine::{Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::shown::text_of;
use super::{
    MOST_REMARKS, Rows, Workbook, fault, into_rows, link_in_formula, lost_link, merged_down_to, parts, read_sheets,
};
use crate::error::{Cause, ReadError};
use crate::read::{ReadOptions, Sink};

const MOST_LINKS: usize = 2_000_000;

struct Book<R> {
    workbook: Xlsx<R>,
    names: Vec<String>,
    /// Finding links and merged cells takes more passes over a sheet, so it is done only where there are some.
    has_extras: bool,
    lost_links: Vec<(u64, String)>,
}

pub(crate) fn read<R: Read + Seek>(
    mut archive: ZipArchive<R>,
    options: ReadOptions,
    sink: Sink,
) -> Result<(), ReadError> {
    let features = parts::within_limits(&mut archive)?;
    let workbook = Xlsx::new(archive.into_inner()).map_err(fault)?;
    let book = Book { workbook, names: Vec::new(), has_extras: features.links_or_merges, lost_links: Vec::new() };
    read_sheets(book, options, sink)?;
    features.tell(sink)
}

impl<R: Read + Seek> Book<R> {
    fn links(&mut self, sheet: &str) -> Result<HashMap<(u32, u32), String>, ReadError> {
        let mut links = HashMap::new();
        for link in self.workbook.hyperlinks_by_sheet_name(sheet).map_err(fault)? {
            let (start, end) = (link.range.start, link.range.end);
            let Some(target) = link.target else { continue };
            let target = link.location.map_or(target.clone(), |fragment| format!("{target}#{fragment}"));
            links.extend((start.0..=end.0).take(1000).map(|row| ((row, start.1), target.clone())));
            if links.len() > MOST_LINKS {
                return Err(Cause::TooLarge("2 million links in a sheet").into());
            }
        }
        self.lost_links.clear();
        let mut formulas = self.workbook.worksheet_cells_reader(sheet).map_err(fault)?;
        while let Some(cell) = formulas.next_formula().map_err(fault)? {
            let (place, formula) = (cell.get_position(), cell.get_value());
            match link_in_formula(formula) {
                Some(link) => drop(links.insert(place, link)),
                None if self.lost_links.len() < MOST_REMARKS => {
                    self.lost_links.extend(lost_link(formula).map(|said| (u64::from(place.0) + 1, said)))
                }
                None => {}
            }
        }
        Ok(links)
    }
}

impl<R: Read + Seek> Workbook for Book<R> {
    const KIND: &str = "xlsx";

    fn sheets(&mut self) -> Result<Vec<(String, bool)>, ReadError> {
        let sheets = self.workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        self.names = sheets.clone().map(|sheet| sheet.name.clone()).collect();
        Ok(sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect())
    }

    fn remarks(&mut self, sheet: usize) -> Result<Vec<(u64, String)>, ReadError> {
        if !self.has_extras {
            return Ok(Vec::new());
        }
        let ranges = self.workbook.merge_cells_by_sheet_name(&self.names[sheet]).map_err(fault)?.into_iter();
        let rows = ranges.map(|range| (u64::from(range.start.0) + 1, u64::from(range.end.0) + 1));
        let merged = rows.filter(|(first, last)| first < last).map(|(first, last)| (first, merged_down_to(last)));
        Ok(merged.chain(self.lost_links.drain(..)).collect())
    }

    fn rows(&mut self, sheet: usize) -> Result<Rows<'_>, ReadError> {
        let (name, is_1904) = (self.names[sheet].clone(), self.workbook.has_1904_epoch());
        let mut links = if self.has_extras { self.links(&name)? } else { HashMap::new() };
        let mut cells = self.workbook.worksheet_cells_reader(&name).map_err(fault)?;
        let formats =
            cells.styles().iter().map(|style| style.number_format.as_ref().map(|format| format.format_code.clone()));
        let formats: Vec<String> = formats.map(Option::unwrap_or_default).collect();
        Ok(into_rows(move || {
            Ok(cells.next_cell_with_style_id().map_err(fault)?.map(|(cell, style)| {
                let (row, column) = cell.get_position();
                let text = text_of(cell.get_value(), formats.get(style).map_or("", String::as_str), is_1904);
                (row, column as usize, text, links.remove(&(row, column)))
            }))
        }))
    }
}
