//! OpenDocument spreadsheets, which keep each cell's text as it is shown.

use std::io::{BufRead, BufReader, Read, Seek};

use cardwright_core::record::{LimitError, MAX_VALUE_BYTES};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::{
    MAX_COLUMNS, MOST_REMARKS, Rows, Workbook, fault, link_in_formula, lost_link, merged_down_to, parts, read_sheets,
};
use crate::error::ReadError;
use crate::read::{ReadOptions, Sink};
use crate::sheet::rows::Row;

/// A filled row that is repeated more often than this is a formatted remainder, or a trap.
const MOST_REPEATS: u64 = 1000;

struct Book<R> {
    archive: ZipArchive<R>,
    /// On the sheet that was read last.
    remarks: Vec<(u64, String)>,
}

pub(crate) fn read<R: Read + Seek>(
    mut archive: ZipArchive<R>,
    options: ReadOptions,
    sink: Sink,
) -> Result<(), ReadError> {
    let features = parts::within_limits(&mut archive)?;
    read_sheets(Book { archive, remarks: Vec::new() }, options, sink)?;
    features.tell(sink)
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag.attributes().flatten().find(|attribute| attribute.key.local_name().into_inner() == name)?;
    found.normalized_value(quick_xml::XmlVersion::Implicit1_0).ok().map(|value| value.into_owned())
}

fn times(tag: &BytesStart, name: &str) -> u64 {
    attribute(tag, name).and_then(|count| count.parse().ok()).unwrap_or(1)
}

struct Content<R> {
    reader: Reader<R>,
    buffer: Vec<u8>,
}

fn content<R: Read + Seek>(archive: &mut ZipArchive<R>) -> Result<Content<impl BufRead + '_>, ReadError> {
    let mut reader = Reader::from_reader(BufReader::new(archive.by_name("content.xml")?));
    reader.config_mut().expand_empty_elements = true;
    Ok(Content { reader, buffer: Vec::new() })
}

