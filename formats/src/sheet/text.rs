//! CSV and tab-delimited text: finding the separator and whether quotation marks are syntax.

use std::collections::BTreeSet;
use std::io::{Read, Seek};

use encoding_rs::Encoding;

use super::header::{LOOKAHEAD, find_header};
use super::layout::Shape;
use super::lines::Regular;
use super::quotes::Survey;
use super::rows::{Row, Rows, read_rows};
use crate::decode;
use crate::error::{Cause, Position, ReadError};
use crate::read::{Item, ReadOptions, Sink, give};

const SEPARATORS: [(u8, &str); 4] = [(b',', "comma"), (b'\t', "tab"), (b';', "semicolon"), (b'|', "pipe")];
pub(super) const MAX_COLUMNS: usize = 20_000;

/// The final line break makes the last row end like the others.
fn text<'a, R: Read + Seek>(
    input: &'a mut R,
    encoding: &'static Encoding,
) -> Result<impl Read + use<'a, R>, ReadError> {
    input.rewind()?;
    Ok(decode::as_utf8(input, encoding).chain(&b"\n"[..]))
}

pub(crate) fn read_text(input: &mut (impl Read + Seek), options: ReadOptions, sink: Sink) -> Result<(), ReadError> {
    let (encoding, readings) = match options.encoding {
        Some(label) => (decode::named(label)?, Vec::new()),
        None => decode::detect_with_readings(&mut *input)?,
    };
    let mut start = Vec::new();
    text(input, encoding)?.take(1 << 18).read_to_end(&mut start)?;
    let fit = |(separator, _): &(u8, &str)| {
        let mut start = Regular::new(&start[..], *separator, true, true);
        let rows: Vec<Row> =
            rows(&mut start, *separator, true, BTreeSet::new()).take(LOOKAHEAD).map_while(Result::ok).collect();
        let (at, known) = find_header(&rows, options)?;
        // Headings may hold another separator, as Tainacan's do. Under the true one, the rows are as wide as they are.
        let (width, below) = (rows[at].cells.len(), &rows[at + 1..]);
        let is_regular = below.iter().filter(|row| row.cells.len() == width).count() * 2 > below.len();
        Some((is_regular && known > 0 && width > 1, known, rows[at].filled()))
    };
    let fits = SEPARATORS.map(|separator| (fit(&separator), separator));
    let (_, (separator, name)) =
        fits.into_iter().rev().max_by_key(|(fit, _)| *fit).filter(|(fit, _)| fit.is_some()).ok_or(Cause::NoHeader)?;

    // `a, "b, c"` has a space before a quoted cell, but in `a, "Hello" she said` the marks are text.
    let is_tabs = separator == b'\t';
    let mut regular = Regular::new(text(input, encoding)?, separator, !is_tabs, !is_tabs);
    let mut survey = Survey::of(&mut regular, separator)?;
    let has_dropped_spaces = regular.has_dropped_spaces;
    drop(regular);
    let drops_spaces = has_dropped_spaces && survey.unclosed.is_none() && survey.misquoted.is_empty();
    if has_dropped_spaces && !drops_spaces {
        survey = Survey::of(Regular::new(text(input, encoding)?, separator, true, false), separator)?;
    }
    let quoted = !is_tabs || survey.tabs_are_quoted();
    if let Some(row) = survey.unclosed.filter(|_| quoted) {
        return Err(Cause::UnclosedQuote.at(Position::Row(row)));
    }
    if let Some((_, sample)) = readings.first() {
        let said = format!(
            "the file does not name its encoding. {} is a guess, which gives “{sample}”. If that is wrong, choose another \
            with --encoding, or on the matching page",
            encoding.name()
        );
        give(sink, Item::Remark(Position::Whole, said))?;
    }
    let description =
        format!("{}, {name}-separated{}", encoding.name(), if quoted { "" } else { ", quotation marks kept" });
    let shape = Shape {
        separator: Some(separator),
        is_unquoted: !quoted,
        encoding: encoding.name().into(),
        has_byte_order_mark: Encoding::for_bom(&decode::start_of(input, 3)?).is_some(),
        has_crlf: memchr::memchr(b'\n', &start).is_some_and(|at| start[..at].ends_with(b"\r")),
        readings,
        ..Shape::default()
    };
    let misquoted = if quoted { survey.misquoted } else { BTreeSet::new() };
    let mut regular = Regular::new(text(input, encoding)?, separator, quoted, drops_spaces);
    read_rows(rows(&mut regular, separator, quoted, misquoted), (&description, shape), options, sink)
}

fn rows(input: &mut dyn Read, separator: u8, quoted: bool, misquoted: BTreeSet<u64>) -> Rows<'_> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .quoting(quoted)
        .buffer_capacity(1 << 16)
        .from_reader(input);
    let (mut record, mut inner_breaks) = (csv::ByteRecord::new(), 0);
    Box::new(std::iter::from_fn(move || match reader.read_byte_record(&mut record) {
        Ok(false) => None,
        Err(error) => Some(Err(std::io::Error::from(error).into())),
        Ok(true) => {
            // Rows are numbered as a spreadsheet shows them: blank ones count, and line breaks within cells do not.
            inner_breaks += memchr::memchr_iter(b'\n', record.as_slice()).count() as u64;
            let number = reader.position().line().saturating_sub(inner_breaks + 1);
            if record.len() > MAX_COLUMNS {
                return Some(Err(Cause::TooLarge("20,000 columns").at(Position::Row(number))));
            }
            let text = |cell: &[u8]| {
                str::from_utf8(cell).map_or_else(|_| String::from_utf8_lossy(cell).into_owned(), String::from)
            };
            let cells = record.iter().map(text).collect();
            let fault = misquoted
                .contains(&number)
                .then_some("a cell has text after its closing quotation mark; double the marks within it");
            Some(Ok(Row { number, cells, fault, links: Vec::new() }))
        }
    }))
}
