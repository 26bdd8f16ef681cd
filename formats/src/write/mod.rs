//! Writing records in every format that leaves the building.

mod home;
mod json;
pub mod marcxml;
mod sheet;
mod source;
mod system;
pub mod table;
mod zipped;

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use cardwright_core::compound::Structure;
use cardwright_core::hub::Target;
use cardwright_core::outbound::Dialect;
use cardwright_core::profile::{BUILT_IN, built_in};
use cardwright_core::xml::{escape, push_record};
use cardwright_core::{Profile, Record};
use chrono::{NaiveDate, NaiveTime};

pub use source::{Origin, SourceWriter};

use self::zipped::Zipped;
use crate::systems;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    OaiDc,
    OaiQdc,
    MarcXml,
    Csv,
    Xlsx,
    Contentdm,
    Dpla,
    Primo,
    /// The sheet that a collection came from; see [`SourceWriter`].
    Source,
    Catcher,
    OmekaS,
    Dspace,
    Workbench,
    CollectionBuilder,
}

impl Format {
    pub const ALL: [Format; 8] = [
        Format::OaiDc,
        Format::OaiQdc,
        Format::MarcXml,
        Format::Csv,
        Format::Xlsx,
        Format::Contentdm,
        Format::Dpla,
        Format::Primo,
    ];

    /// Sheets for the systems that libraries keep their records in.
    pub const HOMEWARD: [Format; 6] =
        [Format::Source, Format::Catcher, Format::OmekaS, Format::Dspace, Format::Workbench, Format::CollectionBuilder];

    pub fn every() -> impl Iterator<Item = Format> {
        Format::ALL.into_iter().chain(Format::HOMEWARD)
    }

    /// Its name, label, file extension and media type.
    fn facts(self) -> [&'static str; 4] {
        match self {
            Format::OaiDc => ["oai_dc", "Simple Dublin Core (oai_dc)", "xml", "application/xml"],
            Format::OaiQdc => ["oai_qdc", "Qualified Dublin Core (oai_qdc)", "xml", "application/xml"],
            Format::MarcXml => ["marcxml", "MARCXML", "xml", "application/xml"],
            Format::Csv => ["csv", "CSV", "csv", "text/csv; charset=utf-8"],
            Format::Xlsx => {
                ["xlsx", "Excel workbook", "xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"]
            }
            Format::Contentdm => {
                ["contentdm", "CONTENTdm tab-delimited", "txt", "text/tab-separated-values; charset=utf-8"]
            }
            Format::Dpla => ["dpla", "DPLA items (JSON-LD lines)", "jsonl", "application/x-ndjson"],
            Format::Primo => ["primo", "Primo properties (JSON lines)", "jsonl", "application/x-ndjson"],
            Format::Source => ["source", "The sheet that the records came from", "csv", "text/csv"],
            Format::Catcher => ["catcher", "CONTENTdm Catcher", "csv", "text/csv; charset=utf-8"],
            Format::OmekaS => ["omeka-s", "Omeka S CSV Import", "csv", "text/csv; charset=utf-8"],
            Format::Dspace => ["dspace", "DSpace batch edit", "csv", "text/csv; charset=utf-8"],
            Format::Workbench => ["workbench", "Islandora Workbench", "csv", "text/csv; charset=utf-8"],
            Format::CollectionBuilder => ["collectionbuilder", "CollectionBuilder", "csv", "text/csv; charset=utf-8"],
        }
    }

    pub fn name(self) -> &'static str {
        self.facts()[0]
    }

    pub fn label(self) -> &'static str {
        self.facts()[1]
    }

    pub fn extension(self) -> &'static str {
        self.facts()[2]
    }

    pub fn media_type(self) -> &'static str {
        self.facts()[3]
    }

    pub fn from_name(name: &str) -> Option<Format> {
        Format::every().find(|format| format.name() == name)
    }

    pub fn is_xml(self) -> bool {
        self.extension() == "xml"
    }

    pub fn is_sheet(self) -> bool {
        matches!(self, Format::Csv | Format::Xlsx | Format::Contentdm) || Format::HOMEWARD.contains(&self)
    }

    /// The profile to write by: the one given, unless its guideline has no crosswalk to this format.
    pub fn crosswalk(self, profile: &Arc<Profile>) -> Arc<Profile> {
        let target = match self {
            Format::MarcXml => Target::Marc,
            Format::Dpla => Target::Dpla,
            Format::Primo => Target::Primo,
            _ => return profile.clone(),
        };
        if profile.targets().contains(&target) {
            return profile.clone();
        }
        let other = BUILT_IN.iter().filter_map(|(id, _)| built_in(id)).find(|other| other.targets().contains(&target));
        other.map_or_else(|| profile.clone(), |other| Arc::new(other.without_what_is_withheld_by(profile)))
    }
}

pub struct Outgoing<'a> {
    /// Empty where the record has none.
    pub id: &'a str,
    pub datestamp: &'a str,
    pub record: &'a Record,
    pub parent: Option<&'a str>,
    pub structure: Option<Structure>,
}

