use cardwright_core::profile::built_in;
use cardwright_formats::Item;

use crate::{items, read, refusal, utf16};

const NAMESPACES: &str = r#"xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:t="http://purl.org/dc/terms/" xmlns:edm="http://www.europeana.eu/schemas/edm/""#;

#[test]
fn reads_every_kind_of_container() {
    let qualified = "<t:title>A</t:title><t:created>1912</t:created>";
    for (xml, expected) in [
        (format!(r#"<q:qualifieddc xmlns:q="http://worldcat.org/xmlschemas/qdc-1.0/" {NAMESPACES}>{qualified}</q:qualifieddc>"#), "title: A ¶ created: 1912"),
        (format!(r#"<qualifieddc xmlns="http://www.bl.uk/namespaces/oai_dcq/" {NAMESPACES}>{qualified}</qualifieddc>"#), "title: A ¶ created: 1912"),
        (format!(r#"<qdc:qualifieddc xmlns:qdc="http://dspace.org/qualifieddc/" {NAMESPACES}>{qualified}</qdc:qualifieddc>"#), "title: A ¶ created: 1912"),
        (format!("<dc {NAMESPACES}><dc:date.created>1912</dc:date.created><t:rightsholder>B</t:rightsholder></dc>"), "created: 1912 ¶ rightsHolder: B"),
        (
            format!("<item {NAMESPACES}><t:title>A</t:title><edm:isShownAt>u</edm:isShownAt>\
                <edm:preview>p</edm:preview><edm:rights>r</edm:rights><edm:dataProvider>d</edm:dataProvider></item>"),
            "title: A ¶ identifier: u ¶ thumbnail: p ¶ rights: r ¶ local:edm:dataProvider: d",
        ),
        ("<metadata><record><title>A <i>b</i></title><isPartOf>C</isPartOf><date/><cdmid>7</cdmid></record></metadata>".into(), "title: A b ¶ isPartOf: C ¶ local:cdmid: 7"),
        (format!("<record {NAMESPACES}><metadata><dc><dc:title><![CDATA[<&>]]> \
            &#233;&amp;</dc:title></dc></metadata><about><dc><dc:rights>x</dc:rights></dc></about></record>"), "title: <&> é&"),
    ] {
        assert_eq!(read(&xml), [expected], "{xml}");
    }
}

#[test]
fn contentdm_compound_objects_bring_their_pages() {
    let xml = "<metadata><record><title>Card</title><structure><page><pagetitle>Front</pagetitle><pagetext>Hello</pagetext></page>\
        <page><pagetitle>Back</pagetitle></page></structure><date>1912</date></record></metadata>";
    assert_eq!(read(xml), ["title: Card ¶ date: 1912", "title: Front ¶ local:Transcription: Hello", "title: Back"]);
}

#[test]
fn reads_declared_and_marked_encodings() {
    let xml = |encoding: &str| {
        format!("<?xml version=\"1.0\" encoding=\"{encoding}\"?>\r\n<dc><title>n\u{e9}e\r\nLee</title></dc>")
    };
    let latin = xml("ISO-8859-1").chars().map(|c| c as u8).collect();
    for bytes in [
        format!("\u{feff}{}", xml("UTF-8")).into_bytes(),
        utf16(&format!("\u{feff}{}", xml("UTF-8"))),
        xml("UTF-16").into_bytes(),
        latin,
    ] {
        assert_eq!(read(bytes), ["title: née\nLee"]);
    }
}

#[test]
fn deleted_and_foreign_records_are_told_apart() {
    let xml = r#"<r><record><header status="deleted"><identifier>a</identifier></header></record><record id="b" deleted="true"/>
        <record><header><identifier>c</identifier></header><metadata><mods xmlns="m"><note>x</note></mods></metadata></record></r>"#;
    let items = items(xml.as_bytes(), &built_in("orbis-2.1").unwrap()).unwrap();
    assert!(
        matches!(&items[1..], [Item::Deleted(a), Item::Deleted(b), Item::Unreadable(..)] if a == "a" && b == "b"),
        "{items:?}"
    );
}

#[test]
fn malformed_xml_is_refused_with_line_and_cause() {
    for (xml, expected) in [
        ("<dc>\n<title>a</tilte></dc>".to_owned(), "line 2: malformed XML: expected `</title>`"),
        ("<dc>\n\n<title>a & b\n</title></dc>".into(), "line 3: malformed XML: an “&”"),
        ("<dc>\n<title>a < b</title></dc>".into(), "line 2: malformed XML: a “<”"),
        ("<dc>\n<title>a</title>".into(), "line 2: malformed XML: the file ends"),
        ("<dc><title>a&nbsp;b</title></dc>".into(), "line 1: custom and external entities"),
        ("<!DOCTYPE dc [<!ENTITY a \"b\">]><dc/>".into(), "custom and external entities"),
        ("<a>".repeat(101), "100 levels"),
        (format!("<dc><title>{}</title></dc>", "x".repeat(5 << 20)), "limit of 1 MB"),
        (format!("<dc>{}</dc>", "<title>x</title>".repeat(10_001)), "10,000 values"),
        (format!("<dc>{}</dc>", format!("<title>{}</title>", "x".repeat(1_000_000)).repeat(17)), "16 MB"),
        ("<html><body>Hello</body></html>".into(), "no Dublin Core records in this <html>"),
        ("<OAI-PMH><error code=\"badVerb\">No.</error></OAI-PMH>".into(), "answered badVerb"),
    ] {
        let said = refusal(xml);
        assert!(said.contains(expected), "{said}");
    }
    assert!(refusal(b"<dc>\n<title>n\xE9e</title></dc>").contains("line 2: these bytes are not UTF-8"));
}
