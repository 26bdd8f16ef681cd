//! Rows of text as CSV, tab-delimited text or a workbook, in which no cell can become a formula.

use std::io::{self, Seek, Write};

use cardwright_core::text::collapse_spaces;
use rust_xlsxwriter::Workbook;

use super::Format;
use crate::sheet::guard;

/// The most that Excel allows in a cell.
pub(super) const CELL_LIMIT: usize = 32_767;

/// The first row is the header.
pub fn write_table(
    out: &mut dyn Write,
    format: Format,
    rows: impl Iterator<Item = io::Result<Vec<String>>>,
) -> io::Result<()> {
    if format == Format::Xlsx {
        return write_workbook(out, rows);
    }
    let mut builder = csv::WriterBuilder::new();
    builder.terminator(csv::Terminator::CRLF);
    if format == Format::Contentdm {
        builder.delimiter(b'\t').quote_style(csv::QuoteStyle::Never);
    } else {
        // Without this mark Excel reads the file in the machine's own code page.
        out.write_all("\u{feff}".as_bytes())?;
    }
    let mut writer = builder.from_writer(out);
    for row in rows {
        // CONTENTdm has no quoting, so a cell cannot hold a tab or a line break.
        let flat = |cell: String| {
            if format == Format::Contentdm && cell.contains(['\t', '\n', '\r']) { collapse_spaces(&cell) } else { cell }
        };
        writer.write_record(row?.into_iter().map(|cell| guard(&flat(cell)).into_owned()))?;
    }
    writer.flush()
}

fn write_workbook(out: &mut dyn Write, rows: impl Iterator<Item = io::Result<Vec<String>>>) -> io::Result<()> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet_with_constant_memory().map_err(io::Error::other)?;
    // Text cells, so that Excel does not turn a date typed later into a serial number.
    let (text, bold) = (rust_xlsxwriter::Format::new().set_num_format("@"), rust_xlsxwriter::Format::new().set_bold());
    sheet.set_freeze_panes(1, 0).map_err(io::Error::other)?;
    for (row, number) in rows.zip(0..) {
        for (cell, column) in row?.iter().zip(0..=u16::MAX) {
            if number == 0 {
                sheet
                    .set_column_format(column, &text)
                    .and_then(|sheet| sheet.set_column_width(column, 26))
                    .map_err(io::Error::other)?;
            }
            if !cell.is_empty() {
                let cell = cardwright_core::text::shorten(cell, CELL_LIMIT - 1);
                sheet
                    .write_string_with_format(number, column, cell, if number == 0 { &bold } else { &text })
                    .map_err(io::Error::other)?;
            }
        }
    }
    let mut file = tempfile::tempfile()?;
    workbook.save_to_writer(&mut file).map_err(io::Error::other)?;
    file.rewind()?;
    io::copy(&mut file, out).map(drop)
}
