//! The command line.

mod accounts;
mod check;
mod collection;
mod collections;
mod convert;
mod export;
mod import;
mod input;
mod library;
mod links;
mod output;
mod recipe;
mod remarks;
mod scans;
mod serve;
mod undo;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::store::Store;
use crate::{Error, Result};

/// A web editor for Dublin Core records that knows the rules of the hub they are going to.
#[derive(Parser)]
#[command(
    name = "cardwright",
    version,
    after_help = "Exit status: 0; 1 where `check` found an error; 2 where the input or the call could not be used."
)]
struct Cli {
    /// The database [default: cardwright.db]
    #[arg(long, global = true, env = "CARDWRIGHT_DATA", value_name = "FILE")]
    data: Option<PathBuf>,
    /// How much to log: error, warn, info, debug or trace
    #[arg(long, global = true, env = "CARDWRIGHT_LOG", default_value = "info", value_name = "LEVEL")]
    log: tracing::Level,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the web app, the API and the OAI-PMH endpoint
    Serve(serve::Serve),
    /// Check records against a profile, with no database
    Check(check::Check),
    /// Write records in another format, with no database
    Convert(convert::Convert),
    /// Add records to a collection, or update those that it has
    Import(import::Import),
    /// Make a draft for each file in a folder of scans, or join it to its record
    Scans(scans::Scans),
    /// Write a collection's approved records
    Export(export::Export),
    /// Apply a collection's safe fixes, as one batch
    Fix(collections::Fix),
    /// Fetch each record's link and thumbnail, and warn of the dead ones
    Links(links::Links),
    /// Take back a collection's latest batch, import or scans
    Undo(undo::Undo),
    /// Show a collection's batch edits as a recipe, or apply one
    #[command(subcommand)]
    Recipe(recipe::Recipe),
    /// List, archive and delete collections, and say whether their items are online
    #[command(subcommand)]
    Collection(collection::Command),
    /// List, show and add profiles
    #[command(subcommand)]
    Profile(library::Profile),
    /// Load and search vocabularies
    #[command(subcommand)]
    Vocabulary(library::Vocabulary),
    /// Add, disable and reset people
    #[command(subcommand)]
    User(accounts::User),
    /// Make and revoke API tokens
    #[command(subcommand)]
    Token(accounts::Token),
    /// Copy the database consistently, even while it is being served
    Backup {
        /// The new file
        file: PathBuf,
    },
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder
    Manual { folder: PathBuf },
}

pub fn main() -> ExitCode {
    let cli = Cli::parse();
    cardwright_formats::guarded::silence_guarded_panics();
    tracing_subscriber::fmt().with_max_level(cli.log).with_target(false).with_writer(std::io::stderr).init();
    let runtime = tokio::runtime::Builder::new_multi_thread().enable_all().build();
    match runtime.map_err(Error::from).and_then(|runtime| {
        let result = runtime.block_on(run(cli));
        // A look-up that still hangs is no reason to stay.
        runtime.shutdown_background();
        result
    }) {
        Ok(code) => code,
        // Whatever was reading our output has what it wanted.
        Err(Error::Io(error)) if error.kind() == std::io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            output::tell(format_args!("cardwright: {error}"));
            ExitCode::from(2)
        }
    }
}

/// The database that the call names. It is closed at the end, which folds its log into the one file.
struct Data {
    path: PathBuf,
    /// The call names it, so even a command that needs no database is meant to use it.
    is_named: bool,
    store: tokio::sync::OnceCell<Store>,
}

impl Data {
    async fn create(&self) -> Result<&Store> {
        self.store.get_or_try_init(|| Store::open(&self.path)).await
    }

    async fn open(&self) -> Result<&Store> {
        self.store.get_or_try_init(|| Store::open_existing(&self.path)).await
    }

    async fn if_named(&self) -> Result<Option<&Store>> {
        if self.is_named { self.if_present().await } else { Ok(None) }
    }

    async fn if_present(&self) -> Result<Option<&Store>> {
        if self.path.exists() { self.open().await.map(Some) } else { Ok(None) }
    }
}

async fn run(cli: Cli) -> Result<ExitCode> {
    let is_named = cli.data.is_some();
    let data = Data { path: cli.data.unwrap_or("cardwright.db".into()), is_named, store: Default::default() };
    let result = run_command(cli.command, &data).await;
    if let Some(store) = data.store.get() {
        let _ = tokio::time::timeout(std::time::Duration::from_secs(20), store.close()).await;
    }
    result
}

async fn run_command(command: Command, data: &Data) -> Result<ExitCode> {
    let outcome = match command {
        Command::Check(check) => return check.run(data).await,
        Command::Serve(serve) => serve.run(data).await,
        Command::Convert(convert) => convert.run(data).await,
        Command::Import(import) => import.run(data).await,
        Command::Scans(scans) => scans.run(data).await,
        Command::Export(export) => export.run(data.open().await?).await,
        Command::Fix(fix) => fix.run(data.open().await?).await,
        Command::Links(links) => links.run(data.open().await?).await,
        Command::Undo(undo) => undo.run(data.open().await?).await,
        Command::Recipe(recipe) => recipe.run(data.open().await?).await,
        Command::Collection(command) => command.run(data.open().await?).await,
        Command::Profile(profile) => profile.run(data).await,
        Command::Vocabulary(vocabulary) => vocabulary.run(data).await,
        Command::User(user) => user.run(data).await,
        Command::Token(token) => token.run(data.open().await?).await,
        Command::Backup { file } => data
            .open()
            .await?
            .back_up(&file)
            .await
            .and_then(|()| output::say(format_args!("Wrote {}.", file.display()))),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "cardwright", &mut script);
            output::say(String::from_utf8_lossy(&script).trim_end())
        }
        Command::Manual { folder } => {
            Ok(std::fs::create_dir_all(&folder).and_then(|()| clap_mangen::generate_to(Cli::command(), folder))?)
        }
    };
    outcome.map(|()| ExitCode::SUCCESS)
}
