//! Other people's servers.

pub mod arrival;
pub mod harvest;
pub mod http;
pub mod iiif;
pub(crate) mod link_trial;
pub mod links;
pub mod lookups;
pub mod pictures;
pub mod services;
