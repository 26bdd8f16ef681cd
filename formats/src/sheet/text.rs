//! CSV and tab-delimited text: finding the separator and whether quotation marks are syntax.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read, Seek};

use cardwright_core::record::{LimitError, MAX_RECORD_BYTES};

use super::rows::{LOOKAHEAD, Row, find_header, read_rows};
use crate::decode::{self, UnixLines};
use crate::error::{Cause, Position, ReadError};
use crate::read::{ReadOptions, Sink};

const SEPARATORS: [(u8, &str); 4] = [(b',', "comma"), (b'\t', "tab"), (b';', "semicolon"), (b'|', "pipe")];
const MAX_COLUMNS: usize = 20_000;

pub(crate) fn read_text(input: &mut (impl Read + Seek), options: ReadOptions, sink: Sink) -> Result<(), ReadError> {
    let encoding = match options.encoding {
        Some(label) => decode::named(label)?,
        None => decode::detect(&mut *input)?,
    };
    // The final line break makes the last row end like the others.
    fn text<R: Read + Seek>(input: &mut R, encoding: &'static encoding_rs::Encoding) -> Result<impl Read, ReadError> {
        input.rewind()?;
        Ok(UnixLines::new(decode::as_utf8(input, encoding)).chain(&b"\n"[..]))
    }
    let mut start = Vec::new();
    text(input, encoding)?.take(1 << 18).read_to_end(&mut start)?;
    let fit = |(separator, _): &(u8, &str)| {
        let rows: Vec<Row> =
            rows(&start[..], *separator, true, BTreeSet::new()).take(LOOKAHEAD).map_while(Result::ok).collect();
        find_header(&rows, options).map(|(at, known)| (known, rows[at].filled()))
    };
    let (separator, name) =
        SEPARATORS.into_iter().rev().max_by_key(fit).filter(|best| fit(best).is_some()).ok_or(Cause::NoHeader)?;

    let survey = Survey::of(text(input, encoding)?, separator)?;
    let quoted = separator != b'\t' || survey.tabs_are_quoted();
    if let Some(row) = survey.unclosed.filter(|_| quoted) {
        return Err(Cause::UnclosedQuote.at(Position::Row(row)));
    }
    let description =
        format!("{}, {name}-separated{}", encoding.name(), if quoted { "" } else { ", quotation marks kept" });
    let misquoted = if quoted { survey.misquoted } else { BTreeSet::new() };
    read_rows(rows(text(input, encoding)?, separator, quoted, misquoted), (&description, true), options, sink)
}

fn rows(
    input: impl Read,
    separator: u8,
    quoted: bool,
    misquoted: BTreeSet<u64>,
) -> impl Iterator<Item = Result<Row, ReadError>> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .quoting(quoted)
        .from_reader(input);
    let (mut record, mut inner_breaks) = (csv::ByteRecord::new(), 0);
    std::iter::from_fn(move || match reader.read_byte_record(&mut record) {
        Ok(false) => None,
        Err(error) => Some(Err(std::io::Error::from(error).into())),
        Ok(true) => {
            // Rows are numbered as a spreadsheet shows them: blank ones count, and line breaks within cells do not.
            inner_breaks += memchr::memchr_iter(b'\n', record.as_slice()).count() as u64;
            let number = reader.position().line().saturating_sub(inner_breaks + 1);
            if record.len() > MAX_COLUMNS {
                return Some(Err(Cause::TooLarge("20,000 columns").at(Position::Row(number))));
            }
            let cells = record.iter().map(|cell| String::from_utf8_lossy(cell).into_owned()).collect();
            let fault = misquoted
                .contains(&number)
                .then_some("a cell has text after its closing quotation mark; double the marks within it");
            Some(Ok(Row { number, cells, fault }))
        }
    })
}

/// What one pass over the whole file shows about its quotation marks. The CSV reader forgives them silently.
#[derive(Default)]
struct Survey {
    /// The row where a quoted cell starts that runs over lines and never ends properly.
    unclosed: Option<u64>,
    misquoted: BTreeSet<u64>,
    doubled_marks: bool,
    /// Quoted cells hold line breaks or separators.
    spans: bool,
    /// Every line, taken alone, has as many separators as the widest.
    lines_are_rows: bool,
    starts_quoted: bool,
    needless_quoting: bool,
    unquoted_comma: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    CellStart,
    Bare,
    Quoted,
    AfterMark,
}

impl Survey {
    fn of(input: impl Read, separator: u8) -> Result<Survey, ReadError> {
        let (mut input, mut survey) = (BufReader::new(input), Survey::default());
        let (mut state, mut row, mut widths, mut line) = (State::CellStart, 1, BTreeSet::new(), Vec::new());
        let (mut is_multiline, mut needs_quotes, mut row_bytes) = (false, false, 0);
        while input.by_ref().take(MAX_RECORD_BYTES as u64 + 1).read_until(b'\n', &mut line)? > 0 {
            row_bytes += line.len();
            let width = memchr::memchr_iter(separator, &line).count();
            if line.len() > MAX_RECORD_BYTES || width > MAX_COLUMNS {
                return Err(if width > MAX_COLUMNS {
                    Cause::TooLarge("20,000 columns")
                } else {
                    LimitError::Size.into()
                }
                .at(Position::Row(row)));
            }
            if row_bytes > MAX_RECORD_BYTES {
                survey.unclosed = survey.unclosed.or(Some(row));
            }
            survey.starts_quoted |= widths.is_empty() && width > 0 && line.starts_with(b"\"");
            widths.extend(((width > 0 || !widths.is_empty()) && line.len() > 1).then_some(width));
            for byte in line.drain(..) {
                let ends_cell = byte == separator || byte == b'\n';
                state = match (state, byte) {
                    (State::CellStart, b'"') => {
                        (is_multiline, needs_quotes) = (false, false);
                        State::Quoted
                    }
                    (State::Quoted, b'"') => State::AfterMark,
                    (State::Quoted, _) => {
                        survey.spans |= ends_cell;
                        is_multiline |= byte == b'\n';
                        needs_quotes |= ends_cell || byte == b',';
                        continue;
                    }
                    (State::AfterMark, b'"') => {
                        (survey.doubled_marks, needs_quotes) = (true, true);
                        State::Quoted
                    }
                    (State::AfterMark, _) if ends_cell || byte == b' ' => {
                        survey.needless_quoting |= !needs_quotes;
                        if ends_cell { State::CellStart } else { continue }
                    }
                    (State::AfterMark, _) => {
                        survey.unclosed = survey.unclosed.or(is_multiline.then_some(row));
                        survey.misquoted.insert(row);
                        State::Bare
                    }
                    _ if ends_cell => State::CellStart,
                    _ => {
                        survey.unquoted_comma |= byte == b',';
                        State::Bare
                    }
                };
                if byte == b'\n' {
                    (row, row_bytes) = (row + 1, 0);
                }
            }
        }
        survey.unclosed = survey.unclosed.or((state == State::Quoted).then_some(row));
        survey.lines_are_rows = widths.len() <= 1;
        Ok(survey)
    }

    /// CONTENTdm never quotes, so there a mark is part of the text. Spreadsheets quote the cells that need it.
    fn tabs_are_quoted(&self) -> bool {
        match () {
            () if self.unclosed.is_some() || !self.misquoted.is_empty() => false,
            () if self.starts_quoted => true,
            () if self.spans => !self.lines_are_rows,
            () => self.doubled_marks || !(self.needless_quoting || self.unquoted_comma),
        }
    }
}
