//! Dublin Core records, the profiles that view them, and the rules that judge them.
//!
//! Nothing here does I/O, so the browser, the server and the command line all run this same code.
//!
//! Offered to other programs: the items at the root, and `profile`, `rules`, `dates`, `view`, `hub` and `xml`. The other
//! modules are public only for Cardwright's own crates.

pub mod authority;
pub mod batch;
pub mod check;
pub mod cluster;
pub mod compound;
pub mod dates;
pub mod diff;
pub mod finding;
pub mod formula;
pub mod hub;
pub mod knowledge;
pub mod likeness;
pub mod link;
pub mod merge;
mod mistake;
pub mod neighbours;
pub mod outbound;
pub mod paste;
pub mod profile;
pub mod publication;
mod recent;
pub mod record;
mod released;
pub mod rules;
pub mod syntax;
pub mod term;
pub mod text;
pub mod view;
pub mod vocab;
pub mod workflow;
pub mod xml;

pub use check::{Circumstances, check, check_among, fix_safely};
pub use finding::{Finding, Fix, Severity};
pub use mistake::Mistake;
pub use neighbours::Neighbours;
pub use profile::{Field, Kind, Obligation, Profile};
pub use record::{Key, Record, Value};
pub use released::{sorting, toml_file};
pub use rules::ActiveRule;
pub use term::Term;