#[derive(Clone, Debug, Default)]
pub struct WriteOptions {
    /// A file for each record, for the XML formats.
    pub zip: bool,
    /// Lists as one element, joined by semicolons.
    pub joined: bool,
    /// For MARCXML: a MARC collection, with no OAI-PMH envelope.
    pub bare: bool,
    /// The present moment, as OAI-PMH writes it.
    pub now: String,
    pub base_url: String,
}

pub const OAI_START: &str = "<OAI-PMH xmlns=\"http://www.openarchives.org/OAI/2.0/\" \
    xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\" \
    xsi:schemaLocation=\"http://www.openarchives.org/OAI/2.0/ http://www.openarchives.org/OAI/2.0/OAI-PMH.xsd\">\n";
pub const XML_DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// Appends what goes inside `<metadata>`, for one of the XML formats.
pub fn push_metadata(out: &mut String, format: Format, outgoing: &Outgoing, profile: &Profile, joined: bool) {
    match format {
        Format::MarcXml => marcxml::push_record(out, outgoing, profile),
        Format::OaiQdc => push_record(out, outgoing.record, profile, Dialect::Qualified, joined),
        _ => push_record(out, outgoing.record, profile, Dialect::Simple, joined),
    }
}

enum Body<W: Write> {
    Stream(W),
    Zip(W, Box<Zipped>),
    Sheet(W, Box<sheet::Spool>),
    System(W, Box<system::SystemSheet>),
}

pub struct Writer<W: Write> {
    format: Format,
    profile: Arc<Profile>,
    options: WriteOptions,
    body: Body<W>,
    buffer: String,
    count: u64,
}

impl<W: Write> Writer<W> {
    pub fn new(out: W, format: Format, profile: &Arc<Profile>, options: WriteOptions) -> io::Result<Writer<W>> {
        let export = systems::ALL
            .iter()
            .filter_map(|system| system.export.as_ref())
            .find(|export| export.format == format.name());
        let body = match (format, export) {
            (Format::Source, _) => {
                return Err(io::Error::other("only a collection knows the sheet that its records came from"));
            }
            (_, Some(export)) => Body::System(out, Box::new(system::SystemSheet::new(export)?)),
            _ if format.is_sheet() => Body::Sheet(out, Box::new(sheet::Spool::new(profile)?)),
            _ if format.is_xml() && options.zip => Body::Zip(out, Box::new(Zipped::new())),
            _ => Body::Stream(out),
        };
        Ok(Writer { format, profile: format.crosswalk(profile), options, body, buffer: String::new(), count: 0 })
    }

    fn is_bare(&self) -> bool {
        self.options.bare && self.format == Format::MarcXml
    }

    fn head(&self) -> String {
        if self.is_bare() {
            return format!("{XML_DECLARATION}<collection xmlns=\"{}\">\n", marcxml::NAMESPACE);
        }
        let (now, prefix, url) = (&self.options.now, self.format.name(), escape(&self.options.base_url));
        format!(
            "{XML_DECLARATION}{OAI_START}<responseDate>{now}</responseDate>\n<request verb=\"ListRecords\" \
                metadataPrefix=\"{prefix}\">{url}</request>\n"
        )
    }

    pub fn write(&mut self, outgoing: &Outgoing) -> io::Result<()> {
        self.write_entered(outgoing, None)
    }

    /// `entered` is when the record was first made, where that is known. MARC asks for it.
    pub fn write_entered(&mut self, outgoing: &Outgoing, entered: Option<&str>) -> io::Result<()> {
        let is_bare = self.is_bare();
        // Pages never go to MARC.
        if self.format == Format::MarcXml && outgoing.parent.is_some() {
            return Ok(());
        }
        self.count += 1;
        if self.count == 1 && self.format.is_xml() && !self.options.zip {
            self.buffer = self.head() + if is_bare { "" } else { "<ListRecords>\n" };
        }
        let datestamp = if is_datestamp(outgoing.datestamp) { outgoing.datestamp } else { &self.options.now };
        let (outgoing, buffer) = (&Outgoing { datestamp: entered.unwrap_or(datestamp), ..*outgoing }, &mut self.buffer);
        match &mut self.body {
            Body::Sheet(_, spool) => return spool.add(outgoing, &self.profile),
            Body::System(_, sheet) => {
                self.count -= u64::from(!sheet.add(outgoing, &self.profile)?);
                return Ok(());
            }
            Body::Zip(out, zip) => {
                buffer.push_str(XML_DECLARATION);
                if !outgoing.id.is_empty() {
                    buffer.extend(["<?cardwright-record ", &as_uri(outgoing.id), "?>\n"]);
                }
                push_metadata(buffer, self.format, outgoing, &self.profile, self.options.joined);
                let name = format!("{:07}-{}.xml", self.count, cardwright_core::text::slug(outgoing.id));
                return zip.add(out, &name, std::mem::take(buffer).as_bytes());
            }
            Body::Stream(_) if is_bare => marcxml::push_record(buffer, outgoing, &self.profile),
            Body::Stream(_) if self.format.is_xml() => {
                let id = if outgoing.id.is_empty() {
                    format!("oai:unidentified:{}", self.count)
                } else {
                    as_uri(outgoing.id).replace('&', "&amp;")
                };
                buffer.extend([
                    "<record><header><identifier>",
                    &id,
                    "</identifier><datestamp>",
                    datestamp,
                    "</datestamp></header><metadata>\n",
                ]);
                push_metadata(buffer, self.format, outgoing, &self.profile, self.options.joined);
                buffer.push_str("</metadata></record>\n");
            }
            Body::Stream(_) if self.format == Format::Dpla => {
                buffer.extend([json::dpla(outgoing, &self.profile).to_string(), "\n".into()])
            }
            Body::Stream(_) => buffer.extend([json::primo(outgoing.record, &self.profile).to_string(), "\n".into()]),
        }
        if let (Body::Stream(out), true) = (&mut self.body, self.buffer.len() > 1 << 16) {
            out.write_all(self.buffer.as_bytes())?;
            self.buffer.clear();
        }
        Ok(())
    }

