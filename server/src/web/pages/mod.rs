//! The handlers behind the pages: each gathers what a page shows, or does what its form asks.

pub mod accounts;
pub mod assigning;
pub mod batch;
pub mod collections;
pub mod defaults;
pub mod duplicates;
pub mod editor;
pub mod erasing;
pub mod fields;
pub mod grid;
pub mod harvesting;
pub mod help;
pub mod importing;
pub mod insight;
pub mod items;
pub mod jobs;
pub mod library;
pub mod links;
mod operations;
pub mod our_fields;
pub mod people;
pub mod reports;
pub mod review;
pub mod sign_on;
pub mod tailoring;
pub mod values;
pub mod vocabularies;
pub mod words;

mod prelude {
    pub use axum::extract::Path;
    pub use axum::response::{IntoResponse, Response};
    pub use cardwright_app::pages;
    pub use cardwright_model::*;
    pub use serde::Deserialize;

    pub use crate::store::Scope;
    pub use crate::web::failure::Reply;
    pub use crate::web::forms::{Form, Paging, Query, Rows, Text, checkbox, json, number};
    pub use crate::web::paths::*;
    pub use crate::web::visit::{Administrator, Anyone, Cataloger, Supervisor, after_job, done, redirect};
    pub use crate::{Error, Result};
}
