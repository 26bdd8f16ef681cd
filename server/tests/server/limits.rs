//! Each limit is refused by name, within 1 GB of memory, and nothing is written.

use std::io::{Read, Write};

use crate::support::*;

const MEMORY_CAP: &str = "ulimit -d 1048576";

fn document(prolog: &str, inner: &str) -> Vec<u8> {
    let namespaces = "xmlns:o='http://www.openarchives.org/OAI/2.0/oai_dc/' xmlns='http://purl.org/dc/elements/1.1/'";
    format!("{prolog}<o:dc {namespaces}>{inner}</o:dc>").into_bytes()
}

/// A workbook each of whose parts says that it unpacks to 1 GB.
fn swollen_workbook(site: &Site) -> Vec<u8> {
    site.ok("export --collection harbor --to xlsx -o small.xlsx");
    let mut bytes = std::fs::read(site.path("small.xlsx")).unwrap();
    for entry in (0..bytes.len()).filter(|at| bytes[*at..].starts_with(b"PK\x01\x02")).collect::<Vec<_>>() {
        // With this flag set, the directory's sizes would count as unknown.
        bytes[entry + 8] &= !8;
        bytes[entry + 24..entry + 28].copy_from_slice(&(1u32 << 30).to_le_bytes());
    }
    bytes
}

#[test]
fn files_past_a_limit() {
    let site = Site::with_records(1);
    let before = site.records();
    let title = |length: usize| format!("<title>{}</title>", "x".repeat(length));
    for (name, content, limit) in [
        ("value.xml", document("", &title((1 << 20) + 1)), "1 MB"),
        ("value.csv", format!("Title,Date\n{},1900\n", "x".repeat(2 << 20)).into_bytes(), "1 MB"),
        ("values.xml", document("", &title(1).repeat(10_001)), "10,000"),
        ("record.xml", document("", &title(1_000_000).repeat(17)), "16 MB"),
        ("deep.xml", document("", &"<a>".repeat(101)), "100 levels"),
        ("entity.xml", document("<!DOCTYPE d [<!ENTITY a 'aaaa'>]>", "<title>&a;</title>"), "entit"),
        ("external.xml", document("<!DOCTYPE d [<!ENTITY a SYSTEM 'clean.csv'>]>", "<title>&a;</title>"), "entit"),
        ("swollen.xlsx", swollen_workbook(&site), "1 GB"),
    ] {
        site.write(name, content);
        let mut import = site.command(MEMORY_CAP, &format!("import --collection harbor {name}"));
        let output = import.output().unwrap();
        assert!(!output.status.success(), "{name}");
        assert_has(&refusal(output), limit);
        assert_eq!(site.records(), before, "{name}");
    }
}

#[test]
fn requests_past_a_limit() {
    let site = Site::with_records(1);
    let server = site.serve_within(MEMORY_CAP, "");
    let client = site.sign_in(&server, "supervisor");
    for (count, length, limit) in [(1, (1 << 20) + 1, "1 MB"), (10_001, 1, "10,000"), (17, 1_000_000, "16 MB")] {
        let values = vec![serde_json::json!({"term": "title", "text": "x".repeat(length)}); count];
        let reply = client.post("/api/v1/collections/harbor/records", &serde_json::json!({ "values": values }));
        assert_has(&reply.text, limit);
    }

    let address = server.url.trim_start_matches("http://");
    let mut stream = std::net::TcpStream::connect(address).unwrap();
    let head = format!(
        "POST /collections/harbor/import HTTP/1.1\r\nHost: {address}\r\nOrigin: {}\r\nCookie: {}\r\nConnection: close\r\n\
        Content-Type: multipart/form-data; boundary=b\r\nContent-Length: 3000000000\r\n\r\n",
        server.url, client.cookie
    );
    stream.write_all(head.as_bytes()).unwrap();
    let mut reply = String::new();
    stream.read_to_string(&mut reply).unwrap();
    assert_has(&reply, "2 GB");
    assert_eq!(site.records().len(), 1);
}
