//! DSpace's Simple Archive Format: a folder for each item, whose values may be spread over several files.

use std::io::Read;
use std::ops::ControlFlow;

use crate::error::ReadError;
use crate::read::{Incoming, Item, ReadOptions, Sink, give};
use crate::xml;

pub(crate) const MAIN_FILE: &str = "dublin_core.xml";

pub(crate) fn holds_metadata(name: &str) -> bool {
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name);
    name == MAIN_FILE || (name.starts_with("metadata_") && name.ends_with(".xml"))
}

/// One item's record, as its files are read.
#[derive(Default)]
pub(crate) struct ArchivedItem(Option<Incoming>);

impl ArchivedItem {
    pub fn read(&mut self, file: impl Read, name: &str, options: ReadOptions, sink: Sink) -> Result<(), ReadError> {
        let mut gather = |item| {
            match (item, &mut self.0) {
                (Item::Record(more), Some(incoming)) => incoming.record.values.extend(more.record.values),
                (Item::Record(first), None) => self.0 = Some(first),
                (other, _) => return sink(other),
            }
            ControlFlow::Continue(())
        };
        xml::read_matching(file, options.into(), &mut gather).map(drop).map_err(|error| error.in_file(name))
    }

    pub fn finish(self, folder: &str, sink: Sink) -> Result<(), ReadError> {
        give(sink, Item::File(format!("{folder}/{MAIN_FILE}")))?;
        Ok(self.0.map_or(Ok(()), |incoming| give(sink, Item::Record(incoming)))?)
    }
}
