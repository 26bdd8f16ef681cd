//! The files built into the binary, and the health check.

use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};

use super::guard::header_text;
use super::visit::Anyone;
use crate::{Error, Result};

/// Its name changes with its content, so browsers may keep what is in it for good.
pub const FOLDER: &str = concat!("/pkg/", env!("CARDWRIGHT_ASSET_VERSION"));

/// A file's bytes under each content coding, the smallest first.
type Packings = &'static [(&'static str, &'static [u8])];

macro_rules! built {
    ($name:literal) => {
        (
            include_bytes!(concat!(env!("OUT_DIR"), "/", $name)),
            &[
                ("br", include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".br"))),
                ("gzip", include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".gz"))),
            ],
        )
    };
}

pub async fn asset(visit: Anyone, Path((version, name)): Path<(String, String)>) -> Result<Response> {
    let (kind, (plain, packings)): (&str, (&'static [u8], Packings)) = match name.as_str() {
        "cardwright.js" => ("text/javascript", built!("cardwright.js")),
        "cardwright_bg.wasm" => ("application/wasm", built!("cardwright_bg.wasm")),
        "grid.js" => ("text/javascript", built!("grid.js")),
        "grid_bg.wasm" => ("application/wasm", built!("grid_bg.wasm")),
        "cardwright.css" => ("text/css", built!("cardwright.css")),
        "oai.css" => ("text/css", (include_bytes!("../../../style/alone/oai.css"), &[])),
        "icon.svg" => ("image/svg+xml", (include_bytes!("../../../style/alone/icon.svg"), &[])),
        _ => return Err(Error::NotFound("such file".into())),
    };
    let keeping =
        if FOLDER.ends_with(&format!("/{version}")) { "public, max-age=31536000, immutable" } else { "no-store" };
    let headers = [(header::CONTENT_TYPE, kind), (header::CACHE_CONTROL, keeping), (header::VARY, "accept-encoding")];
    let accepted = header_text(&visit.headers, header::ACCEPT_ENCODING).unwrap_or_default();
    Ok(match packings.iter().find(|(coding, _)| accepts(accepted, coding)) {
        Some((coding, packed)) => (headers, [(header::CONTENT_ENCODING, *coding)], *packed).into_response(),
        None => (headers, plain).into_response(),
    })
}

fn accepts(header: &str, coding: &str) -> bool {
    let is_refusal = |weight: &str| weight.trim().strip_prefix("q=").is_some_and(|weight| weight.parse() == Ok(0.0));
    let mut offers = header.split(',').map(|offer| offer.split_once(';').unwrap_or((offer, "")));
    offers.any(|(name, weight)| name.trim().eq_ignore_ascii_case(coding) && !is_refusal(weight))
}

pub async fn health(visit: Anyone) -> (StatusCode, &'static str) {
    if visit.store.is_healthy().await {
        (StatusCode::OK, "ok\n")
    } else {
        (StatusCode::SERVICE_UNAVAILABLE, "the database does not answer")
    }
}

#[test]
fn a_coding_is_accepted_unless_its_weight_is_zero() {
    for (header, expected) in [("gzip, deflate, br", true), ("BR;q=0.5", true), ("gzip, br; q=0", false), ("", false)] {
        assert_eq!(accepts(header, "br"), expected, "{header}");
    }
}
