//! What `check` and `convert` say, on standard error, of everything in their input that is not a record.

use std::collections::HashSet;

use cardwright_formats::{Incoming, Item};
use indicatif::ProgressBar;

use super::output::{printable, tell};
use crate::jobs::sources::Arrival;

#[derive(Default)]
pub struct Remarks {
    /// The file being read.
    pub file: String,
    pub deleted: i64,
    pub unreadable: i64,
    /// The columns that have been said to stay local.
    named: HashSet<String>,
}

impl Remarks {
    /// Passes a record on, and deals with anything else.
    pub fn sift(&mut self, arrival: Arrival, bar: &ProgressBar) -> Option<Incoming> {
        let Arrival::Item(item) = arrival else { return None };
        let remark = |text: String| bar.suspend(|| tell(printable(&text)));
        match item {
            Item::Record(incoming) => return Some(incoming),
            Item::File(name) => self.file = name,
            Item::Deleted(_) => self.deleted += 1,
            Item::Unreadable(position, cause) => {
                self.unreadable += 1;
                remark(format!("{}{position}: {cause}", self.file));
            }
            Item::Remark(position, said) => remark(format!("{}{position}: {said}", self.file)),
            Item::Account(account) => {
                let unmatched =
                    account.lines.iter().filter(|line| line.stays_local && self.named.insert(line.heading.clone()));
                let headings: Vec<String> = unmatched.map(|line| format!("“{}”", line.heading)).collect();
                if !headings.is_empty() {
                    remark(format!("{}: read as local fields, which no hub gets: {}", self.file, headings.join(", ")));
                }
            }
            Item::Sheet(_) => {}
            Item::Skipped(name) => remark(format!("{name}: it holds no records, and was passed over")),
        }
        None
    }
}
