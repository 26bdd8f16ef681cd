//! `cardwright convert`

use cardwright_core::fix_safely;
use cardwright_core::text::{counted, thousands};
use cardwright_formats::Item;
use cardwright_formats::write::{Outgoing, WriteOptions, Writer};

use super::Data;
use super::input::{Input, find_profile};
use super::output::{Destination, progress_bar, tell};
use crate::jobs::sources::Arrival;
use crate::{Error, Result, time};

#[derive(clap::Args)]
pub struct Convert {
    /// A profile's id or file
    #[arg(long, short, default_value = cardwright_core::profile::DEFAULT, value_name = "P")]
    profile: String,
    /// Apply the safe fixes
    #[arg(long)]
    fix: bool,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    input: Input,
}

impl Convert {
    pub(super) async fn run(self, data: &Data) -> Result<()> {
        let profile = find_profile(&self.profile, data).await?;
        self.destination.explain_crosswalk(&profile)?;
        let mut chunks = self.input.reading(&profile)?.in_chunks(200);
        let converting = tokio::task::spawn_blocking(move || {
            let Destination { to, zip, joined, .. } = self.destination;
            let (mut file, mut deleted, mut unreadable, bar) = (String::new(), 0, 0, progress_bar("Converting"));
            let written = self.destination.write(|out| {
                let options = WriteOptions {
                    zip,
                    joined,
                    now: time::stamp(time::now()),
                    base_url: "http://localhost/oai".into(),
                };
                let mut writer = Writer::new(out, to, &profile, options)?;
                while let Some(chunk) = chunks.blocking_recv() {
                    for arrival in chunk? {
                        match arrival {
                            Arrival::Item(Item::File(name)) => file = name,
                            Arrival::Item(Item::Deleted(_)) => deleted += 1,
                            Arrival::Item(Item::Unreadable(position, cause)) => {
                                unreadable += 1;
                                bar.suspend(|| tell(format_args!("{file}{position}: {cause}")));
                            }
                            Arrival::Item(Item::Skipped(name)) => {
                                bar.suspend(|| tell(format_args!("{name}: it holds no records, and was passed over")))
                            }
                            Arrival::Item(Item::Record(mut incoming)) => {
                                if self.fix {
                                    fix_safely(&mut incoming.record, &profile, |_| true);
                                }
                                writer.write(&Outgoing {
                                    id: incoming.id.as_deref().unwrap_or_default(),
                                    datestamp: incoming.datestamp.as_deref().unwrap_or_default(),
                                    record: &incoming.record,
                                    parent: incoming.parent.as_deref(),
                                    structure: incoming.structure,
                                })?;
                                bar.inc(1);
                            }
                            _ => {}
                        }
                    }
                }
                Ok(writer.finish()?)
            })?;
            drop(bar);
            let skipped = if deleted > 0 {
                format!(" {} marked deleted and skipped.", thousands(deleted))
            } else {
                String::new()
            };
            tell(format_args!("{} written.{skipped}", counted(written.cast_signed(), "record")));
            if unreadable > 0 {
                Err(Error::refused(format!("{} could not be read, and were left out", counted(unreadable, "row"))))
            } else {
                Ok(())
            }
        });
        converting.await?
    }
}
