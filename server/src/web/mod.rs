//! The web server: pages, the API and OAI-PMH.

pub mod api;
mod assets;
mod download;
mod failure;
mod guard;
mod oai;
mod pages;
mod params;
pub mod provider;
mod routes;
mod upload;
mod visit;

use std::sync::{Arc, Mutex, PoisonError};

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::middleware::from_fn_with_state;
use cardwright_core::syntax::url::is_url;
use cardwright_model::Settings;
use tokio::sync::RwLock;
use tower_http::CompressionLevel;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::compression::predicate::{DefaultPredicate, NotForContentType, Predicate};
use tower_http::trace::TraceLayer;

pub use routes::route_list;

use crate::auth::{self, Attempts};
use crate::jobs::{Run, recheck};
use crate::outside::lookups::Lookups;
use crate::outside::pictures::Fetcher;
use crate::outside::services;
use crate::store::Store;
use crate::{Error, Result};

/// A record of 16 MB, with room for JSON's escapes.
const MAX_BODY: usize = 40 << 20;

#[derive(Clone)]
pub struct App {
    pub store: Store,
    oai_page_size: i64,
    lookups: Lookups,
    fetcher: Fetcher,
    attempts: Arc<Attempts>,
    /// The secret in the link that creates the first administrator.
    setup: Arc<Mutex<Option<String>>>,
    /// Each running job holds it for reading.
    jobs: Arc<RwLock<()>>,
}

impl App {
    pub async fn new(store: Store, oai_page_size: i64) -> Result<App> {
        let setup = if store.has_administrator().await? { None } else { Some(auth::new_secret()?) };
        Ok(App {
            store,
            oai_page_size,
            lookups: Lookups::default(),
            fetcher: Fetcher::default(),
            attempts: Arc::default(),
            setup: Arc::new(Mutex::new(setup)),
            jobs: Arc::default(),
        })
    }

    fn setup_secret(&self) -> std::sync::MutexGuard<'_, Option<String>> {
        self.setup.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn setup_path(&self) -> Option<String> {
        self.setup_secret().as_ref().map(|secret| format!("/setup/{secret}"))
    }

    /// Runs a job on a thread of its own, since much of it is computation.
    async fn spawn(&self, mut run: Run, work: impl AsyncFnOnce(&mut Run) -> Result<()> + Send + 'static) -> Started {
        let (id, running, runtime) =
            (run.id(), self.jobs.clone().read_owned().await, tokio::runtime::Handle::current());
        let ended = tokio::task::spawn_blocking(move || {
            let outcome = runtime.block_on(async {
                let result = work(&mut run).await;
                run.finish(result).await
            });
            drop(running);
            outcome.inspect_err(|error| tracing::info!("job {id} stopped: {error}")).is_ok()
        });
        Started { id, ended }
    }

    /// Starts checking again every collection whose rules have changed. Returns the last of those jobs.
    pub async fn recheck(&self, user: Option<i64>) -> Result<Option<Started>> {
        let mut last = None;
        for collection in self.store.unchecked_collections().await? {
            let run = recheck::start(&self.store, collection, user).await?;
            last = Some(self.spawn(run, async move |run| recheck::recheck(run, collection).await).await);
        }
        Ok(last)
    }

    pub async fn jobs_finished(&self) {
        drop(self.jobs.write().await);
    }
}

pub struct Started {
    id: i64,
    /// Gives whether the job succeeded.
    ended: tokio::task::JoinHandle<bool>,
}

impl Started {
    /// Whether it succeeds soon enough that a page of progress would only be in the way.
    async fn is_quick(&mut self) -> bool {
        matches!(tokio::time::timeout(std::time::Duration::from_millis(1500), &mut self.ended).await, Ok(Ok(true)))
    }

    fn url(&self) -> String {
        format!("/jobs/{}", self.id)
    }
}

pub fn router(app: App) -> Router {
    let packed_already = NotForContentType::const_new("application/zip")
        .and(NotForContentType::const_new("application/vnd.openxmlformats"));
    routes::router()
        .layer(DefaultBodyLimit::max(MAX_BODY))
        .layer(from_fn_with_state(app.clone(), guard::admit))
        .layer(CatchPanicLayer::new())
        .layer(from_fn_with_state(app.clone(), failure::present))
        .layer(axum::middleware::map_response(guard::secure_headers))
        .layer(
            CompressionLayer::new()
                .quality(CompressionLevel::Fastest)
                .compress_when(DefaultPredicate::new().and(packed_already)),
        )
        .layer(TraceLayer::new_for_http())
        .with_state(app)
}

/// The settings tidied, or what is wrong with them. OAI-PMH's schema is strict about several.
pub fn checked_settings(mut settings: Settings) -> Result<Settings> {
    let base = settings.base_url.trim().trim_end_matches('/');
    settings.base_url = base.strip_suffix("/oai").unwrap_or(base).into();
    settings.services.sort();
    settings.services.dedup();
    let is_label = |label: &str| {
        label.starts_with(|c: char| c.is_ascii_alphabetic())
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    let is_email = settings
        .contact
        .split_once('@')
        .is_some_and(|(name, host)| !name.is_empty() && host.trim_matches('.').contains('.') && !host.ends_with('.'));
    let sign_on = &settings.sign_on;
    let is_secure = url::Url::parse(&sign_on.issuer).is_ok_and(|url| {
        url.scheme() == "https"
            || (url.scheme() == "http" && matches!(url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]")))
    });
    let fault = match () {
        () if sign_on.is_on() && !is_secure => format!("the issuer “{}” must be an https address", sign_on.issuer),
        () if sign_on.is_on() && sign_on.client_id.is_empty() => "single sign-on needs a client id".into(),
        () if settings.repository_name.trim().is_empty() => "the repository needs a name".into(),
        () if !is_email || settings.contact.contains(char::is_whitespace) => {
            format!("the contact “{}” is not an e-mail address", settings.contact)
        }
        () if !settings.base_url.is_empty()
            && (!is_url(&settings.base_url) || settings.base_url.contains(['?', '#'])) =>
        {
            format!("the base URL “{}” must be like https://metadata.example.org", settings.base_url)
        }
        () if !settings.identifier_prefix.contains('.') || !settings.identifier_prefix.split('.').all(is_label) => {
            format!(
                "the identifier prefix “{}” must be a domain name, such as library.example.org",
                settings.identifier_prefix
            )
        }
        () => match (
            settings.services.iter().find(|name| services::find(name).is_none()),
            settings.service_urls.values().find(|url| !is_url(url)),
        ) {
            (Some(name), _) => format!("there is no look-up service “{name}”"),
            (_, Some(url)) => format!("the service address “{url}” is not a URL"),
            (None, None) => return Ok(settings),
        },
    };
    Err(Error::Refused(fault))
}
