//! A record's findings, as `check` prints them.

use std::io::{self, Write};

use cardwright_core::text::shorten;
use cardwright_core::{Finding, Profile, Record};
use cardwright_formats::sheet::guard;

use super::json;
use crate::Result;
use crate::exporting::export::{FINDING_COLUMNS, finding_row};

#[derive(Clone, Copy, PartialEq)]
pub enum Report {
    Text,
    Json,
    Csv,
}

impl Report {
    pub(super) fn write_head(self, out: impl Write) -> io::Result<()> {
        write_csv(out, (self == Report::Csv).then(|| FINDING_COLUMNS.map(String::from).to_vec()))
    }

    pub(super) fn write(
        self,
        out: &mut Vec<u8>,
        id: &str,
        record: &Record,
        findings: Vec<Finding>,
        profile: &Profile,
    ) -> Result<()> {
        match self {
            Report::Json => json::write_line(out, id, &findings)?,
            Report::Csv => write_csv(out, findings.iter().map(|finding| finding_row(id, finding, profile)))?,
            Report::Text if findings.is_empty() => {}
            Report::Text => {
                writeln!(
                    out,
                    "{}  {}",
                    printable(id),
                    printable(&shorten(record.title().unwrap_or("(no title)"), 80))
                )?;
                for finding in findings {
                    let value =
                        finding.value.as_ref().map_or(String::new(), |value| format!(" “{}”", shorten(value, 60)));
                    let said = printable(&format!("{}{value}: {}", profile.label(&finding.field), finding.message));
                    writeln!(out, "  {:7}  {said} [{}]", finding.severity.name(), finding.rule)?;
                    for (at, fix) in finding.fixes.iter().enumerate() {
                        writeln!(
                            out,
                            "           {}: {}",
                            match (fix.safe, at == 0 && finding.likely) {
                                (true, _) => "safe fix",
                                (_, true) => "likely",
                                _ => "choice",
                            },
                            printable(&finding.label(fix))
                        )?;
                    }
                }
                out.push(b'\n');
            }
        }
        Ok(())
    }
}

fn write_csv(out: impl Write, rows: impl IntoIterator<Item = Vec<String>>) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    rows.into_iter().try_for_each(|row| writer.write_record(row.iter().map(|cell| guard(cell).into_owned())))?;
    writer.flush()
}

/// Records' text must not be able to steer a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { if c.is_whitespace() { ' ' } else { '\u{fffd}' } } else { c }).collect()
}
