//! The files built into the binary, and the health check.

use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};

use super::guard::header_text;
use super::visit::Anyone;
use crate::{Error, Result};

/// Its name changes with its content, so browsers may keep what is in it for good.
pub const FOLDER: &str = concat!("/pkg/", env!("CARDWRIGHT_ASSET_VERSION"));

macro_rules! built {
    ($name:literal) => {
        (
            include_bytes!(concat!(env!("OUT_DIR"), "/", $name)),
            Some(include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".gz"))),
        )
    };
}

pub async fn asset(visit: Anyone, Path((version, name)): Path<(String, String)>) -> Result<Response> {
    let (kind, (plain, packed)): (&str, (&'static [u8], Option<&'static [u8]>)) = match name.as_str() {
        "cardwright.js" => ("text/javascript", built!("cardwright.js")),
        "cardwright_bg.wasm" => ("application/wasm", built!("cardwright_bg.wasm")),
        "cardwright.css" => ("text/css", built!("cardwright.css")),
        "oai.css" => ("text/css", (include_bytes!("../../../style/alone/oai.css"), None)),
        "icon.svg" => ("image/svg+xml", (include_bytes!("../../../style/alone/icon.svg"), None)),
        _ => return Err(Error::NotFound("such file".into())),
    };
    let keeping =
        if FOLDER.ends_with(&format!("/{version}")) { "public, max-age=31536000, immutable" } else { "no-store" };
    let headers = [(header::CONTENT_TYPE, kind), (header::CACHE_CONTROL, keeping), (header::VARY, "accept-encoding")];
    Ok(
        match packed.filter(|_| {
            header_text(&visit.headers, header::ACCEPT_ENCODING).is_some_and(|accepted| accepted.contains("gzip"))
        }) {
            Some(packed) => (headers, [(header::CONTENT_ENCODING, "gzip")], packed).into_response(),
            None => (headers, plain).into_response(),
        },
    )
}

pub async fn health(visit: Anyone) -> (StatusCode, &'static str) {
    if visit.store.is_healthy().await {
        (StatusCode::OK, "ok\n")
    } else {
        (StatusCode::SERVICE_UNAVAILABLE, "the database does not answer")
    }
}
