//! The commands for profiles and vocabularies.

use std::path::PathBuf;

use cardwright_core::Kind;
use cardwright_core::profile::{BUILT_IN, built_in, dctap_rows};
use cardwright_core::text::thousands;
use cardwright_formats::write::{Format, table::write_table};
use cardwright_model::JobKind;

use super::Data;
use super::collections::recheck_all;
use super::input::{find_profile, read_text};
use super::output::{printable, say, watch};
use crate::authority::Source;
use crate::jobs::{Run, vocabulary};
use crate::{Error, Result};

#[derive(clap::Subcommand)]
pub enum Profile {
    /// List the built-in profiles, and those that have been added
    List,
    /// Print a profile's file
    Show {
        /// A profile's id or file
        profile: String,
        /// As DCTAP CSV
        #[arg(long)]
        dctap: bool,
    },
    /// Add a profile, or replace one that was added, and check its records again
    Add { file: PathBuf },
}

impl Profile {
    pub(super) async fn run(self, data: &Data) -> Result<()> {
        match self {
            Profile::List => {
                let profiles = match data.if_present().await? {
                    Some(store) => store.profiles().await?,
                    None => BUILT_IN.iter().filter_map(|(id, _)| built_in(id)).collect(),
                };
                profiles.iter().try_for_each(|profile| say(printable(&format!("{:22} {}", profile.id, profile.name))))
            }
            Profile::Show { profile, dctap: true } => {
                let rows = dctap_rows(&*find_profile(&profile, data).await?).into_iter().map(|row| Ok(row.to_vec()));
                Ok(write_table(&mut std::io::stdout(), Format::Csv, rows)?)
            }
            Profile::Show { profile: name, dctap: false } => {
                let is_id = find_profile(&name, data).await?.id == name;
                match BUILT_IN.iter().find(|(id, _)| *id == name) {
                    Some((_, source)) => say(source.trim_end()),
                    None if is_id => say(data.open().await?.profile_source(&name).await?.trim_end()),
                    None => say(read_text(name.as_ref())?.trim_end()),
                }
            }
            Profile::Add { file } => {
                let (source, store) = (read_text(&file)?, data.create().await?);
                recheck_all(store).await?;
                let added = store.add_profile(&file.display().to_string(), &source).await?;
                recheck_all(store).await?;
                added.cautions().into_iter().for_each(super::output::tell);
                say(format_args!("Added {}, with {} fields.", added.id, added.fields.len()))
            }
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Hinted {
    Names,
    Subjects,
    Places,
    Genres,
}

#[derive(clap::Subcommand)]
pub enum Vocabulary {
    /// Load a plain list, CSV, SKOS N-Triples, JSON lines, MeSH or GeoNames, packed or not, in place of any of that name
    Load {
        name: String,
        file: PathBuf,
        /// The fields that it gives hints to [default: by its name, else all four]
        #[arg(long = "for", value_enum, value_delimiter = ',', value_name = "KINDS")]
        kinds: Vec<Hinted>,
    },
    /// Print the terms that match, each with its URI. lcsh, fast-genres and gazetteer are built in
    Search { name: String, text: String },
    /// List the vocabularies that have been loaded, and the local lists
    List,
}

impl Vocabulary {
    pub(super) async fn run(self, data: &Data) -> Result<()> {
        match self {
            Vocabulary::Load { name, file, kinds } => {
                let file_name = file.display().to_string();
                let file = std::fs::File::open(&file).map_err(|error| Error::File(file_name.clone(), error))?;
                let kinds: Vec<Kind> = kinds.into_iter().map(|kind| vocabulary::HINTED_KINDS[kind as usize]).collect();
                let mut run =
                    Run::start(data.create().await?, None, JobKind::Vocabulary, &format!("Load {name}"), None, None)
                        .await?;
                watch(&mut run, "Loading");
                let result = vocabulary::load(&mut run, &name, (file, file_name), &kinds).await;
                let loaded = run.finish(result).await?;
                recheck_all(data.open().await?).await?;
                say(format_args!("{name}: {}.", loaded.summary(JobKind::Vocabulary)))
            }
            Vocabulary::Search { name, text } => {
                let found = match Source::built_in(&name) {
                    Some(source) if data.if_present().await?.is_none() => source.search_built_in(&text, None, 20),
                    _ => {
                        let store = data.open().await?;
                        Source::named(store, &name).await?.search(store, &text, None, 20).await?
                    }
                };
                found.into_iter().try_for_each(|found| {
                    let within =
                        found.place.map_or(String::new(), |place| place.names.get(1..).unwrap_or_default().join(", "));
                    let columns =
                        [found.text, found.uri.unwrap_or_default(), format!("{within} {}", found.detail).trim().into()];
                    say(columns.map(|column| printable(&column)).join("\t").trim_end())
                })
            }
            Vocabulary::List => data.open().await?.vocabularies().await?.iter().try_for_each(|vocabulary| {
                say(format_args!(
                    "{:22} {:>9} {}",
                    vocabulary.name,
                    thousands(vocabulary.size),
                    if vocabulary.is_local { "local" } else { "loaded" }
                ))
            }),
        }
    }
}
