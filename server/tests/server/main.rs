//! The built program, tried from outside: its command line, and its routes on a real database.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic, reason = "a test fails by panicking")]

mod access;
mod api;
mod asking;
mod authorities;
mod command_line;
mod cost;
mod desk;
mod erasing;
mod faults;
mod finding;
mod harvesting;
mod history;
mod imports;
mod jobs;
mod keeping_back;
mod knowledge;
mod layers;
mod limits;
mod link_checks;
mod lookups;
mod mending;
mod oai;
mod outside;
mod pictures;
mod projects;
mod public_data;
mod publishing;
mod publishing_at_random;
mod scans;
mod stored_data;
mod suggestions;
mod support;
mod undoing;
mod way_home;
