//! The arguments that name sources and profiles.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cardwright_authorities::Held;
use cardwright_core::Profile;
use cardwright_core::profile::{self, built_in};
use cardwright_core::text::counted;

use super::Data;
use crate::jobs::sources::{Reading, Source};
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Input {
    /// A file, a folder, "-" for standard input, or an OAI-PMH URL (which may carry metadataPrefix, set, from and until)
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<String>,
    /// A saved matching of columns to fields
    #[arg(long, value_name = "FILE")]
    matching: Option<PathBuf>,
    /// The sheets' encoding, where detection gets it wrong, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

impl Input {
    pub fn describe(&self) -> String {
        cardwright_core::text::shorten(&self.sources.join(", "), 200).into_owned()
    }

    pub fn reading(&self, profile: &Arc<Profile>) -> Result<Reading> {
        let mut reading = Reading::new(
            self.sources.iter().map(|source| Source::from_argument(source)).collect::<Result<_>>()?,
            profile,
        );
        reading.encoding.clone_from(&self.encoding);
        if let Some(path) = &self.matching {
            let text = read_text(path)?;
            let fault = |error| {
                Error::refused(format!(
                    "{}: a matching is a JSON object from headings to fields: {error}",
                    path.display()
                ))
            };
            reading.matching = serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(fault)?;
        }
        Ok(reading)
    }
}

/// A command that has dealt with the other rows still fails for these.
pub fn expect_all_read(unreadable: i64) -> Result<()> {
    match unreadable {
        0 => Ok(()),
        rows => Err(Error::refused(format!("left out {} that could not be read", counted(rows, "row")))),
    }
}

pub fn read_text(path: &Path) -> Result<String> {
    let name = path.display().to_string();
    let file = std::fs::File::open(path).map_err(|error| Error::File(name.clone(), error))?;
    Ok(cardwright_formats::read_text(file).map_err(|error| error.in_file(&name))?)
}

/// A built-in profile, a file, or one that has been added to the database.
pub async fn find_profile(name: &str, data: &Data) -> Result<Arc<Profile>> {
    let held = match data.if_named().await? {
        Some(store) => store.held().await?,
        None => Arc::new(Held::default()),
    };
    let profile = read_profile(name, data).await?;
    profile.cautions().into_iter().for_each(super::output::tell);
    Ok(Arc::new(profile.judged_by(held)))
}

async fn read_profile(name: &str, data: &Data) -> Result<Arc<Profile>> {
    if let Some(profile) = built_in(name) {
        return Ok(profile);
    }
    let added = match data.if_present().await? {
        Some(store) => store.profile_sources().await?,
        None => Default::default(),
    };
    let source = match added.get(name) {
        _ if Path::new(name).is_file() => read_text(name.as_ref())?,
        Some(source) => source.clone(),
        None => {
            return Err(Error::NotFound(format!(
                "profile or file “{name}”; `cardwright profile list` names the profiles"
            )));
        }
    };
    profile::load(&source, &|id| added.get(id).cloned())
        .map(Arc::new)
        .map_err(|error| Error::Profile(name.into(), error))
}

/// A line for each column or element: its heading, where it went, and how many values it had.
pub fn describe_account<'a>(lines: impl Iterator<Item = (&'a String, &'a String, i64)> + Clone) -> String {
    let width = lines.clone().map(|(heading, ..)| heading.chars().count()).max().unwrap_or(0).min(40);
    let line = |(heading, destination, values)| {
        super::output::printable(&format!("  {heading:width$} → {destination}: {}", counted(values, "value")))
    };
    lines.map(line).collect::<Vec<_>>().join("\n")
}
