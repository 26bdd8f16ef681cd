//! Streaming readers and writers for records and vocabularies.
//!
//! Offered to other programs: the items at the root, `write` and `vocabulary`. The other modules are public only for
//! Cardwright's own crates.

pub mod account;
mod archive;
mod decode;
pub mod error;
pub mod guarded;
pub mod read;
mod released;
pub mod sheet;
pub mod systems;
pub mod vocabulary;
pub mod wording;
pub mod write;
pub mod xml;

pub use decode::read_text;
pub use error::{Cause, ReadError};
pub use read::{Incoming, Item, ReadOptions, Sink, read_file, read_path};
