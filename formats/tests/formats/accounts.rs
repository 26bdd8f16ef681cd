//! Nothing in a source is passed over unnamed.

use cardwright_core::profile::built_in;
use cardwright_formats::Item;
use cardwright_formats::account::Account;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{items, read, zipped};

const HEADINGS: &[&str] = &[
    "Creator",
    "Subject",
    "Subject-TGM",
    "Date",
    "Date created",
    "Location",
    "Notes",
    "Box",
    "Record_URL",
    "title_t",
    "dc.description.provenance",
    "dc.subject[en]",
    "field_linked_agent",
    "CONTENTdm number",
    "dcterms:spatial",
    "objectid",
    "filename",
    "Rights",
    "Identifier",
    "",
    "Donor's address",
];

const ELEMENTS: &[&str] = &[
    "dc:creator",
    "dc:subject",
    "dc:date.created",
    "dc:shelf",
    "x:box",
    "notes",
    "dmcreated",
    "cdmid",
    "location",
    "dc:identifier",
    "x:title",
];

const MODS: &[&str] = &[
    "<name><namePart>@</namePart></name>",
    "<subject><topic>@</topic></subject>",
    "<subject><geographic>@</geographic></subject>",
    "<originInfo><place><placeTerm type='text'>@</placeTerm></place></originInfo>",
    "<originInfo><edition>@</edition></originInfo>",
    "<note type='private'>@</note>",
    "<location><shelfLocator>@</shelfLocator></location>",
    "<relatedItem type='host'><titleInfo><title>@</title></titleInfo></relatedItem>",
    "<relatedItem><name><namePart>@</namePart></name></relatedItem>",
    "<recordInfo><recordOrigin>@</recordOrigin></recordInfo>",
    "<extension><anything>@</anything></extension>",
    "<part><detail><number>@</number></detail></part>",
];

/// Each mark stands once in the source. It is in a record, or the account has a line that leaves values out.
fn assert_accounted_for(source: &str, marks: &[String]) {
    let (mut stored, mut account) = (String::new(), Account::default());
    for item in items(source.as_bytes(), &built_in("orbis-2.1").unwrap()).unwrap() {
        match item {
            Item::Record(incoming) => stored += &format!("{:?}", incoming.record),
            Item::Account(part) => account.absorb(part),
            _ => {}
        }
    }
    let left_out = account.lines.iter().filter(|line| line.destination.starts_with("left out"));
    let missing: Vec<_> = marks.iter().filter(|mark| !stored.contains(*mark)).collect();
    assert!(missing.len() as i64 <= left_out.map(|line| line.values).sum(), "{missing:?}\n{source}\n{account:#?}");
    assert!(account.lines.iter().map(|line| line.values).sum::<i64>() > 0);
}

fn mark(marks: &mut Vec<String>) -> String {
    marks.push(format!("Mark{}x", marks.len()));
    marks.last().unwrap().clone()
}

fn some(of: &'static [&'static str]) -> impl Strategy<Value = Vec<&'static str>> {
    prop::collection::vec(prop::sample::select(of), 0..8)
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_cell_is_in_a_record_or_in_the_account(
        headings in some(HEADINGS),
        rows in prop::collection::vec(prop::collection::vec(0..4u8, 9), 1..5),
    ) {
        let (mut marks, mut sheet) = (Vec::new(), [&["Title", "Type"], &headings[..]].concat().join(","));
        for row in rows {
            sheet += &format!("\n{},Image", mark(&mut marks));
            for kind in &row[..headings.len()] {
                sheet += &match kind {
                    0 => ",".into(),
                    1 => format!(",{}; {}", mark(&mut marks), mark(&mut marks)),
                    _ => format!(",{}", mark(&mut marks)),
                };
            }
        }
        assert_accounted_for(&sheet, &marks);
    }

    #[test]
    fn every_element_is_in_a_record_or_in_the_account(records in prop::collection::vec(some(ELEMENTS), 1..4)) {
        let mut marks = Vec::new();
        let mut xml = String::from("<metadata xmlns:dc='http://purl.org/dc/elements/1.1/' xmlns:x='urn:x'>");
        for elements in records {
            xml += &format!("<record><dc:title>{}</dc:title>", mark(&mut marks));
            xml.extend(elements.iter().map(|name| format!("<{name}>{}</{name}>", mark(&mut marks))));
            xml += "</record>";
        }
        assert_accounted_for(&(xml + "</metadata>"), &marks);
    }

    #[test]
    fn every_mods_element_is_in_a_record_or_in_the_account(elements in some(MODS)) {
        let mut marks = Vec::new();
        let inner: String = elements.iter().map(|element| element.replace('@', &mark(&mut marks))).collect();
        assert_accounted_for(&mods(&format!("<titleInfo><title>Dock</title></titleInfo>{inner}")), &marks);
    }
}

