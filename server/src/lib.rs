//! The `cardwright` program: its command line, web server, store and background jobs.

pub mod auth;
pub mod cli;
pub mod error;
pub mod jobs;
pub mod outside;
pub mod store;
pub mod time;
pub mod web;
pub mod work;

pub use error::{Error, Result};
