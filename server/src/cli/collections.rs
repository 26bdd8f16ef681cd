//! The commands that work on a collection: import, export, fix and undo.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use cardwright_core::batch::Edit;
use cardwright_core::publication::Held;
use cardwright_core::text::counted;
use cardwright_core::{Profile, profile, rules};
use cardwright_formats::sheet::{Matching, is_choice};
use cardwright_model::{BatchPreview, Collection, Filter, Job, JobKind, Operation};

use super::Data;
use super::input::{Input, describe_matching, expect_all_read, find_profile, read_text};
use super::output::{Destination, printable, progress_bar, say, tell, watch};
use crate::jobs::batch::Batch;
use crate::jobs::import::{Survey, import};
use crate::jobs::sources::Source;
use crate::jobs::{Run, recheck, undo};
use crate::outgoing::export;
use crate::store::{Scope, Store};
use crate::{Error, Result};

#[derive(clap::Args)]
struct Named {
    /// The collection's short name, as in its URL
    #[arg(long, short, value_name = "SLUG")]
    collection: String,
}

impl Named {
    async fn find(&self, store: &Store) -> Result<Arc<Collection>> {
        store.collection(&Store::slug_for(&self.collection)).await
    }
}

/// Brings up to date the findings of every collection whose rules have changed.
pub async fn recheck_all(store: &Store) -> Result<()> {
    for collection in store.unchecked_collections().await? {
        let mut run = recheck::start(store, collection, None).await?;
        watch(&mut run, "Checking again");
        let result = recheck::recheck(&mut run, collection).await;
        run.finish(result).await?;
    }
    Ok(())
}

#[derive(clap::Args)]
pub struct Import {
    #[command(flatten)]
    named: Named,
    /// A profile's id or file; for a collection that exists, this changes its profile [default: orbis-2.1]
    #[arg(long, short, value_name = "P")]
    profile: Option<String>,
    /// Approve the records that have no error and equal their source, unless they were sent back
    #[arg(long)]
    approve: bool,
    /// Say what would happen, and write no record
    #[arg(long)]
    dry_run: bool,
    /// Write the matching of columns to this file, to edit and give to --matching
    #[arg(long, value_name = "FILE")]
    save_matching: Option<PathBuf>,
    /// Harvest everything again, not only what has changed
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    input: Input,
}

