//! xlsx workbooks, read a cell at a time.

use std::io::{self, Read, Seek};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::rows::{LOOKAHEAD, Row, find_header, read_rows};
use crate::error::{Cause, ReadError};
use crate::read::{ReadOptions, Sink};

const MAX_UNPACKED: u64 = 1 << 30;
/// The one part that has to be held in memory.
const MAX_SHARED_TEXT: u64 = 256 << 20;

fn fault(error: impl ToString) -> ReadError {
    Cause::Workbook(error.to_string()).into()
}

/// Reads the sheet whose headings are best known, and any other with the same header.
pub(crate) fn read_workbook<R: Read + Seek>(
    mut archive: ZipArchive<R>,
    options: ReadOptions,
    sink: Sink,
) -> Result<(), ReadError> {
    within_limits(&mut archive)?;
    let mut workbook = Xlsx::new(archive.into_inner()).map_err(fault)?;
    let visible = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = visible.map(|sheet| sheet.name.clone()).collect();
    let mut headers = Vec::new();
    for name in names {
        let mut first = rows(&mut workbook, &name)?.take(LOOKAHEAD).collect::<Result<Vec<_>, _>>()?;
        headers.extend(find_header(&first, options).map(|(at, known)| (known, first.swap_remove(at).cells, name)));
    }
    let (most, best, _) = headers.iter().rev().max_by_key(|(known, ..)| *known).ok_or(Cause::NoHeader)?;
    for (known, header, name) in &headers {
        if header == best || (*known > 2 && known * 2 > *most) {
            read_rows(rows(&mut workbook, name)?, (&format!("xlsx, sheet “{name}”"), false), options, sink)?;
        } else {
            crate::read::give(sink, crate::read::Item::Skipped(format!("sheet “{name}”")))?;
        }
    }
    Ok(())
}

/// A zip may lie about its sizes, so they are measured too.
fn within_limits<R: Read + Seek>(archive: &mut ZipArchive<R>) -> Result<(), ReadError> {
    let too_large = || Cause::TooLarge("1 GB unpacked for a workbook");
    if archive.decompressed_size().is_some_and(|size| size > MAX_UNPACKED.into()) {
        return Err(too_large().into());
    }
    let mut room = MAX_UNPACKED;
    for index in 0..archive.len() {
        let entry = archive.by_index(index)?;
        let is_sheet = entry.name_raw().starts_with(b"xl/worksheets/") || entry.name_raw().starts_with(b"xl/media/");
        let (size, longest_run) = measure(entry.take(room + 1))?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
        if !is_sheet && size > MAX_SHARED_TEXT {
            return Err(Cause::TooLarge("256 MB of distinct text in a workbook; save it as CSV").into());
        } else if longest_run > 16 << 20 {
            return Err(Cause::TooLarge("1 MB for a value").into());
        }
    }
    Ok(())
}

/// A part's size, and roughly its longest stretch without markup.
fn measure(mut part: impl Read) -> io::Result<(u64, u64)> {
    let (mut buffer, mut size, mut run, mut longest) = (vec![0; 1 << 16], 0, 0, 0);
    loop {
        let read = part.read(&mut buffer)?;
        if read == 0 {
            return Ok((size, longest));
        }
        size += read as u64;
        run = if memchr::memchr(b'<', &buffer[..read]).is_some() { 0 } else { run + read as u64 };
        longest = longest.max(run);
    }
}

fn rows<'a, R: Read + Seek>(
    workbook: &'a mut Xlsx<R>,
    sheet: &str,
) -> Result<impl Iterator<Item = Result<Row, ReadError>> + use<'a, R>, ReadError> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(fault)?;
    let (mut open, mut ended): (Option<Row>, bool) = (None, false);
    Ok(std::iter::from_fn(move || {
        if ended {
            return None;
        }
        loop {
            let cell = match cells.next_cell() {
                Ok(Some(cell)) => cell,
                Ok(None) => break,
                Err(error) => return Some(Err(fault(error))),
            };
            let (number, column, text) =
                (u64::from(cell.get_position().0) + 1, cell.get_position().1 as usize, text_of(cell.get_value()));
            if text.is_empty() || column > 16_384 {
                continue;
            }
            let finished = open.take_if(|row| row.number != number);
            let row = open.get_or_insert(Row { number, cells: Vec::new(), fault: None });
            row.cells.resize(row.cells.len().max(column + 1), String::new());
            row.cells[column] = text;
            if finished.is_some() {
                return finished.map(Ok);
            }
        }
        ended = true;
        open.take().map(Ok)
    }))
}

/// What the person typed, rather than how the workbook keeps it.
fn text_of(cell: &DataRef) -> String {
    let lines =
        |text: &str| if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() };
    match cell {
        DataRef::String(text) | DataRef::DurationIso(text) => lines(text),
        DataRef::SharedString(text) => lines(text),
        DataRef::DateTimeIso(text) => text.trim_end_matches("T00:00:00").into(),
        DataRef::Int(number) => number.to_string(),
        // Spreadsheets show fifteen digits, which hides binary noise.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        DataRef::Bool(truth) => truth.to_string().to_uppercase(),
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            let seconds = (time.as_f64() * 86_400.0).round() as u64;
            format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        DataRef::DateTime(time) if time.as_f64() > 2_958_465.0 => time.as_f64().to_string(),
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
            }
        },
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
