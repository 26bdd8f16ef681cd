//! Whether a file's quotation marks are syntax, and whether they are sound.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read};

use cardwright_core::record::{LimitError, MAX_RECORD_BYTES};

use super::text::MAX_COLUMNS;
use crate::error::{Cause, Position, ReadError};

/// What one pass over the whole file shows about its quotation marks. The CSV reader forgives them silently.
#[derive(Default)]
pub(super) struct Survey {
    /// The row where a quoted cell starts that runs over lines and never ends properly.
    pub unclosed: Option<u64>,
    pub misquoted: BTreeSet<u64>,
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
    pub fn of(input: impl Read, separator: u8) -> Result<Survey, ReadError> {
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
            let mut at = 0;
            while let Some(&byte) = line.get(at) {
                at += 1;
                // Most bytes change nothing, and are passed over many at a time.
                let rest = &line[at..];
                at += match state {
                    State::Quoted if needs_quotes && survey.spans && byte != b'"' => memchr::memchr2(b'"', b'\n', rest),
                    State::Bare if separator == b',' && byte != b',' => memchr::memchr2(b',', b'\n', rest),
                    _ => None,
                }
                .unwrap_or(0);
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
            line.clear();
        }
        survey.unclosed = survey.unclosed.or((state == State::Quoted).then_some(row));
        survey.lines_are_rows = widths.len() <= 1;
        Ok(survey)
    }

    /// CONTENTdm never quotes, so there a mark is part of the text. Spreadsheets quote the cells that need it.
    pub fn tabs_are_quoted(&self) -> bool {
        match () {
            () if self.unclosed.is_some() || !self.misquoted.is_empty() => false,
            () if self.starts_quoted => true,
            () if self.spans => !self.lines_are_rows,
            () => self.doubled_marks || !(self.needless_quoting || self.unquoted_comma),
        }
    }
}
