//! The `cardwright` program: its command line and web server.

pub mod cli;
pub mod web;

pub use cardwright_backend::{Error, Result, analysis, auth, cataloging, error, jobs, outgoing, scans, store, time};

pub mod outside {
    pub use cardwright_backend::outside::*;

    pub use crate::web::provider;
}

/// The paths that these modules were released under.
#[doc(hidden)]
pub mod work {
    pub use crate::analysis;
    pub use crate::cataloging::{actions, compound as pages, editing, hints, history};
    pub use crate::outgoing::{export, identifiers};
}
