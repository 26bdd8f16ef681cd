//! `cardwright serve`

use std::time::Duration;

use tokio::net::TcpListener;

use super::Data;
use super::output::say;
use crate::web::{self, App};
use crate::{Error, Result};

/// How long work in flight may take to finish once the server is told to stop.
const GRACE: Duration = Duration::from_secs(60);
/// How long a client may stall before its connection is closed.
const PATIENCE: Duration = Duration::from_secs(30);

/// Each setting given here is saved, as if it had been entered on the settings page.
#[derive(clap::Args)]
pub struct Serve {
    /// The address and port
    #[arg(long, env = "CARDWRIGHT_LISTEN", default_value = "127.0.0.1:8080", value_name = "ADDR")]
    listen: String,
    /// Where people reach the app, such as https://metadata.example.org
    #[arg(long, env = "CARDWRIGHT_BASE_URL", value_name = "URL")]
    base_url: Option<String>,
    /// The name that harvesters see
    #[arg(long, env = "CARDWRIGHT_REPOSITORY_NAME", value_name = "NAME")]
    repository_name: Option<String>,
    /// The email address that harvesters see
    #[arg(long, env = "CARDWRIGHT_CONTACT", value_name = "EMAIL")]
    contact: Option<String>,
    /// The domain name in OAI identifiers, such as library.example.org
    #[arg(long, env = "CARDWRIGHT_IDENTIFIER_PREFIX", value_name = "DOMAIN")]
    identifier_prefix: Option<String>,
    /// Let harvests and pictures come from private and loopback addresses
    #[arg(long, env = "CARDWRIGHT_ALLOW_PRIVATE_HARVEST", num_args = 0..=1, default_missing_value = "true", value_name = "BOOL")]
    allow_private_harvest: Option<bool>,
    /// Switch on a look-up service, at its usual address or at another; may be repeated
    #[arg(long = "service", env = "CARDWRIGHT_SERVICES", value_delimiter = ',', value_name = "NAME[=URL]")]
    services: Vec<String>,
    /// Your GeoNames account name
    #[arg(long, env = "CARDWRIGHT_GEONAMES_USER", value_name = "NAME")]
    geonames_user: Option<String>,
    /// The OpenID Connect provider for single sign-on; empty switches it off
    #[arg(long, env = "CARDWRIGHT_OIDC_ISSUER", value_name = "URL")]
    oidc_issuer: Option<String>,
    /// The id that the provider knows Cardwright by
    #[arg(long, env = "CARDWRIGHT_OIDC_CLIENT_ID", value_name = "ID")]
    oidc_client_id: Option<String>,
    /// Its secret; give it in the environment, where other users cannot see it
    #[arg(long, env = "CARDWRIGHT_OIDC_CLIENT_SECRET", hide_env_values = true, value_name = "SECRET")]
    oidc_client_secret: Option<String>,
    /// Records in each OAI-PMH reply
    #[arg(long, env = "CARDWRIGHT_OAI_PAGE_SIZE", default_value_t = 500, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=5000))]
    oai_page_size: u16,
}

impl Serve {
    pub(super) async fn run(self, data: &Data) -> Result<()> {
        let listener = TcpListener::bind(&self.listen)
            .await
            .map_err(|error| Error::File(format!("cannot listen on {}", self.listen), error))?;
        let store = data.create().await?;
        let old = store.settings().await?;
        let mut settings = old.clone();
        settings.base_url = self.base_url.unwrap_or(settings.base_url);
        settings.repository_name = self.repository_name.unwrap_or(settings.repository_name);
        settings.contact = self.contact.unwrap_or(settings.contact);
        settings.identifier_prefix = self.identifier_prefix.unwrap_or(settings.identifier_prefix);
        settings.geonames_user = self.geonames_user.unwrap_or(settings.geonames_user);
        settings.allow_private_harvest = self.allow_private_harvest.unwrap_or(settings.allow_private_harvest);
        settings.sign_on.issuer = self.oidc_issuer.unwrap_or(settings.sign_on.issuer);
        settings.sign_on.client_id = self.oidc_client_id.unwrap_or(settings.sign_on.client_id);
        settings.sign_on.client_secret = self.oidc_client_secret.unwrap_or(settings.sign_on.client_secret);
        for service in self.services {
            let (name, url) = service.split_once('=').map_or((service.as_str(), None), |(name, url)| (name, Some(url)));
            settings.services.push(name.into());
            settings.service_urls.extend(url.map(|url| (name.into(), url.into())));
        }
        let settings = web::checked_settings(settings)?;
        if settings != old {
            store.save_settings(&settings).await?;
        }

        let app = App::new(store.clone(), self.oai_page_size.into()).await?;
        if let Err(error) = store.finish_erasing().await {
            tracing::warn!("erased text may still be in the database's file: {error}");
        }
        app.recheck(None).await?;
        let stopping = stop_signal()?;
        let local = format!("http://{}", listener.local_addr()?);
        say(format_args!("Cardwright is serving {} at {local}", data.path.display()))?;
        if let Some(path) = app.setup_path() {
            say(format_args!(
                "Create the administrator at {}{path}",
                if settings.base_url.is_empty() { &local } else { &settings.base_url }
            ))?;
        }
        let (stop, stopped) = tokio::sync::oneshot::channel();
        let serving =
            tokio::spawn(web::serve(listener, web::router(app.clone()), PATIENCE, async { drop(stopped.await) }));
        let learning = tokio::spawn(app.clone().keep_learning());
        stopping.await;
        learning.abort();
        tracing::info!("stopping once the requests and jobs in flight have finished");
        let _ = stop.send(());
        let finishing = async {
            let _ = serving.await;
            app.jobs_finished().await;
        };
        if tokio::time::timeout(GRACE, finishing).await.is_err() {
            tracing::warn!(
                "stopped with work unfinished; an import or batch goes on from where it was if it is run again"
            );
        }
        Ok(())
    }
}

/// Listens from the moment that it is called, not from when it is first awaited.
#[cfg(unix)]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
