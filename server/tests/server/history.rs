//! What autosaves leave behind.

use serde_json::json;

use crate::support::*;

const BYTES_IN_USE: &str = "SELECT CAST((page_count - freelist_count) * page_size AS TEXT) FROM pragma_page_count, \
    pragma_freelist_count, pragma_page_size";

#[test]
fn autosaves_add_little_and_every_version_can_be_restored() {
    let site = Site::with_records(1);
    let server = site.serve("");
    let client = site.sign_in(&server, "cataloger");
    let mut transcript: String = (0..6000).map(|number| format!("wörd{} ", number % 1500)).collect();
    let mut revision = client.record(1)["revision"].clone();
    let mut save = |transcript: &str, name: &str| {
        let values = json!([{"term": "description", "text": transcript}, {"term": "creator", "text": name}]);
        let saved = client.post("/records/1/save", &json!({"base": revision, "record": {"values": values}}));
        revision = saved.json()["snapshot"]["revision"].clone();
        revision.clone()
    };
    let mut versions = vec![(save(&transcript, "O"), transcript.clone())];
    let size = || site.query(BYTES_IN_USE).parse::<i64>().unwrap();
    let before = size();
    for number in 0..500 {
        transcript.insert(transcript.floor_char_boundary(25_000 + number), 'x');
        versions.push((save(&transcript, &"Okafor, Ada"[..11.min(number + 2)]), transcript.clone()));
    }
    assert!(size() - before < 1_000_000, "it grew by {} bytes", size() - before);
    assert_eq!(site.query("SELECT group_concat(text) FROM headings WHERE kind = 'name'"), "Okafor, Ada");

    let history = client.get("/records/1/history").json();
    assert_eq!(history[0]["earlier"].as_array().unwrap().len(), 500);
    for (revision, text) in versions.iter().step_by(50).chain(&versions[253..257]) {
        assert_eq!(client.act(1, json!({"action": "restore", "revision": revision})).status, 200);
        assert_eq!(client.record(1)["values"][0]["text"], *text);
    }
}

#[test]
fn a_new_record_is_stored_by_its_first_save_even_if_that_is_sent_twice() {
    let site = Site::with_records(1);
    let server = site.serve("");
    let client = site.sign_in(&server, "cataloger");
    let start = || client.form("/collections/harbor/records", &[]).header("location").to_owned();
    let (abandoned, typed_in) = (start(), start());
    assert_ne!(abandoned, typed_in);
    let save = json!({"base": 0, "record": {"values": [{"term": "title", "text": "Net loft"}]}});
    for _ in 0..2 {
        assert_eq!(client.post(&format!("{typed_in}/save"), &save).json()["conflicts"], json!([]));
    }
    assert_eq!(between(&site.records().concat(), "<dc:title>", "<"), ["Harbor view 1", "Net loft"]);
    assert_eq!(site.query("SELECT CAST(count(*) AS TEXT) FROM revisions"), "2");
}
