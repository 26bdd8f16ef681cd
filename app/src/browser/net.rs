//! Requests to our own server.

use gloo_net::http::{Request, Response};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use web_sys::AbortSignal;

const TIME_OUT_MILLISECONDS: u32 = 30_000;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum NetError {
    #[error("the server cannot be reached")]
    Unreachable,
    #[error("your sign-in has expired")]
    SignedOut,
    /// The server failed, and may not next time.
    #[error("{0}")]
    Failed(String),
    #[error("{0}")]
    Refused(String),
}

impl NetError {
    /// For a person whose command has failed. A refusal says for itself what to do.
    pub fn as_message(&self) -> String {
        match self {
            NetError::Refused(why) => crate::widgets::sentence(why),
            error => format!("That was not done: {error}."),
        }
    }
}

#[derive(Deserialize)]
pub struct Problem {
    pub detail: String,
}

async fn read<T: DeserializeOwned>(response: Result<Response, gloo_net::Error>) -> Result<T, NetError> {
    let response = response.map_err(|_| NetError::Unreachable)?;
    let text = response.text().await.map_err(|_| NetError::Unreachable)?;
    let detail = || serde_json::from_str::<Problem>(&text).map(|problem| problem.detail);
    match response.status() {
        200 => serde_json::from_str(&text).map_err(|_| NetError::Unreachable),
        401 => Err(NetError::SignedOut),
        400..500 => Err(NetError::Refused(detail().unwrap_or_else(|_| response.status_text()))),
        _ => Err(detail().map_or(NetError::Unreachable, NetError::Failed)),
    }
}

pub async fn get<T: DeserializeOwned>(url: &str, abort: Option<&AbortSignal>) -> Result<T, NetError> {
    read(Request::get(url).header("accept", "application/json").abort_signal(abort).send().await).await
}

pub async fn post<T: DeserializeOwned>(url: &str, body: &impl Serialize) -> Result<T, NetError> {
    let body = serde_json::to_string(body).map_err(|error| NetError::Refused(error.to_string()))?;
    let request = Request::post(url).header("accept", "application/json").header("content-type", "application/json");
    let request = request.abort_signal(Some(&AbortSignal::timeout_with_u32(TIME_OUT_MILLISECONDS))).body(body);
    read(request.map_err(|_| NetError::Unreachable)?.send().await).await
}

pub async fn post_form<T: DeserializeOwned>(url: &str, pairs: web_sys::UrlSearchParams) -> Result<T, NetError> {
    let request =
        Request::post(url).header("accept", "application/json").body(pairs).map_err(|_| NetError::Unreachable)?;
    read(request.send().await).await
}
