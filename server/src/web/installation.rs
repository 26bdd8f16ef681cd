//! What the installation's settings must be like. OAI-PMH's schema is strict about several.

use cardwright_backend::remote::services;
use cardwright_core::syntax::url::is_url;
use cardwright_model::Settings;

use crate::{Error, Result};

/// The settings tidied, or what is wrong with them.
pub fn checked_settings(mut settings: Settings) -> Result<Settings> {
    let base = settings.base_url.trim().trim_end_matches('/');
    settings.base_url = base.strip_suffix("/oai").unwrap_or(base).into();
    settings.services.sort();
    settings.services.dedup();
    match fault(&settings) {
        Some(fault) => Err(Error::Refused(fault)),
        None => Ok(settings),
    }
}

fn fault(settings: &Settings) -> Option<String> {
    let Settings { sign_on, contact, base_url, identifier_prefix, .. } = settings;
    if sign_on.is_on() && !is_secure(&sign_on.issuer) {
        return Some(format!("the issuer “{}” must be an https address", sign_on.issuer));
    }
    if sign_on.is_on() && sign_on.client_id.is_empty() {
        return Some("single sign-on needs a client id".into());
    }
    if settings.repository_name.trim().is_empty() {
        return Some("the repository needs a name".into());
    }
    if !is_email(contact) {
        return Some(format!("the contact “{contact}” is not an email address"));
    }
    if !base_url.is_empty() && (!is_url(base_url) || base_url.contains(['?', '#'])) {
        return Some(format!("the base URL “{base_url}” must be like https://metadata.example.org"));
    }
    if !is_domain(identifier_prefix) {
        return Some(format!(
            "the identifier prefix “{identifier_prefix}” must be a domain name, such as library.example.org"
        ));
    }
    if let Some(name) = settings.services.iter().find(|name| services::find(name).is_none()) {
        return Some(format!("there is no look-up service “{name}”"));
    }
    let url = settings.service_urls.values().find(|url| !is_url(url))?;
    Some(format!("the service address “{url}” is not a URL"))
}

fn is_secure(address: &str) -> bool {
    let Ok(url) = url::Url::parse(address) else { return false };
    let is_loopback = matches!(url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]"));
    url.scheme() == "https" || (url.scheme() == "http" && is_loopback)
}

fn is_email(text: &str) -> bool {
    let Some((name, host)) = text.split_once('@') else { return false };
    !name.is_empty()
        && host.trim_matches('.').contains('.')
        && !host.ends_with('.')
        && !text.contains(char::is_whitespace)
}

fn is_domain(text: &str) -> bool {
    let is_label = |label: &str| {
        label.starts_with(|c: char| c.is_ascii_alphabetic())
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    text.contains('.') && text.split('.').all(is_label)
}
