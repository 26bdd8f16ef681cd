//! Who is asking. A handler names the least role that may use it by the type that it takes.

use std::sync::Arc;

use axum::extract::{FromRequestParts, Request};
use axum::http::header::{self, HeaderMap, HeaderValue};
use axum::http::request::Parts;
use axum::response::{Html, IntoResponse, Redirect, Response};
use cardwright_app::pages::{Frame, Notice, Page};
use cardwright_core::workflow::Role;
use cardwright_model::{Collection, Filter, User};

use super::guard::{cookie, header_text};
use super::params::Params;
use super::{App, Started, assets};
use crate::store::{Scope, Store};
use crate::{Error, Result};

const NOTICE_COOKIE: &str = "notice";
pub const THEME_COOKIE: &str = "theme";

/// Any request, signed in or not.
pub struct Anyone {
    pub app: App,
    pub store: Store,
    pub headers: HeaderMap,
    /// With its query.
    pub path: String,
    pub query: Params,
}

impl Anyone {
    fn of(app: &App, uri: &axum::http::Uri, headers: &HeaderMap) -> Anyone {
        let (path, query) = (
            uri.path_and_query().map_or("/", |path| path.as_str()).into(),
            Params::parse(uri.query().unwrap_or_default().as_bytes()),
        );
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

    pub fn theme(&self) -> Option<&'static str> {
        ["light", "dark"].into_iter().find(|theme| cookie(&self.headers, THEME_COOKIE) == Some(theme))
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
        Filter::from_pairs(self.query.pairs())
    }

    /// Counting from 1.
    pub fn page_number(&self) -> i64 {
        self.query.number("page").unwrap_or(1).clamp(1, 1 << 40)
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
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        match parts.extensions.get::<User>() {
            None => Err(Error::Unauthenticated),
            Some(user) if user.role as u8 >= ROLE => {
                Ok(Visit { user: user.clone(), request: Anyone::of(app, &parts.uri, &parts.headers) })
            }
            Some(_) if ROLE == Role::Supervisor as u8 => Err(Error::Forbidden("only a supervisor may do this")),
            Some(_) => Err(Error::Forbidden("only an administrator may do this")),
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
        Ok(Scope { collections: named.map(|collection| collection.id).collect(), filter })
    }

    /// A page in its frame, with any notice that the last form left for it.
    pub async fn show(&self, page: impl FnOnce() -> Page) -> Result<Response> {
        let left = cookie(&self.headers, NOTICE_COOKIE).map(|text| Params::parse(text.as_bytes()));
        let notice = match left.as_ref().map(|left| (left.number("job"), left.text("text"))) {
            Some((Some(job), _)) if self.user.supervises() => {
                self.store.job(job).await.ok().map(|job| Notice::Job(job.into()))
            }
            Some((_, text)) => (!text.is_empty()).then(|| Notice::Text(text.into())),
            None => None,
        };
        let response = self.render(page(), Some(&self.user), notice);
        Ok(if left.is_some() { with_cookie(response, NOTICE_COOKIE, "", "; Max-Age=0") } else { response })
    }

    /// After an upload, whose script follows the redirect itself.
    pub fn go_on(&self, url: &str) -> Response {
        if self.wants_json() { axum::Json(url).into_response() } else { redirect(url) }
    }
}

pub fn with_cookie(mut response: Response, name: &str, value: &str, attributes: &str) -> Response {
    let line = HeaderValue::from_str(&format!("{name}={value}; Path=/; HttpOnly; SameSite=Lax{attributes}"));
    response.headers_mut().extend(line.map(|line| (header::SET_COOKIE, line)));
    response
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
    with_cookie(response, NOTICE_COOKIE, &cardwright_model::query_string([("text", text)]), "; Max-Age=60")
}

pub fn done(url: &str, text: &str) -> Response {
    with_notice(redirect(url), text)
}

/// Back to where the person was if the job ends at once, and otherwise to its progress.
pub async fn after_job(store: &Store, mut started: Started, back: &str) -> Result<Response> {
    if started.is_quick().await && store.job_problems(started.id, 1).await?.is_empty() {
        return Ok(with_cookie(redirect(back), NOTICE_COOKIE, &format!("job={}", started.id), "; Max-Age=60"));
    }
    Ok(redirect(&started.url()))
}