impl Import {
    pub(super) async fn run(self, data: &Data) -> Result<()> {
        let existing = match data.if_present().await? {
            Some(store) => self
                .named
                .find(store)
                .await
                .map(Some)
                .or_else(|error| if matches!(error, Error::NotFound(_)) { Ok(None) } else { Err(error) })?,
            None => None,
        };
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
        // Before the collection is made, so that a file which is refused changes nothing at all.
        let bar = progress_bar("Reading");
        let survey = Survey::of(&reading, |total| {
            bar.set_position(total.unsigned_abs());
            ControlFlow::Continue(())
        })?;
        drop(bar);
        self.show_matching(&survey, &profile)?;
        let collection = match existing {
            Some(existing) if self.dry_run => Arc::new(Collection { profile, ..Collection::clone(&existing) }),
            None if self.dry_run => {
                return say(format_args!("Would make the collection, and read {}.", counted(survey.total, "record")));
            }
            existing => self.prepare(data.create().await?, existing, &profile).await?,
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
        let result = import(&mut run, &collection, reading, survey, self.approve).await;
        let progress = run.finish(result).await?;
        let read = counted(progress.done - progress.marked_deleted - progress.deleted - progress.unreadable, "record");
        say(format_args!(
            "{} {read} into {}: {}.",
            if self.dry_run { "Would import" } else { "Imported" },
            collection.slug,
            progress.summary(kind)
        ))?;
        expect_all_read(progress.unreadable)
    }

    fn show_matching(&self, survey: &Survey, profile: &Profile) -> Result<()> {
        survey.sheets.iter().try_for_each(|(file, layout)| say(describe_matching(file, layout, profile)))?;
        let Some(path) = &self.save_matching else { return Ok(()) };
        let columns = survey.sheets.iter().flat_map(|(_, layout)| &layout.columns);
        let matching: Matching =
            columns.filter_map(|column| Some((column.heading.clone(), column.choice(profile)?))).collect();
        std::fs::write(path, serde_json::to_string_pretty(&matching)? + "\n")
            .map_err(|error| Error::File(path.display().to_string(), error))
    }

    /// The collection, made if it is missing, and under the profile that was asked for.
    async fn prepare(
        &self,
        store: &Store,
        existing: Option<Arc<Collection>>,
        profile: &Profile,
    ) -> Result<Arc<Collection>> {
        if let Some(file) = self.profile.as_deref().filter(|name| *name != profile.id) {
            store.add_profile(file, &read_text(file.as_ref())?).await?;
        }
        match existing {
            None => {
                match store.create_collection(&self.named.collection, Some(&self.named.collection), &profile.id).await {
                    // Another import may have made it a moment ago.
                    Err(error) if self.named.find(store).await.is_err() => return Err(error),
                    _ => {}
                }
            }
            Some(existing) if existing.profile.id != profile.id => {
                tell(format_args!(
                    "The profile of {} changes from {} to {}.",
                    existing.slug, existing.profile.id, profile.id
                ));
                store.update_collection(existing.id, |_, id, _| id.clone_from(&profile.id)).await?;
            }
            Some(_) => {}
        }
        recheck_all(store).await?;
        self.named.find(store).await
    }
}

#[derive(clap::Args)]
pub struct Export {
    #[command(flatten)]
    named: Named,
    /// Write every record as it is now, approved or not
    #[arg(long)]
    all: bool,
    /// Only the records under a filter, written as in the record list's URL: "rule=date-syntax&q=ferry"
    #[arg(long, value_name = "QUERY")]
    filter: Option<String>,
    #[command(flatten)]
    destination: Destination,
}

impl Export {
    pub(super) async fn run(self, store: &Store) -> Result<()> {
        let collection = self.named.find(store).await?;
        self.destination.explain_crosswalk(&collection.profile)?;
        let pairs: Vec<_> = form_urlencoded::parse(self.filter.unwrap_or_default().trim_start_matches('?').as_bytes())
            .into_owned()
            .collect();
        let filter = Filter::from_pairs(&pairs);
        if let Some((name, text)) = pairs.iter().find(|pair| pair.0 != "sort" && !filter.pairs().contains(pair)) {
            return Err(Error::refused(format!("the filter has no “{name}={text}”")));
        }
        let Destination { to: format, zip, joined, .. } = self.destination;
        recheck_all(store).await?;
        let delivery = store.delivery(&Scope::new(collection.id, filter.clone())).await?;
        let export = export::Export {
            store: store.clone(),
            scope: Scope::new(collection.id, filter),
            collection,
            format,
            all: self.all,
            zip,
            joined,
        };
        let runtime = tokio::runtime::Handle::current();
        let exporting = tokio::task::spawn_blocking(move || {
            let bar = progress_bar("Exporting");
            self.destination.write(|out| export.write(&runtime, out, |read| bar.set_position(read)))
        });
        let written = exporting.await??;
        let advice = if written == 0 && !self.all && delivery.held.iter().all(|(held, _)| *held == Held::Unapproved) {
            " None is approved; --all writes every record."
        } else {
            ""
        };
        tell(format_args!("{} written.{advice}", counted(written.cast_signed(), "record")));
        let left_out =
            delivery.held.iter().filter(|(held, _)| !self.all && !(format.is_sheet() && *held == Held::Page));
        left_out.for_each(|(held, count)| {
            tell(format_args!("Not written: {}. {}.", counted(*count, "record"), held.label()))
        });
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Fix {
    #[command(flatten)]
    named: Named,
    /// Only this rule's fixes
    #[arg(long, value_name = "R")]
    rule: Option<String>,
    /// Show the count and a sample, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Approved records stay approved, so harvesters get the fixes at once
    #[arg(long)]
    keep_approved: bool,
}

impl Fix {
    pub(super) async fn run(self, store: &Store) -> Result<()> {
        recheck_all(store).await?;
        let collection = self.named.find(store).await?;
        if let Some(name) = self.rule.as_deref().filter(|name| rules::find(name).is_none()) {
            return Err(Error::NotFound(format!("rule “{name}”")));
        }
        let batch = Batch {
            scope: Scope::new(collection.id, Filter::default()),
            destination: collection.clone(),
            collection,
            operation: Operation::Edit(Edit::SafeFixes { rule: self.rule }),
            keep_approved: self.keep_approved,
            watermark: store.latest_revision().await?,
            by: String::new(),
        };
        if self.dry_run {
            let preview = batch.preview(store, i64::MAX).await?;
            for (_, title, differences) in &preview.found.samples {
                say(printable(title))?;
                for difference in differences {
                    say(printable(&format!(
                        "  {}: {} → {}",
                        difference.label,
                        difference.before.join(" | "),
                        difference.after.join(" | ")
                    )))?;
                }
            }
            let BatchPreview { before, after, unreached, .. } = &preview.found;
            for title in unreached.values() {
                tell(format_args!("{}: its approved version would stay as it is", printable(title)));
            }
            say(format_args!("Ready: {} → {}.", before.ready, after.ready))?;
            say(format_args!(
                "Errors: {} → {}. Warnings: {} → {}.",
                before.errors, after.errors, before.warnings, after.warnings
            ))?;
            return say(format_args!("{} would change.", counted(preview.found.changing, "record")));
        }
        let mut run =
            Run::start(store, Some(batch.collection.id), JobKind::Batch, &batch.describe(), None, None).await?;
        watch(&mut run, "Fixing");
        let result = batch.run(&mut run).await;
        say(format_args!("{}: {}.", batch.describe(), run.finish(result).await?.summary(JobKind::Batch)))
    }
}

#[derive(clap::Args)]
pub struct Undo {
    #[command(flatten)]
    named: Named,
}

impl Undo {
    pub(super) async fn run(self, store: &Store) -> Result<()> {
        let collection = self.named.find(store).await?;
        let jobs = store.jobs(collection.id, i64::MAX).await?;
        let job = jobs
            .into_iter()
            .find(Job::can_be_undone)
            .ok_or_else(|| Error::refused(format!("{} has nothing to undo", collection.slug)))?;
        let mut run = undo::start(store, &job, None).await?;
        watch(&mut run, "Undoing");
        let result = undo::undo(&mut run, &job).await;
        say(format_args!(
            "Undid “{}”: {}.",
            printable(&job.description),
            run.finish(result).await?.summary(JobKind::Undo)
        ))
    }
}