    /// Returns how many records were written.
    pub fn finish(self) -> io::Result<u64> {
        Ok(self.finish_with_notes()?.0)
    }

    /// Also what a person should know of the file.
    pub fn finish_with_notes(self) -> io::Result<(u64, Vec<String>)> {
        let tail = match self.count {
            _ if !self.format.is_xml() => String::new(),
            0 if self.is_bare() => self.head() + "</collection>\n",
            _ if self.is_bare() => "</collection>\n".into(),
            // The schema allows no empty list.
            0 => self.head() + "<error code=\"noRecordsMatch\">There are no records to export.</error>\n</OAI-PMH>\n",
            _ => "</ListRecords>\n</OAI-PMH>\n".into(),
        };
        let (notes, mut out) = match self.body {
            Body::Stream(mut out) => out.write_all((self.buffer + &tail).as_bytes()).map(|()| (Vec::new(), out))?,
            Body::Zip(mut out, zip) => zip.finish(&mut out).map(|()| (Vec::new(), out))?,
            Body::Sheet(mut out, spool) => (spool.finish(&mut out, self.format)?, out),
            Body::System(mut out, sheet) => (sheet.finish(&mut out)?, out),
        };
        out.flush()?;
        Ok((self.count, notes))
    }
}

/// A day, or a second in UTC, as OAI-PMH writes them.
pub fn is_datestamp(text: &str) -> bool {
    let fits = |(byte, wanted): (u8, u8)| if wanted == b'0' { byte.is_ascii_digit() } else { byte == wanted };
    let has_shape = matches!(text.len(), 10 | 20) && text.bytes().zip(*b"0000-00-00T00:00:00Z").all(fits);
    if !has_shape {
        return false;
    }
    // Every record that leaves comes here, and chrono's general parser is slow.
    let figures = |place: Range<usize>| text.get(place).and_then(|figures| figures.parse::<u32>().ok()).unwrap_or(0);
    let year = figures(0..4).cast_signed();
    year > 0
        && NaiveDate::from_ymd_opt(year, figures(5..7), figures(8..10)).is_some()
        && NaiveTime::from_hms_opt(figures(11..13), figures(14..16), figures(17..19)).is_some()
}

/// An identifier with the characters that no URI may hold percent-encoded. Doing it twice changes nothing more.
pub fn as_uri(id: &str) -> String {
    let bytes = id.as_bytes();
    let scheme = id.split_once(':').map(|(scheme, _)| scheme);
    let has_scheme = scheme.is_some_and(|scheme| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.bytes().all(|b| b.is_ascii_alphanumeric() || b"+-.".contains(&b))
    });
    let is_web = cardwright_core::syntax::url::is_url(id);
    let mut uri = String::with_capacity(id.len());
    for (at, byte) in bytes.iter().enumerate() {
        let is_legal = match byte {
            b'%' => bytes.get(at + 1..at + 3).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit)),
            b':' => has_scheme,
            b'#' => !bytes[..at].contains(&b'#'),
            b'/' => is_web || bytes.get(at + 1) != Some(&b'/'),
            _ => byte.is_ascii_alphanumeric() || b"-._~?@!$&'()*+,;=".contains(byte),
        };
        if is_legal { uri.push((*byte).into()) } else { uri.push_str(&format!("%{byte:02X}")) }
    }
    uri
}

#[test]
fn a_datestamp_is_a_real_day_or_second() {
    for text in ["2024-02-29", "0001-01-01", "2026-12-31T23:59:59Z", "2026-01-31T00:00:00Z"] {
        assert!(is_datestamp(text), "{text}");
    }
    let days = ["", "2026-02-29", "0000-01-01", "2026-13-01", "2026-01-00", "2026-1-31", "２026-1-1"];
    let seconds = ["2026-01-31T24:00:00Z", "2026-01-31T09:60:00Z", "2026-06-30T23:59:60Z", "2026-01-31T09:30:00"];
    for text in days.into_iter().chain(seconds) {
        assert!(!is_datestamp(text), "{text}");
    }
}
