//! Dublin Core records, the profiles that view them, and the rules that judge them.
//!
//! Nothing here does I/O, so the browser, the server and the command line all run this same code.

pub mod batch;
pub mod check;
pub mod cluster;
pub mod compound;
pub mod dates;
pub mod diff;
pub mod finding;
pub mod formula;
pub mod hub;
pub mod merge;
pub mod neighbours;
pub mod outbound;
pub mod paste;
pub mod profile;
pub mod publication;
mod recent;
pub mod record;
pub mod rules;
pub mod sorting;
pub mod syntax;
pub mod term;
pub mod text;
pub mod toml_file;
pub mod view;
pub mod vocab;
pub mod workflow;
pub mod xml;

pub use check::{Circumstances, check, check_among, fix_safely};
pub use finding::{Finding, Fix, Severity};
pub use neighbours::Neighbours;
pub use profile::{Field, Kind, Obligation, Profile};
pub use record::{Key, Record, Value};
pub use rules::ActiveRule;
pub use term::Term;
