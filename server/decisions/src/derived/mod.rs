//! What is worked out from a record and stored beside it: its marks and words, its counts, and what harvesters get.

pub mod activity;
pub mod countable;
pub mod counting;
pub mod index;
pub mod output;
pub mod publishing;
pub mod search;
mod spellings;
