//! Dublin Core in XML: OAI-PMH replies, harvesters' dumps, single records and CONTENTdm's exports.

mod events;
mod names;
mod records;

use std::io::{Cursor, Read};

use encoding_rs::{Encoding, UTF_8};

use crate::decode;
use crate::error::{Cause, ReadError};
use crate::read::Sink;

/// What a document holds besides its records.
#[derive(Debug, Default)]
pub struct Envelope {
    pub root: String,
    /// Texts such as `resumptionToken`, `granularity` and `setSpec`, by element name and in order.
    pub facts: Vec<(String, String)>,
    /// An OAI-PMH error's code and message.
    pub error: Option<(String, String)>,
    /// Records of every kind, deleted and unreadable ones too.
    pub records: u64,
}

impl Envelope {
    pub fn fact(&self, name: &str) -> Option<&str> {
        self.facts.iter().find(|(known, text)| known == name && !text.is_empty()).map(|(_, text)| text.as_str())
    }

    /// `noRecordsMatch` is an empty success.
    pub fn oai_error(&self) -> Result<(), Cause> {
        match self.error.clone().filter(|(code, _)| code != "noRecordsMatch") {
            Some((code, message)) => Err(Cause::Oai { code, message }),
            None => Ok(()),
        }
    }

    pub(crate) fn expect_records(&self) -> Result<(), ReadError> {
        self.oai_error()?;
        if self.records == 0 && self.error.is_none() && !self.facts.iter().any(|(name, _)| name == "ListRecords") {
            return Err(Cause::Unsupported(format!(
                "there are no Dublin Core records in this <{}> document",
                self.root
            ))
            .into());
        }
        Ok(())
    }
}

pub fn read(mut input: impl Read, sink: Sink) -> Result<Envelope, ReadError> {
    let mut start = Vec::new();
    input.by_ref().take(200).read_to_end(&mut start)?;
    let encoding = match decode::marked(&start) {
        Some(encoding) => encoding,
        None => declared(&start)?,
    };
    let mut builder = records::Builder::new(sink);
    events::walk(decode::as_utf8(Cursor::new(start).chain(input), encoding), &mut builder)?;
    Ok(builder.envelope)
}

fn declared(start: &[u8]) -> Result<&'static Encoding, Cause> {
    let text = String::from_utf8_lossy(start);
    let declaration = text.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split_once("?>"));
    let label = declaration.and_then(|(inner, _)| inner.split_once("encoding")?.1.split(['"', '\'']).nth(1));
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    label.map_or(Ok(UTF_8), |label| decode::named(label).map(Encoding::output_encoding))
}
