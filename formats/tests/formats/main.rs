#![cfg(test)]

mod accounts;
mod round_trips;
mod sheets;
mod systems;
mod vocabularies;
mod xml;

use std::io::Cursor;
use std::ops::ControlFlow;

use cardwright_core::profile::built_in;
use cardwright_core::{Profile, Record};
use cardwright_formats::{Incoming, Item, ReadError, ReadOptions, read_file};

fn items(bytes: &[u8], profile: &Profile) -> Result<Vec<Item>, ReadError> {
    let mut items = Vec::new();
    let options = ReadOptions { profile, matching: &Default::default(), encoding: None, unknown_headings: false };
    read_file(&mut Cursor::new(bytes), "input", options, &mut |item| {
        items.push(item);
        ControlFlow::Continue(())
    })?;
    Ok(items)
}

fn incoming(bytes: &[u8], profile: &Profile) -> Vec<Incoming> {
    items(bytes, profile)
        .unwrap()
        .into_iter()
        .filter_map(|item| if let Item::Record(incoming) = item { Some(incoming) } else { None })
        .collect()
}

fn shown(record: &Record) -> String {
    record.values.iter().map(|value| format!("{}: {}", value.key, value.text)).collect::<Vec<_>>().join(" ¶ ")
}

/// Each record of a file, under the default profile.
fn read(bytes: impl AsRef<[u8]>) -> Vec<String> {
    incoming(bytes.as_ref(), &built_in("orbis-2.1").unwrap()).iter().map(|incoming| shown(&incoming.record)).collect()
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    items(bytes.as_ref(), &built_in("orbis-2.1").unwrap()).unwrap_err().to_string()
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut zip, bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
