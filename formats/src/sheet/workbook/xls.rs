//! Excel 97 to 2003. `calamine` reads the cells; their number formats and links, which it drops, are read here.

use std::collections::HashMap;
use std::io::{Cursor, Read, Seek};

use calamine::{Data, DataRef, Range, Reader, SheetType, SheetVisible, Xls};

use super::parts::Features;
use super::shown::text_of;
use super::{Rows, Workbook, fault, into_rows, merged_down_to, read_sheets};
use crate::error::{Cause, ReadError};
use crate::guarded::guarded;
use crate::read::{ReadOptions, Sink};

/// The whole file is held in memory, several times over.
const MAX_BYTES: u64 = 64 << 20;

/// By row and column.
#[derive(Default)]
struct Looks {
    styles: HashMap<(u16, u16), u16>,
    links: HashMap<(u16, u16), String>,
    /// The first and last row of each merged cell, from 1.
    merged: Vec<(u64, u64)>,
    features: Features,
}

struct Book {
    sheets: Vec<(String, bool, Range<Data>, Looks)>,
    /// Each style's number format.
    formats: Vec<String>,
    is_1904: bool,
}

pub(crate) fn read(input: &mut (impl Read + Seek), options: ReadOptions, sink: Sink) -> Result<(), ReadError> {
    let mut bytes = Vec::new();
    if input.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
        return Err(Cause::TooLarge("64 MB for an .xls file; save it as .xlsx").into());
    }
    let stream = workbook_stream(&bytes).ok_or_else(|| {
        Cause::Unsupported(
            "this is a password-protected or very old Excel file, or another kind. Save it as plain .xlsx or .csv"
                .into(),
        )
    })?;
    // The reader trusts the lengths that the file states.
    let opened = guarded(|| open(&bytes, &stream));
    let book = opened.ok_or_else(|| fault("it is damaged"))??;
    let mut features = Features::default();
    for (.., looks) in &book.sheets {
        features.hidden_cells |= looks.features.hidden_cells;
        features.comments |= looks.features.comments;
    }
    read_sheets(book, options, sink)?;
    features.tell(sink)
}

fn workbook_stream(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut stream = Vec::new();
    cfb::CompoundFile::open(Cursor::new(bytes))
        .ok()?
        .open_stream("Workbook")
        .ok()?
        .take(MAX_BYTES)
        .read_to_end(&mut stream)
        .ok()?;
    Some(stream)
}

fn open(bytes: &[u8], stream: &[u8]) -> Result<Book, ReadError> {
    let (formats, starts) = globals(stream);
    let mut workbook: Xls<_> = Xls::new(Cursor::new(bytes)).map_err(fault)?;
    let mut sheets = Vec::new();
    for (sheet, start) in workbook.sheets_metadata().to_vec().into_iter().zip(starts) {
        if sheet.typ == SheetType::WorkSheet {
            let cells = workbook.worksheet_range(&sheet.name).map_err(fault)?;
            sheets.push((
                sheet.name,
                sheet.visible == SheetVisible::Visible,
                cells,
                looks(stream.get(start..).unwrap_or_default()),
            ));
        }
    }
    Ok(Book { sheets, formats, is_1904: workbook.has_1904_epoch() })
}

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes([*bytes.get(at)?, *bytes.get(at + 1)?]))
}

/// Each record's type and data, up to the end of this part of the stream. The types are those of [MS-XLS] 2.3.
fn records(mut rest: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    const END: u16 = 0x0A;
    std::iter::from_fn(move || {
        let (kind, length) = (word(rest, 0).filter(|kind| *kind != END)?, usize::from(word(rest, 2)?));
        let data = rest.get(4..4 + length)?;
        rest = &rest[4 + length..];
        Some((kind, data))
    })
}

fn wide_text(bytes: &[u8]) -> String {
    let units = bytes.chunks_exact(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]])).take_while(|unit| *unit != 0);
    String::from_utf16_lossy(&units.collect::<Vec<_>>())
}

/// Each style's format, and where each sheet starts.
fn globals(stream: &[u8]) -> (Vec<String>, Vec<usize>) {
    const FORMAT: u16 = 0x41E;
    const STYLE: u16 = 0xE0;
    const SHEET: u16 = 0x85;
    let (mut codes, mut styles, mut starts) = (HashMap::new(), Vec::new(), Vec::new());
    for (kind, data) in records(stream) {
        match (kind, data) {
            (FORMAT, [_, _, _, _, 0, text @ ..]) => {
                drop(codes.insert(word(data, 0), text.iter().map(|byte| char::from(*byte)).collect()))
            }
            (FORMAT, [_, _, _, _, _, text @ ..]) => drop(codes.insert(word(data, 0), wide_text(text))),
            (STYLE, _) => styles.push(word(data, 2)),
            (SHEET, [a, b, c, d, ..]) => starts.push(u32::from_le_bytes([*a, *b, *c, *d]) as usize),
            _ => {}
        }
    }
    let built_in = |id: Option<u16>| ssfmt::format_code_from_id(id?.into()).map(String::from);
    (styles.into_iter().map(|id| codes.get(&id).cloned().or(built_in(id)).unwrap_or_default()).collect(), starts)
}

