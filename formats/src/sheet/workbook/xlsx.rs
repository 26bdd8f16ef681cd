//! xlsx workbooks, read a cell at a time.

use std::collections::HashMap;
use std::io::{self, Read, Seek};

use calamine::{Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::shown::text_of;
use super::{Rows, Workbook, fault, into_rows, link_in_formula, read_sheets};
use crate::error::{Cause, ReadError};
use crate::read::{ReadOptions, Sink};

const OVERLAP: usize = 12;
const MOST_LINKS: usize = 2_000_000;
const MAX_UNPACKED: u64 = 1 << 30;
/// The one part that has to be held in memory.
const MAX_SHARED_TEXT: u64 = 256 << 20;

struct Book<R> {
    workbook: Xlsx<R>,
    names: Vec<String>,
    /// Finding links and merged cells takes more passes over a sheet, so it is done only where there are some.
    has_extras: bool,
}

pub(crate) fn read<R: Read + Seek>(
    mut archive: ZipArchive<R>,
    options: ReadOptions,
    sink: Sink,
) -> Result<(), ReadError> {
    let has_extras = within_limits(&mut archive)?;
    let workbook = Xlsx::new(archive.into_inner()).map_err(fault)?;
    read_sheets(Book { workbook, names: Vec::new(), has_extras }, options, sink)
}

/// A zip may lie about its sizes, so they are measured too. Tells whether any part has a link or a merged cell.
pub(super) fn within_limits<R: Read + Seek>(archive: &mut ZipArchive<R>) -> Result<bool, ReadError> {
    let too_large = || Cause::TooLarge("1 GB unpacked for a workbook");
    if archive.decompressed_size().is_some_and(|size| size > MAX_UNPACKED.into()) {
        return Err(too_large().into());
    }
    let (mut room, mut has_extras) = (MAX_UNPACKED, false);
    for index in 0..archive.len() {
        let entry = archive.by_index(index)?;
        let is_sheet = ["xl/worksheets/", "xl/media/", "content.xml"]
            .iter()
            .any(|start| entry.name_raw().starts_with(start.as_bytes()));
        let (size, longest_run) = measure(entry.take(room + 1), &mut has_extras)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
        if !is_sheet && size > MAX_SHARED_TEXT {
            return Err(Cause::TooLarge("256 MB of distinct text in a workbook; save it as CSV").into());
        } else if longest_run > 16 << 20 {
            return Err(Cause::TooLarge("1 MB for a value").into());
        }
    }
    Ok(has_extras)
}

/// A part's size, and roughly its longest stretch without markup.
fn measure(mut part: impl Read, has_extras: &mut bool) -> io::Result<(u64, u64)> {
    let (mut buffer, mut size, mut run, mut longest) = (vec![0; 1 << 16], 0, 0, 0);
    loop {
        // The last bytes are kept, in case a word is cut in two.
        let read = part.read(&mut buffer[OVERLAP..])?;
        if read == 0 {
            return Ok((size, longest));
        }
        size += read as u64;
        let seen = &buffer[..OVERLAP + read];
        *has_extras |= ["hyperlinks>", "HYPERLINK(", "mergeCells>"]
            .iter()
            .any(|word| memchr::memmem::find(seen, word.as_bytes()).is_some());
        run = if memchr::memchr(b'<', &seen[OVERLAP..]).is_some() { 0 } else { run + read as u64 };
        buffer.copy_within(read..read + OVERLAP, 0);
        longest = longest.max(run);
    }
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
        let mut formulas = self.workbook.worksheet_cells_reader(sheet).map_err(fault)?;
        while let Some(cell) = formulas.next_formula().map_err(fault)? {
            links.extend(link_in_formula(cell.get_value()).map(|link| (cell.get_position(), link)));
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

    fn merged(&mut self, sheet: usize) -> Result<Vec<(u64, u64)>, ReadError> {
        if !self.has_extras {
            return Ok(Vec::new());
        }
        let ranges = self.workbook.merge_cells_by_sheet_name(&self.names[sheet]).map_err(fault)?.into_iter();
        let rows = ranges.map(|range| (u64::from(range.start.0) + 1, u64::from(range.end.0) + 1));
        Ok(rows.filter(|(first, last)| first < last).collect())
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
