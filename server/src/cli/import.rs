//! `cardwright import`

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use cardwright_core::batch::Merge;
use cardwright_core::profile;
use cardwright_core::text::counted;
use cardwright_formats::sheet::{Matching, is_choice};
use cardwright_model::{Collection, Filter, JobKind, Operation};

use clap::builder::PossibleValuesParser;

use super::Data;
use super::collections::{Named, run_batch};
use super::input::{Input, describe_account, expect_all_read, find_profile};
use super::output::{printable, progress_bar, say, watch};
use crate::jobs::Run;
use crate::jobs::batch::Batch;
use crate::jobs::import::{Join, Survey, approves, import};
use crate::jobs::sources::Source;
use crate::store::Scope;
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Import {
    #[command(flatten)]
    named: Named,
    /// A profile's id or file; for a collection that exists, this changes its profile [default: orbis-2.1]
    #[arg(long, short, value_name = "P")]
    profile: Option<String>,
    /// Approve the records that have no error and equal their source, unless they were sent back. If a feed's first
    /// harvest approves, so do its later ones
    #[arg(long)]
    approve: bool,
    /// End a feed's habit of approving
    #[arg(long, conflicts_with_all = ["approve", "dry_run"])]
    no_approve: bool,
    /// Say what would happen, and write no record
    #[arg(long)]
    dry_run: bool,
    /// Write the matching of columns to this file, to edit and give to --matching
    #[arg(long, value_name = "FILE")]
    save_matching: Option<PathBuf>,
    /// Join the sheet to the records that are there, finding each by this column
    #[arg(long, value_name = "COLUMN", requires = "merge")]
    key: Option<String>,
    /// What the other columns do to a joined record's fields
    #[arg(long, value_name = "HOW", requires = "key", value_parser = PossibleValuesParser::new(Merge::ALL.map(Merge::name)))]
    merge: Option<String>,
    /// Harvest everything again, not only what has changed
    #[arg(long)]
    full: bool,
    /// With --full, move to the trash the records that the repository no longer has
    #[arg(long, requires = "full")]
    remove_missing: bool,
    #[command(flatten)]
    input: Input,
}