fn looks(sheet: &[u8]) -> Looks {
    const NUMBER: u16 = 0x203;
    const SHORT_NUMBER: u16 = 0x27E;
    const SHORT_NUMBERS: u16 = 0xBD;
    const FORMULA: u16 = 0x06;
    const LINK: u16 = 0x1B8;
    const ROW: u16 = 0x208;
    const COLUMNS: u16 = 0x7D;
    const COMMENT: u16 = 0x1C;
    const MERGED: u16 = 0xE5;
    /// How the class id of a URL begins; its length and its text follow the id.
    const URL_CLASS: [u8; 4] = [0xE0, 0xC9, 0xEA, 0x79];
    let mut looks = Looks::default();
    for (kind, data) in records(sheet) {
        let Some((row, column)) = word(data, 0).zip(word(data, 2)) else { continue };
        match kind {
            NUMBER | SHORT_NUMBER | FORMULA => looks.styles.extend(word(data, 4).map(|style| ((row, column), style))),
            SHORT_NUMBERS => {
                let styles = data[4..].chunks_exact(6).filter_map(|number| word(number, 0));
                looks.styles.extend((column..=u16::MAX).zip(styles).map(|(column, style)| ((row, column), style)));
            }
            ROW => looks.features.hidden_cells |= word(data, 12).is_some_and(|flags| flags & 0x20 != 0),
            COLUMNS => looks.features.hidden_cells |= word(data, 8).is_some_and(|flags| flags & 1 != 0),
            COMMENT => looks.features.comments = true,
            MERGED => {
                let row = |range: &[u8], at: usize| word(range, at).map(|row| u64::from(row) + 1);
                looks.merged.extend(data[2..].chunks_exact(8).filter_map(|range| row(range, 0).zip(row(range, 2))));
            }
            LINK => {
                let url = data.windows(4).position(|bytes| bytes == URL_CLASS).and_then(|at| data.get(at + 20..));
                looks.links.extend(word(data, 4).zip(url).map(|(column, url)| ((row, column), wide_text(url))));
            }
            _ => {}
        }
    }
    looks
}

impl Workbook for Book {
    const KIND: &str = "xls";

    fn sheets(&mut self) -> Result<Vec<(String, bool)>, ReadError> {
        Ok(self.sheets.iter().map(|(name, is_visible, ..)| (name.clone(), *is_visible)).collect())
    }

    fn remarks(&mut self, sheet: usize) -> Result<Vec<(u64, String)>, ReadError> {
        let merged = self.sheets[sheet].3.merged.iter().filter(|(first, last)| first < last);
        Ok(merged.map(|(first, last)| (*first, merged_down_to(*last))).collect())
    }

    fn rows(&mut self, sheet: usize) -> Result<Rows<'_>, ReadError> {
        let ((_, _, range, looks), formats, is_1904) = (&self.sheets[sheet], &self.formats, self.is_1904);
        let ((top, left), mut cells) = (range.start().unwrap_or_default(), range.used_cells());
        Ok(into_rows(move || {
            Ok(cells.next().map(|(row, column, data)| {
                let (row, column) = (top + row as u32, left as usize + column);
                let place = (row as u16, column as u16);
                let format = looks.styles.get(&place).and_then(|style| formats.get(usize::from(*style)));
                let format = format.map_or("", String::as_str);
                let text = match data {
                    Data::Int(number) => text_of(&DataRef::Int(*number), format, is_1904),
                    Data::Float(number) => text_of(&DataRef::Float(*number), format, is_1904),
                    Data::DateTime(time) => text_of(&DataRef::DateTime(*time), format, is_1904),
                    Data::Bool(truth) => text_of(&DataRef::Bool(*truth), format, is_1904),
                    other => other.to_string(),
                };
                (row, column, text, looks.links.get(&place).cloned())
            }))
        }))
    }
}

#[test]
fn notices_merged_hidden_and_commented_cells() {
    let record = |kind: u16, words: &[u16]| -> Vec<u8> {
        [kind, words.len() as u16 * 2].iter().chain(words).flat_map(|word| word.to_le_bytes()).collect()
    };
    let (row, columns) =
        (|flags| record(0x208, &[0, 0, 3, 255, 0, 0, flags, 0]), |flags| record(0x7D, &[1, 1, 2000, 0, flags, 0]));
    let is_hidden = |bytes: Vec<u8>| looks(&bytes).features.hidden_cells;
    assert_eq!([row(0x100), row(0x120), columns(2), columns(1)].map(is_hidden), [false, true, false, true]);
    assert!(looks(&record(0x1C, &[0, 0, 0, 1])).features.comments);
    assert_eq!(looks(&record(0xE5, &[2, 1, 3, 0, 0, 5, 5, 0, 2])).merged, [(2, 4), (6, 6)]);
}
