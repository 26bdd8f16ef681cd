//! `cardwright check`: one thread reads while others check, and the findings are printed in the order of the input.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, IsTerminal, Write};
use std::mem::take;
use std::ops::ControlFlow;
use std::process::ExitCode;

use cardwright_core::neighbours::{Carries, Census};
use cardwright_core::text::{counted, shorten, thousands};
use cardwright_core::{Circumstances, Finding, Neighbours, Profile, Record, Severity, check_among};
use cardwright_formats::Incoming;
use cardwright_formats::sheet::guard;
use indicatif::ProgressBar;

use super::Data;
use super::input::{Input, find_profile};
use super::output::{printable, progress_bar, tell};
use super::parallel::InOrder;
use super::remarks::Remarks;
use crate::Result;
use crate::jobs::sources::Reading;
use crate::outgoing::export::{FINDING_COLUMNS, finding_row};
use crate::store::url_hash;
use crate::web::api::shapes::{CheckedRecord, FindingShape};

/// Small enough to stay in a core's cache between reading and checking.
const CHUNK_BYTES: usize = 200_000;

/// Records, each with its identifier.
type Records = Vec<(String, Record, Circumstances)>;
type Chunk = (Records, Neighbours);
/// What to print for a chunk, and what it adds to the totals.
type Checked = (Vec<u8>, Totals);

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Report {
    Text,
    /// A line for every record
    Json,
    /// A row for every finding
    Csv,
}

#[derive(clap::Args)]
pub struct Check {
    /// A profile's id or file
    #[arg(long, short, default_value = cardwright_core::profile::DEFAULT, value_name = "P")]
    profile: String,
    #[arg(long, value_enum, default_value = "text")]
    format: Report,
    #[command(flatten)]
    input: Input,
}

#[derive(Default)]
struct Totals {
    records: i64,
    with_errors: i64,
    deleted: i64,
    unreadable: i64,
    by_rule: BTreeMap<(Severity, &'static str), i64>,
}

impl Check {
    pub(super) async fn run(self, data: &Data) -> Result<ExitCode> {
        let profile = find_profile(&self.profile, data).await?;
        let (reading, format) = (self.input.reading(&profile)?, self.format);
        if format == Report::Csv {
            write_csv(io::stdout(), [FINDING_COLUMNS.map(String::from).to_vec()])?;
        }
        let totals = tokio::task::spawn_blocking(move || format.check_sources(&reading)).await??;
        match self.format {
            Report::Text => io::stdout().write_all(totals.summary(true).as_bytes())?,
            _ => tell(totals.summary(false).trim_end()),
        }
        io::stdout().flush()?;
        Ok(ExitCode::from(if totals.unreadable > 0 { 2 } else { u8::from(totals.with_errors > 0) }))
    }
}

impl Report {
    fn check_sources(self, reading: &Reading) -> Result<Totals> {
        let (mut totals, mut remarks, mut urls) = (Totals::default(), Remarks::default(), HashSet::new());
        // Findings scrolling by on the terminal are progress enough.
        let bar = if io::stdout().is_terminal() { ProgressBar::hidden() } else { progress_bar("Checking") };
        let mut print = |checked: Vec<(Result<Checked>, Chunk)>| {
            checked.into_iter().try_for_each(|(checked, _)| {
                let (out, counted) = checked?;
                bar.inc(counted.records.unsigned_abs());
                totals.absorb(counted);
                Ok(io::stdout().write_all(&out)?)
            })
        };
        // The records come back, since memory is freed soonest by the thread that allocated it.
        let work = |records: Chunk| (self.check_all(&records, &reading.profile), records);
        // Reading is two fifths of the work, so it cannot feed many helpers.
        let helpers = std::thread::available_parallelism().map_or(0, |cores| cores.get().min(4) - 1);
        std::thread::scope(|scope| -> Result<()> {
            let mut checking = InOrder::new(scope, helpers, &work);
            let (mut chunk, mut bytes, mut printed) = (Vec::new(), 0, Ok(()));
            let (mut census, mut source) = (Census::default(), Carries::Elements);
            let among = |records: Records, census: &Census, source: Carries| {
                let neighbours = census.around(records.iter().map(|(_, record, _)| record), source);
                (records, neighbours)
            };
            let read = reading.read(&mut |arrival| {
                bytes += arrival.bytes();
                let is_pause = arrival.is_pause();
                if let Some(Incoming { id, record, parent, position, carries, .. }) = remarks.sift(arrival, &bar) {
                    census.add(&record);
                    source = source.max(carries);
                    let is_page = parent.is_some();
                    let url_shared = !is_page && url_hash(&record).is_some_and(|hash| !urls.insert(hash));
                    let id = id.unwrap_or_else(|| format!("{}{position}", remarks.file));
                    chunk.push((id, record, Circumstances { url_shared, is_page }));
                }
                if bytes > CHUNK_BYTES || is_pause {
                    bytes = 0;
                    let mut ready = checking.add(among(take(&mut chunk), &census, source));
                    ready.extend(if is_pause { checking.finish() } else { Vec::new() });
                    printed = print(ready);
                }
                if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            printed?;
            // What was read before a fault is still reported.
            print(checking.add(among(chunk, &census, source)))?;
            print(checking.finish()).and(read)
        })?;
        Ok(Totals { deleted: remarks.deleted, unreadable: remarks.unreadable, ..totals })
    }

    fn check_all(self, (records, neighbours): &Chunk, profile: &Profile) -> Result<Checked> {
        let (mut out, mut totals) = (Vec::with_capacity(CHUNK_BYTES), Totals::default());
        for (id, record, circumstances) in records {
            let findings = check_among(record, profile, *circumstances, neighbours);
            totals.add(&findings);
            self.write(&mut out, id, record, findings, profile)?;
        }
        Ok((out, totals))
    }

    fn write(
        self,
        out: &mut Vec<u8>,
        id: &str,
        record: &Record,
        findings: Vec<Finding>,
        profile: &Profile,
    ) -> Result<()> {
        match self {
            Report::Json => {
                serde_json::to_writer(
                    &mut *out,
                    &CheckedRecord { record: id, findings: findings.into_iter().map(FindingShape::from).collect() },
                )?;
                out.push(b'\n');
            }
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
                            printable(&fix.label())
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

impl Totals {
    fn add(&mut self, findings: &[Finding]) {
        self.records += 1;
        self.with_errors += i64::from(findings.iter().any(|finding| finding.severity == Severity::Error));
        findings.iter().for_each(|finding| *self.by_rule.entry((finding.severity, finding.rule)).or_default() += 1);
    }

    fn absorb(&mut self, checked: Totals) {
        self.records += checked.records;
        self.with_errors += checked.with_errors;
        checked.by_rule.into_iter().for_each(|(rule, count)| *self.by_rule.entry(rule).or_default() += count);
    }

    fn summary(&self, with_rules: bool) -> String {
        let mut text =
            format!("{} checked, {} with errors.", counted(self.records, "record"), thousands(self.with_errors));
        for (count, what) in [(self.deleted, "marked deleted and skipped"), (self.unreadable, "unreadable")]
            .into_iter()
            .filter(|(count, _)| *count > 0)
        {
            text.push_str(&format!(" {} {what}.", thousands(count)));
        }
        let mut rules: Vec<_> = self.by_rule.iter().filter(|_| with_rules).collect();
        rules.sort_by_key(|((severity, _), count)| std::cmp::Reverse((*severity, **count)));
        rules.into_iter().fold(text + "\n", |text, ((severity, rule), count)| {
            format!("{text}{:>9}  {:7}  {rule}\n", thousands(*count), severity.name())
        })
    }
}
