//! The vocabularies that are built in, and matching text against them or against one that was loaded.
//!
//! It also answers what rules ask about spelling, wording and a collection's names.
//!
//! `scripts/make-authorities.py` and `make-dictionary.py` make the tables in `data/`. Each is unpacked when it is first asked, so a program that
//! asks none pays nothing. All of this crate is internal to the `cardwright` program.

mod adviser;
mod dictionary;
mod headings;
mod held;
mod key;
mod name_file;
mod name_forms;
mod nearest;
pub mod places;
mod regions;
pub mod spelling;
pub mod subdivisions;
mod table;
mod verdict;
mod wording;

pub use adviser::{Adviser, Facts, link_key};
pub use headings::{Headings, Packer};
pub use held::{Held, genres, lcsh};
pub use key::{Closeness, Sought, key};
pub use name_forms::NameCensus;
pub use verdict::Verdict;
pub use wording::{Wording, built_in_wording, term_of_dismissal};
