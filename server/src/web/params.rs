//! The pairs of a query or a form. Names may repeat, and many are made from field ids, so they fit no struct.

use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{FromRequest, Request};
use serde::de::DeserializeOwned;

use crate::{Error, Result};

#[derive(Clone, Debug, Default)]
pub struct Params(Vec<(String, String)>);

impl Params {
    pub fn parse(encoded: &[u8]) -> Params {
        Params(form_urlencoded::parse(encoded).into_owned().collect())
    }

    pub fn push(&mut self, name: String, text: String) {
        self.0.push((name, text));
    }

    pub fn pairs(&self) -> &[(String, String)] {
        &self.0
    }

    pub fn all<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter(move |(known, _)| known == name).map(|(_, text)| text.as_str())
    }

    /// As it was typed, spaces and all.
    pub fn raw(&self, name: &str) -> Option<&str> {
        self.all(name).next()
    }

    pub fn text(&self, name: &str) -> &str {
        self.raw(name).unwrap_or_default().trim()
    }

    pub fn filled(&self, name: &str) -> Option<String> {
        Some(self.text(name)).filter(|text| !text.is_empty()).map(String::from)
    }

    pub fn needed(&self, name: &str) -> Result<String> {
        self.filled(name).ok_or_else(|| Error::refused(format!("the form needs its “{name}”")))
    }

    pub fn is_on(&self, name: &str) -> bool {
        !matches!(self.text(name), "" | "0" | "false")
    }

    pub fn number(&self, name: &str) -> Option<i64> {
        self.text(name).parse().ok()
    }

    pub fn lines(&self, name: &str) -> Vec<&str> {
        self.text(name).lines().map(str::trim).filter(|line| !line.is_empty()).collect()
    }

    /// The values under a name that were sent as JSON, so that they would come back exact.
    pub fn exact<T: DeserializeOwned>(&self, name: &str) -> Result<Vec<T>> {
        let parse = |text| {
            serde_json::from_str(text)
                .map_err(|error| Error::refused(format!("the form's “{name}” is damaged: {error}")))
        };
        self.all(name).filter(|text| !text.is_empty()).map(parse).collect()
    }
}

impl<S: Send + Sync> FromRequest<S> for Params {
    type Rejection = BytesRejection;

    async fn from_request(request: Request, state: &S) -> Result<Params, BytesRejection> {
        Ok(Params::parse(&Bytes::from_request(request, state).await?))
    }
}
