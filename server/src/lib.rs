//! The `cardwright` program: its command line, web server, store and background jobs.

pub mod analysis;
pub mod auth;
pub mod cataloging;
pub mod cli;
pub mod error;
pub mod jobs;
pub mod outgoing;
pub mod outside;
pub mod scans;
pub mod store;
pub mod time;
pub mod web;

pub use error::{Error, Result};

/// The paths that these modules were released under.
#[doc(hidden)]
pub mod work {
    pub use crate::analysis;
    pub use crate::cataloging::{actions, compound as pages, editing, hints, history};
    pub use crate::outgoing::{export, identifiers};
}