impl Import {
    pub(super) async fn run(self, data: &Data) -> Result<()> {
        let existing = self.named.if_present(data).await?;
        let profile = match (&self.profile, &existing) {
            (Some(name), Some(existing)) if *name == existing.profile.id => existing.profile.clone(),
            (None, Some(existing)) => existing.profile.clone(),
            (name, _) => find_profile(name.as_deref().unwrap_or(profile::DEFAULT), data).await?,
        };
        let mut reading = self.input.reading(&profile)?;
        for (heading, choice) in existing
            .iter()
            .flat_map(|existing| &existing.settings.matching)
            .filter(|(_, choice)| is_choice(choice, &profile))
        {
            reading.matching.entry(heading.clone()).or_insert(choice.clone());
        }
        let join = self
            .key
            .clone()
            .zip(self.merge.as_deref().and_then(Merge::from_name))
            .map(|(key, merge)| Join { key, merge });
        if join.is_some() && existing.is_none() {
            return Err(Error::NotFound(format!("collection “{}” to join the sheet to", self.named.collection)));
        }
        reading.unknown_headings = self.save_matching.is_some() || join.is_some();
        // Before the collection is made, so that a file which is refused changes nothing at all.
        let bar = progress_bar("Reading");
        let survey = Survey::of(&reading, |total| {
            bar.set_position(total.unsigned_abs());
            ControlFlow::Continue(())
        })?;
        drop(bar);
        survey
            .sheets
            .iter()
            .try_for_each(|(file, layout)| say(printable(&format!("{file}: {}", layout.description))))?;
        if let Some(join) = &join {
            join.column(&survey)?;
        }
        if let Some(path) = &self.save_matching {
            save_matching(path, &survey)?;
            if survey.account.lines.iter().all(|line| line.stays_local) && !survey.sheets.is_empty() && join.is_none() {
                let file = path.display();
                return say(format_args!(
                    "No column is known, so nothing was imported. Edit {file}, and import with --matching {file}."
                ));
            }
        }
        let collection = match existing {
            Some(existing) if self.dry_run => {
                if existing.profile.id != profile.id {
                    say(format_args!(
                        "The profile of {} would change from {} to {}.",
                        existing.slug, existing.profile.id, profile.id
                    ))?;
                }
                Arc::new(Collection { profile, ..Collection::clone(&existing) })
            }
            None if self.dry_run && reading.sources.iter().any(|source| matches!(source, Source::Feed(..))) => {
                return say("Would make the collection. A dry run reads a feed only for a collection that exists.");
            }
            None if self.dry_run => {
                say(describe_account(
                    survey.account.lines.iter().map(|line| (&line.heading, &line.destination, line.values)),
                ))?;
                return say(format_args!("Would make the collection, and read {}.", counted(survey.total, "record")));
            }
            existing => self.named.prepare(data.create().await?, existing, self.profile.as_deref(), &profile).await?,
        };
        let store = data.open().await?;
        let (known, mut kind) = (store.feeds(collection.id).await?, JobKind::Import);
        for source in &mut reading.sources {
            if let Source::Feed(feed, _) = source {
                *feed = known.iter().find(|known| known.url == feed.url && !self.full).unwrap_or(feed).clone();
                kind = JobKind::Harvest;
            }
        }
        let description =
            format!("{} {}", if kind == JobKind::Harvest { "Harvest" } else { "Import" }, self.input.describe());
        let asked = (self.approve || self.no_approve).then_some(self.approve);
        let approve = approves(store, collection.id, &reading, asked).await?;
        let mut run = Run::start(
            store,
            Some(collection.id),
            if self.dry_run { JobKind::Preview } else { kind },
            &description,
            None,
            None,
        )
        .await?;
        watch(&mut run, "Importing");
        let result = match &join {
            Some(join) => join.run(&mut run, &collection, reading, survey, approve).await,
            None => import(&mut run, &collection, reading, survey, approve).await,
        };
        let job = run.id();
        let progress = run.finish(result).await?;
        if !progress.systems.is_empty() {
            say(format_args!("Recognized: {}.", progress.systems.join(", ")))?;
        }
        say(describe_account(progress.account.iter().map(|line| (&line.column, &line.destination, line.values))))?;
        if let Some(heading) = &progress.key_column {
            say(printable(&format!("Key column: {heading}.")))?;
        }
        progress.consequences(self.dry_run).into_iter().try_for_each(say)?;
        let read = counted(progress.done - progress.marked_deleted - progress.deleted - progress.unreadable, "record");
        say(format_args!(
            "{} {read} into {}: {}.",
            if self.dry_run { "Would import" } else { "Imported" },
            collection.slug,
            progress.summary(kind)
        ))?;
        if progress.missing > 0 && self.remove_missing && !self.dry_run {
            let missing = Scope::new(collection.id, Filter { missing_from: Some(job), ..Filter::default() });
            run_batch(store, Batch::unpreviewed(&collection, missing, Operation::Delete, false), false).await?;
        } else if progress.missing > 0 && self.remove_missing {
            say(format_args!("Would move {} to the trash.", counted(progress.missing, "record")))?;
        } else if progress.missing > 0 {
            say("To move those that are no longer in the repository to the trash, add --remove-missing.")?;
        }
        expect_all_read(progress.unreadable)
    }
}

fn save_matching(path: &std::path::Path, survey: &Survey) -> Result<()> {
    let matching: Matching =
        survey.account.lines.iter().filter_map(|line| Some((line.heading.clone(), line.choice.clone()?))).collect();
    std::fs::write(path, serde_json::to_string_pretty(&matching)? + "\n")
        .map_err(|error| Error::File(path.display().to_string(), error))
}
