//! Other people's servers.

pub mod harvest;
pub mod http;
pub mod lookups;
pub mod services;