fn mods(inner: &str) -> String {
    format!("<mods xmlns='http://www.loc.gov/mods/v3'>{inner}</mods>")
}

#[test]
fn mods_follows_the_mapping_to_dublin_core() {
    for (inner, expected) in [
        ("<titleInfo><nonSort>The </nonSort><title>dock</title></titleInfo>", "title: The dock"),
        (
            "<name><namePart>Lee, Ann</namePart><role><roleTerm type='text'>creator</roleTerm></role></name>",
            "creator: Lee, Ann",
        ),
        ("<originInfo><dateCreated>1912</dateCreated></originInfo>", "created: 1912"),
        ("<typeOfResource>still image</typeOfResource>", "type: Still"),
        ("<subject><geographic>Oregon</geographic></subject>", "spatial: Oregon"),
        ("<accessCondition>Ask us.</accessCondition>", "rights: Ask us."),
    ] {
        let record = read(mods(inner)).remove(0);
        assert!(record.contains(expected), "{inner}: {record}");
    }
}

#[test]
fn an_open_document_sheet_is_read_as_it_is_shown() {
    let cell = |attributes: &str, text: &str| {
        format!(
            "<table:table-cell \
        {attributes}><text:p>{text}</text:p></table:table-cell>"
        )
    };
    let rows = [
        [cell("", "Title"), cell("", "Identifier")].concat(),
        [cell("", "Dock"), cell("office:value-type='float' office:value='1999.1'", "1999.10")].concat(),
    ];
    let content = format!(
        "<office:document-content xmlns:office='o' xmlns:table='t' xmlns:text='x'><office:body><office:spreadsheet>\
         <table:table table:name='One'><table:table-row>{}</table:table-row></table:table>\
         </office:spreadsheet></office:body></office:document-content>",
        rows.join("</table:table-row><table:table-row>")
    );
    let file =
        zipped(&[("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", content.as_bytes())]);
    assert_eq!(read(file), ["title: Dock ¶ identifier: 1999.10"]);
}

#[test]
fn values_are_found_wherever_a_format_puts_them() {
    let rdf = |inner: &str| {
        format!(
            "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
            xmlns:dc='http://purl.org/dc/elements/1.1/'>{inner}</rdf:RDF>"
        )
    };
    let about =
        |subject: &str, rest: &str| format!("<rdf:Description rdf:about='urn:{subject}' {rest}</rdf:Description>");
    let split =
        [about("a", "dc:title='Dock'>"), about("a", "><dc:date>1912</dc:date>"), about("b", "dc:title='Pier'>")];
    let author = "<authors><author><email>a@example.org</email><lname>Ng</lname><fname>Ann</fname></author></authors>";
    for (source, expected) in [
        (rdf(&split.concat()), &["title: Dock ¶ date: 1912", "title: Pier"][..]),
        (
            format!("<documents><document><title>Dock</title>{author}</document></documents>"),
            &["title: Dock ¶ local:email: a@example.org ¶ creator: Ng, Ann"],
        ),
        (mods("<abstract shareable='no'>Ours</abstract>"), &["local:mods:abstract: Ours"]),
        ("Title,Subject\nTitle 1,Subject 1".into(), &["title: Title 1 ¶ subject: Subject 1"]),
        ("Title|core_title,Subject|taxonomy|multiple\nDock,Boats".into(), &["title: Dock ¶ subject: Boats"]),
    ] {
        assert_eq!(read(&source), expected, "{source}");
    }
}
