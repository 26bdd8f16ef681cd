//! Real libraries' files, which are not ours to keep. `CARDWRIGHT_SHARED` names their folder.

use std::collections::{HashMap, HashSet};

use cardwright_core::dates::{self, Form};
use cardwright_core::text::words;
use quick_xml::events::Event;
use quick_xml::name::ResolveResult;

use crate::support::*;

fn data(path: &str) -> String {
    format!("{}/data/{path}", std::env::var("CARDWRIGHT_SHARED").unwrap())
}

fn table(path: &str) -> Vec<HashMap<String, String>> {
    let mut reader = csv::ReaderBuilder::new().delimiter(b'\t').quoting(false).from_path(data(path)).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

/// Each file in a folder, with its count of records.
fn sources(folder: &str) -> Vec<(String, usize)> {
    let rows = table("SOURCES.tsv").into_iter().filter(|row| row["file"].starts_with(folder));
    let sources: Vec<_> = rows.map(|row| (data(&row["file"]), row["live"].parse().unwrap())).collect();
    assert!(!sources.is_empty());
    sources
}

/// The words within Dublin Core elements.
fn dublin_core_words(xml: &str) -> HashSet<String> {
    let (mut reader, mut found) = (quick_xml::NsReader::from_str(xml), HashSet::new());
    loop {
        match reader.read_resolved_event().unwrap() {
            (ResolveResult::Bound(namespace), Event::Start(tag)) if namespace.0.starts_with("http://purl.org/dc/") => {
                let text = reader.read_text(tag.name()).unwrap().replace("<![CDATA[", "");
                let text = quick_xml::escape::unescape(&text).unwrap_or_default();
                found.extend(words(&text).map(String::from));
            }
            (_, Event::Eof) => return found,
            _ => {}
        }
    }
}

#[test]
#[ignore = "needs the public data"]
fn every_xml_file_imports_and_leaves_valid_with_no_word_lost() {
    for (file, count) in sources("xml/") {
        let site = Site::new();
        site.ok(&format!("import --collection harbor {file}"));
        let received = dublin_core_words(&std::fs::read_to_string(&file).unwrap());
        for format in ["oai_dc", "oai_qdc"] {
            let xml = site.ok(&format!("export --collection harbor --all --to {format}"));
            assert_valid(format, &xml);
            assert_eq!(xml.matches("<metadata>").count(), count, "{file}");
            let sent = dublin_core_words(&xml);
            assert_eq!(received.difference(&sent).collect::<Vec<_>>(), [""; 0], "{file} as {format}");
        }
    }
}

#[test]
#[ignore = "needs the public data"]
fn every_record_converts_for_every_hub() {
    let (site, count) = (Site::new(), sources("xml/").iter().map(|(_, count)| count).sum::<usize>());
    let convert =
        |profile: &str, format: &str| site.ok(&format!("convert --profile {profile} --to {format} {}", data("xml")));
    for (profile, format) in [("orbis-2.1", "dpla"), ("orbis-2.1", "primo"), ("pa-digital-1.2", "dpla")] {
        assert_eq!(convert(profile, format).lines().count(), count);
    }
    for profile in ["contentdm-3.1", "mwdl-1.1"] {
        let xml = convert(profile, "marcxml");
        assert_valid("marcxml", &xml);
        assert_eq!(xml.matches("<metadata>").count(), count);
    }
}

#[test]
#[ignore = "needs the public data"]
fn every_sheet_imports_once() {
    for (file, count) in sources("sheets/") {
        let site = Site::new();
        for _ in 0..2 {
            site.ok(&format!("import --collection harbor {file}"));
            assert_eq!(site.records().len(), count, "{file}");
        }
        let titled = site.records().iter().filter(|record| record.contains("<dc:title")).count();
        assert!(titled * 10 >= count * 9, "{file}: {titled} titles");
    }
}

/// The table calls this valid at level 2, but a year of four digits cannot have five significant ones.
const DISPUTED: [&str; 1] = ["-1859S5"];

#[test]
#[ignore = "needs the public data"]
fn dates_agree_with_the_validity_tables_for_levels_0_and_1() {
    let mut differing = Vec::new();
    for row in ["2012", "2019"].iter().flat_map(|year| table(&format!("dates/edtf{year}_unt_validity.tsv"))) {
        let level = dates::parse(&row["input"])
            .ok()
            .filter(|date| date.level == 2 || date.is_in(Form::Edtf))
            .map(|date| date.level);
        let agrees = match (row["expected"].as_str(), row["level"].as_str()) {
            ("valid", "") => level.is_some(),
            ("valid", "2") => level == Some(2),
            ("valid", _) => level.is_some_and(|level| level < 2),
            _ => level.is_none_or(|level| level == 2),
        };
        differing.extend((!agrees).then(|| row["input"].clone()));
    }
    assert_eq!(differing, DISPUTED);
}

#[test]
#[ignore = "needs the public data"]
fn every_sheet_comes_back_cell_for_cell() {
    for (file, _) in sources("sheets/") {
        let site = Site::new();
        site.ok(&format!("import --collection harbor {file}"));
        site.ok("export --collection harbor --all --to source -o back");
        let separator = if file.ends_with(".txt") { b'\t' } else { b',' };
        let (sent, back) = (cells(file.as_ref(), separator), cells(&site.path("back"), separator));
        assert_eq!(sent.len(), back.len(), "{file}");
        sent.iter().zip(&back).for_each(|(sent, back)| assert_eq!(sent, back, "{file}"));
        site.ok("export --collection harbor --all --to source --changed -o back");
        assert_eq!(cells(&site.path("back"), separator).len(), 1, "{file}");
    }
}

/// The rows that hold anything.
fn cells(path: &std::path::Path, separator: u8) -> Vec<Vec<Vec<u8>>> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(separator).quoting(separator == b',').has_headers(false).flexible(true);
    let rows = reader.from_path(path).unwrap().into_byte_records().map(Result::unwrap);
    rows.filter(|row| !row.as_slice().is_empty()).map(|row| row.iter().map(Vec::from).collect()).collect()
}

#[test]
#[ignore = "needs the public data"]
fn every_manifest_gives_its_pages() {
    for entry in std::fs::read_dir(data("iiif")).unwrap() {
        let (path, marks) = (entry.unwrap().path(), ["\"sc:Canvas\"", "\"Canvas\""]);
        let text = std::fs::read_to_string(&path).unwrap();
        let canvases = cardwright::remote::iiif::canvases(text.as_bytes());
        let mentions: usize = marks.iter().map(|mark| text.matches(mark).count()).sum();
        assert!((1..=mentions).contains(&canvases.len()), "{path:?}");
        let is_malformed = path.to_string_lossy().contains("malformed");
        assert!(is_malformed || canvases.iter().all(|canvas| !canvas.pictures.is_empty()), "{path:?}");
    }
}

#[test]
#[ignore = "needs CARDWRIGHT_SHARED"]
fn two_libraries_wording_lists_load() {
    for (file, term, instead) in
        [("duke-lexicons.csv", "deaf-mute", ""), ("princeton-change_the_subject.yml", "Aliens", "Noncitizens")]
    {
        let input = std::fs::File::open(data(&format!("vocabularies/authorities/{file}"))).unwrap();
        let terms = cardwright_formats::wording::read(input, file).unwrap();
        assert!(terms.len() > 50 && terms.iter().any(|own| own.term == term && own.instead == instead), "{file}");
    }
}
