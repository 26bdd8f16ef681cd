//! Streaming readers and writers for records and vocabularies.

pub mod account;
mod archive;
mod decode;
pub mod error;
pub mod guarded;
pub mod read;
pub mod sheet;
pub mod systems;
pub mod vocabulary;
pub mod write;
pub mod xml;

pub use decode::read_text;
pub use error::{Cause, ReadError};
pub use read::{Incoming, Item, ReadOptions, Sink, read_file, read_path};
