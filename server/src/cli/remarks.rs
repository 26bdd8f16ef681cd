//! What `check` and `convert` say, on standard error, of everything in their input that is not a record.

use cardwright_core::{Key, Profile, Value};
use cardwright_formats::sheet::Target;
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
}

impl Remarks {
    /// Passes a record on, and deals with anything else.
    pub fn sift(&mut self, arrival: Arrival, profile: &Profile, bar: &ProgressBar) -> Option<Incoming> {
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
            Item::Skipped(name) => remark(format!("{name}: it holds no records, and was passed over")),
            Item::Sheet(layout) => {
                let unmatched = layout.columns.iter().filter(|column| {
                    matches!(&column.target, Target::Field(Value { key: Key::Local(_), .. }, id) if profile.field(id).is_none())
                });
                let headings: Vec<String> = unmatched.map(|column| format!("“{}”", column.heading)).collect();
                if !headings.is_empty() {
                    remark(format!("{}: read as local fields, which no hub gets: {}", self.file, headings.join(", ")));
                }
            }
        }
        None
    }
}
