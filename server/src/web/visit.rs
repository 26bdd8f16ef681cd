//! Who is asking. A handler names the least role that may use it by the type that it takes.

use std::sync::Arc;

use axum::extract::{FromRequestParts, Request};
use axum::http::header::{self, HeaderMap};
use axum::http::request::Parts;
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum_extra::extract::CookieJar;
use cardwright_app::pages::{Frame, Notice, Page};
use cardwright_core::workflow::Role;
use cardwright_model::{Collection, Filter, Status, User};

use super::cookies::{self, with_cookie};
use super::failure::{Failure, Reply};
use super::forms::{Pairs, Query};
use super::guard::header_text;
use super::{App, Started, assets};
use crate::store::{Scope, Store};
use crate::{Error, Result};

/// Any request, signed in or not.
pub struct Anyone {
    pub app: App,
    pub store: Store,
    pub headers: HeaderMap,
    /// With its query.
    pub path: String,
    /// For the filter, whose names are made from fields' ids. A handler reads its own parameters with [`Query`].
    pub query: Pairs,
}

impl Anyone {
    fn of(app: &App, uri: &axum::http::Uri, headers: &HeaderMap) -> Anyone {
        let path = uri.path_and_query().map_or("/", |path| path.as_str()).into();
        let Query(query) = Query::try_from_uri(uri).unwrap_or_default();
        Anyone { app: app.clone(), store: app.store.clone(), headers: headers.clone(), path, query }
    }

    pub fn making(app: &App, request: &Request) -> Anyone {
        Anyone::of(app, request.uri(), request.headers())
    }

    pub fn wants_json(&self) -> bool {
        self.path.starts_with("/api/")
            || header_text(&self.headers, header::ACCEPT)
                .is_some_and(|accepted| accepted.starts_with("application/json"))
    }

    pub fn cookie(&self, name: &str) -> Option<String> {
        Some(CookieJar::from_headers(&self.headers).get(name)?.value().to_owned())
    }

    pub fn theme(&self) -> Option<&'static str> {
        let chosen = self.cookie(cookies::THEME)?;
        ["light", "dark"].into_iter().find(|theme| *theme == chosen)
    }

    pub fn render(&self, page: Page, user: Option<&User>, notice: Option<Notice>) -> Response {
        Html(page.render(Frame { user, path: &self.path, assets: assets::FOLDER, theme: self.theme(), notice }))
            .into_response()
    }

    /// Where people reach the app.
    pub async fn base_url(&self) -> Result<String> {
        let is_host = |host: &&str| host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-:[]".contains(&byte));
        let host = header_text(&self.headers, header::HOST).filter(is_host).unwrap_or("localhost");
        let scheme = if header_text(&self.headers, "x-forwarded-proto") == Some("https") { "https" } else { "http" };
        Ok(Some(self.store.settings().await?.base_url)
            .filter(|set| !set.is_empty())
            .unwrap_or_else(|| format!("{scheme}://{host}")))
    }

    pub fn filter(&self) -> Filter {
        Filter::from_pairs(&self.query)
    }

    pub async fn is_https(&self) -> Result<bool> {
        Ok(self.base_url().await?.starts_with("https:"))
    }
}

impl FromRequestParts<App> for Anyone {
    type Rejection = std::convert::Infallible;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Anyone, Self::Rejection> {
        Ok(Anyone::of(app, &parts.uri, &parts.headers))
    }
}

pub struct Visit<const ROLE: u8> {
    pub user: User,
    request: Anyone,
}

pub type Cataloger = Visit<{ Role::Cataloger as u8 }>;
pub type Supervisor = Visit<{ Role::Supervisor as u8 }>;
pub type Administrator = Visit<{ Role::Administrator as u8 }>;