impl<R: BufRead> Content<R> {
    fn next(&mut self) -> Result<Event<'_>, ReadError> {
        self.buffer.clear();
        self.reader.read_event_into(&mut self.buffer).map_err(fault)
    }

    /// The next table's name and style. Styles that hide a table are gathered on the way.
    fn next_table(&mut self, hiding: &mut Vec<String>) -> Result<Option<(String, Option<String>)>, ReadError> {
        let mut style = None;
        loop {
            match self.next()? {
                Event::Start(tag) => match tag.local_name().into_inner() {
                    "style" => style = attribute(&tag, "name"),
                    "table-properties" if attribute(&tag, "display").is_some_and(|shown| shown == "false") => {
                        hiding.extend(style.take())
                    }
                    "table" => {
                        return Ok(Some((attribute(&tag, "name").unwrap_or_default(), attribute(&tag, "style-name"))));
                    }
                    _ => {}
                },
                Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }

    /// The rest of an open cell: its text and its link.
    fn cell(&mut self) -> Result<(String, Option<String>), ReadError> {
        let (mut text, mut link, mut paragraphs, mut depth, mut in_text, mut in_comment) =
            (String::new(), None, 0, 0, false, false);
        while text.len() <= MAX_VALUE_BYTES {
            match self.next()? {
                Event::Start(tag) => {
                    depth += 1;
                    match tag.local_name().into_inner() {
                        "annotation" => in_comment = true,
                        _ if in_comment => {}
                        "p" => {
                            text.extend((paragraphs > 0).then_some('\n'));
                            (paragraphs, in_text) = (paragraphs + 1, true);
                        }
                        "s" => text.push_str(&" ".repeat(times(&tag, "c").min(1000) as usize)),
                        "tab" => text.push('\t'),
                        "line-break" => text.push('\n'),
                        "a" => link = link.or(attribute(&tag, "href")),
                        _ => {}
                    }
                }
                Event::End(_) if depth == 0 => return Ok((text, link)),
                Event::End(tag) => {
                    depth -= 1;
                    in_text &= tag.local_name().into_inner() != "p";
                    in_comment &= tag.local_name().into_inner() != "annotation";
                }
                Event::Text(piece) if in_text => text.push_str(&piece.xml10_content()),
                Event::GeneralRef(reference) if in_text => text.push(crate::xml::resolve(&reference)?),
                Event::Eof => return Err(fault("it ends within a cell")),
                _ => {}
            }
        }
        Err(LimitError::Value("a cell".into()).into())
    }

    /// The table's next row, which has this number, and how many times it stands.
    fn row(&mut self, number: u64, remarks: &mut Vec<(u64, String)>) -> Result<Option<(Row, u64)>, ReadError> {
        let (mut row, mut repeats, mut column) = (Row::default(), 1, 0_usize);
        loop {
            match self.next()? {
                Event::Start(tag) if tag.local_name().into_inner() == "table-row" => {
                    repeats = times(&tag, "number-rows-repeated")
                }
                Event::Start(tag) if tag.local_name().into_inner().ends_with("table-cell") => {
                    let end = column.saturating_add(times(&tag, "number-columns-repeated") as usize).min(MAX_COLUMNS);
                    let [day, value, formula] = ["date-value", "value", "formula"].map(|name| attribute(&tag, name));
                    let below = times(&tag, "number-rows-spanned").saturating_sub(1);
                    let (shown, link) = self.cell()?;
                    let link = link.or(formula.as_deref().and_then(link_in_formula));
                    let merged = (below > 0 && !shown.is_empty()).then(|| merged_down_to(number.saturating_add(below)));
                    let lost = formula.as_deref().filter(|_| link.is_none()).and_then(lost_link);
                    remarks.extend(merged.into_iter().chain(lost).map(|said| (number, said)));
                    remarks.truncate(MOST_REMARKS);
                    let text = match day {
                        Some(day) => as_precise_as(&day, &shown),
                        None if shown.is_empty() || shown == "###" => value.unwrap_or_default(),
                        None => shown,
                    };
                    if !text.is_empty() && text.len() * (end - column) <= 16 * MAX_VALUE_BYTES {
                        row.cells.resize(column, String::new());
                        row.cells.resize(end, text);
                        row.links.extend(link.map(|link| (column, link)));
                    } else if !text.is_empty() {
                        return Err(LimitError::Size.into());
                    }
                    column = end;
                }
                Event::End(tag) if tag.local_name().into_inner() == "table-row" => return Ok(Some((row, repeats))),
                Event::End(tag) if tag.local_name().into_inner() == "table" => return Ok(None),
                Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }
}

/// `1923-05-01`, shown as `May 1923`, is `1923-05`.
fn as_precise_as(day: &str, shown: &str) -> String {
    let parts: Vec<&str> = cardwright_core::text::words(shown).collect();
    let shows_year = |part: &&str| day.get(..4) == Some(part) || day.get(2..4) == Some(part);
    let length = match parts.len() {
        1 if parts.iter().all(shows_year) => 4,
        2 if parts.iter().any(shows_year) => 7,
        _ if shown.contains(':') && !day.ends_with("T00:00:00") => 19,
        _ => 10,
    };
    day.get(..length).unwrap_or(day).into()
}

impl<R: Read + Seek> Workbook for Book<R> {
    const KIND: &str = "ods";

    fn sheets(&mut self) -> Result<Vec<(String, bool)>, ReadError> {
        let (mut content, mut hiding, mut sheets) = (content(&mut self.archive)?, Vec::new(), Vec::new());
        while let Some((name, style)) = content.next_table(&mut hiding)?.filter(|_| sheets.len() < 256) {
            sheets.push((name, style.is_none_or(|style| !hiding.contains(&style))));
        }
        Ok(sheets)
    }

    fn remarks(&mut self, _sheet: usize) -> Result<Vec<(u64, String)>, ReadError> {
        Ok(std::mem::take(&mut self.remarks))
    }

    fn rows(&mut self, sheet: usize) -> Result<Rows<'_>, ReadError> {
        let (mut content, remarks) = (content(&mut self.archive)?, &mut self.remarks);
        remarks.clear();
        for _ in 0..=sheet {
            content.next_table(&mut Vec::new())?;
        }
        let (mut number, mut left, mut current) = (0_u64, 0, Row::default());
        let rows = std::iter::from_fn(move || {
            while left == 0 {
                match content.row(number.saturating_add(1), remarks) {
                    Ok(Some((row, repeats))) if row.cells.is_empty() => number = number.saturating_add(repeats),
                    Ok(Some((_, repeats))) if repeats > MOST_REPEATS => {
                        return Some(Err(fault("a filled row is repeated over 1,000 times")));
                    }
                    Ok(Some((row, repeats))) => (current, left) = (row, repeats),
                    Ok(None) => return None,
                    Err(error) => return Some(Err(error)),
                }
            }
            (number, left) = (number.saturating_add(1), left - 1);
            Some(Ok(Row { number, cells: current.cells.clone(), links: current.links.clone(), fault: None }))
        });
        Ok(Box::new(rows.fuse()))
    }
}
