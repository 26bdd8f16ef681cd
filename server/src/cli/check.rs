//! `cardwright check`

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use cardwright_authorities::Adviser;
use cardwright_backend::checking::{Report, Totals, check_advised};
use indicatif::ProgressBar;

use super::Data;
use super::input::{Input, find_profile};
use super::output::{progress_bar, tell};
use super::remarks::Remarks;
use crate::Result;
use crate::jobs::sources::Reading;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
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
    format: Format,
    #[command(flatten)]
    input: Input,
}

impl Check {
    pub(super) async fn run(self, data: &Data) -> Result<ExitCode> {
        let reading = self.input.reading(&find_profile(&self.profile, data).await?)?;
        let report = match self.format {
            Format::Text => Report::Text,
            Format::Json => Report::Json,
            Format::Csv => Report::Csv,
        };
        let adviser = match data.if_named().await? {
            Some(store) => store.adviser(None).await?,
            None => Adviser::default(),
        };
        let totals = tokio::task::spawn_blocking(move || print_findings(&reading, adviser, report)).await??;
        match self.format {
            Format::Text => io::stdout().write_all(totals.summary(true).as_bytes())?,
            _ => tell(totals.summary(false).trim_end()),
        }
        io::stdout().flush()?;
        Ok(ExitCode::from(if totals.unreadable > 0 { 2 } else { u8::from(totals.with_errors > 0) }))
    }
}

fn print_findings(reading: &Reading, adviser: Adviser, report: Report) -> Result<Totals> {
    // Findings scrolling by on the terminal are progress enough.
    let bar = if io::stdout().is_terminal() { ProgressBar::hidden() } else { progress_bar("Checking") };
    let mut remarks = Remarks::default();
    let mut hear = |arrival| drop(remarks.sift(arrival, &bar));
    let mut totals =
        check_advised(reading, adviser, report, &mut io::stdout(), &mut hear, &|records| bar.inc(records))?;
    (totals.deleted, totals.unreadable) = (remarks.deleted, remarks.unreadable);
    Ok(totals)
}