impl<const ROLE: u8> FromRequestParts<App> for Visit<ROLE> {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Failure> {
        match parts.extensions.get::<User>() {
            None => Err(Error::Unauthenticated.into()),
            Some(user) if user.role as u8 >= ROLE => {
                Ok(Visit { user: user.clone(), request: Anyone::of(app, &parts.uri, &parts.headers) })
            }
            Some(_) if ROLE == Role::Supervisor as u8 => Err(Error::Forbidden("only a supervisor may do this").into()),
            Some(_) => Err(Error::Forbidden("only an administrator may do this").into()),
        }
    }
}

impl<const ROLE: u8> std::ops::Deref for Visit<ROLE> {
    type Target = Anyone;

    fn deref(&self) -> &Anyone {
        &self.request
    }
}

impl<const ROLE: u8> Visit<ROLE> {
    pub async fn collection(&self, slug: &str) -> Result<Arc<Collection>> {
        let collection = self.store.collection(slug).await?;
        if self.user.may_open(collection.id) {
            Ok(collection)
        } else {
            Err(Error::Forbidden("this collection is not assigned to you"))
        }
    }

    pub async fn collections(&self) -> Result<Vec<Arc<Collection>>> {
        Ok(self.store.collections().await?.into_iter().filter(|collection| self.user.may_open(collection.id)).collect())
    }

    /// The request's filter, within one collection.
    pub fn scope(&self, collection: &Collection) -> Scope {
        Scope::new(collection.id, Filter { collection: None, ..self.filter() })
    }

    /// A filter over the collection that it names, or else all that this person may open.
    pub async fn scope_across(&self, filter: Filter) -> Result<Scope> {
        let named = self
            .collections()
            .await?
            .into_iter()
            .filter(|collection| filter.collection.as_ref().is_none_or(|slug| *slug == collection.slug));
        let is_for_work = filter.worker.is_some()
            || matches!(filter.status, Some(Status::Queue | Status::Questioned | Status::Waiting));
        let named = named.filter(|collection| !(is_for_work && collection.is_archived));
        Ok(Scope { collections: named.map(|collection| collection.id).collect(), filter })
    }

    /// A page in its frame, with any notice that the last form left for it.
    pub async fn show(&self, page: impl FnOnce() -> Page) -> Reply {
        let Some(left) = self.cookie(cookies::NOTICE) else { return Ok(self.render(page(), Some(&self.user), None)) };
        let notice = match serde_json::from_str(&left) {
            Ok(cookies::Notice::Text(text)) => Some(Notice::Text(text)),
            Ok(cookies::Notice::Job(job)) if self.user.supervises() => {
                self.store.job(job).await.ok().map(|job| Notice::Job(job.into()))
            }
            _ => None,
        };
        Ok(with_cookie(self.render(page(), Some(&self.user), notice), cookies::removal(cookies::NOTICE)))
    }

    /// After an upload, whose script follows the redirect itself.
    pub fn go_on(&self, url: &str) -> Response {
        if self.wants_json() { axum::Json(url).into_response() } else { redirect(url) }
    }
}

/// A path of ours that a form has named, which must not lead to another site.
pub fn local(path: &str) -> Option<&str> {
    Some(path).filter(|path| {
        path.starts_with('/')
            && !path.starts_with("//")
            && path.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\')
    })
}

pub fn redirect(url: &str) -> Response {
    Redirect::to(local(url).unwrap_or("/")).into_response()
}

/// The next page shows this once.
pub fn with_notice(response: Response, text: &str) -> Response {
    with_cookie(response, cookies::notice(&cookies::Notice::Text(text.into())))
}

pub fn done(url: &str, text: &str) -> Response {
    with_notice(redirect(url), text)
}

/// Back to where the person was if the job ends at once, and otherwise to its progress.
pub async fn after_job(store: &Store, mut started: Started, back: &str) -> Reply {
    if started.is_quick().await && store.job_problems(started.id, 1).await?.is_empty() {
        return Ok(with_cookie(redirect(back), cookies::notice(&cookies::Notice::Job(started.id))));
    }
    Ok(redirect(&started.url()))
}
