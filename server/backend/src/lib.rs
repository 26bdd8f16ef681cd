//! What Cardwright does, apart from how it is asked: the store, the jobs and the outside services.

pub mod analysis;
pub mod auth;
pub mod cataloging;
pub mod checking;
pub mod error;
pub mod jobs;
pub mod outgoing;
pub mod outside;
pub mod scans;
pub mod store;
pub mod time;

pub use error::{Error, Result};

/// Work on many records. A plain `async fn` is compiled in the crate that awaits it, which is not optimised; a boxed
/// one is compiled here, and once.
pub type Work<'a, T> = futures_util::future::BoxFuture<'a, Result<T>>;
