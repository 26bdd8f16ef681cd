//! What Cardwright does, apart from how it is asked: the store, the jobs and the outside services.
//!
//! All of it is internal to the `cardwright` program. Other programs use its command line or its HTTP API.

mod administration;
pub mod analysis;
pub mod auth;
pub mod authority;
pub mod cataloging;
pub mod changes;
pub mod checking;
pub mod error;
pub mod exporting;
pub mod jobs;
pub mod knowledge;
mod released;
pub mod remote;
pub mod reports;
pub mod review;
pub mod scans;
pub mod store;
pub mod time;

pub use administration::lists::ListEdit;
pub use error::{Error, Result};
pub use released::{Work, outgoing, outside};
