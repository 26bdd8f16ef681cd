use serde_json::json;

use crate::support::*;

#[test]
fn a_record_is_created_replaced_approved_and_exported() {
    let site = Site::new();
    let server = site.serve("");
    let client = site.sign_in(&server, "supervisor");
    assert_eq!(client.post("/api/v1/collections", &json!({"name": "Harbor"})).json()["slug"], "harbor");
    let created = client.post("/api/v1/collections/harbor/records", &clean_record("Dock"));
    assert_eq!((created.status, created.header("location")), (201, "/api/v1/records/1"));
    let etag = created.header("etag");
    assert_eq!(client.send("GET", "/api/v1/records/1", &[("if-none-match", etag)], "").status, 304);

    client.edit(1, "date", "1912-02-30");
    let put = |headers: &[_]| {
        let headers = [headers, &[("content-type", "application/json")]].concat();
        client.send("PUT", "/api/v1/records/1", &headers, &clean_record("Stale").to_string())
    };
    assert_eq!(put(&[]).status, 428);
    let stale = put(&[("if-match", etag)]);
    assert_eq!((stale.status, stale.header("content-type")), (412, "application/problem+json"));
    assert_eq!(client.record(1)["flagged"], true);
    assert_eq!(client.post("/api/v1/records/1/approve", &json!({})).status, 422);

    client.edit(1, "date", "1912-02-29");
    assert_eq!(client.post("/api/v1/records/1/approve", &json!({})).json()["state"], "approved");
    assert_has(&client.get("/api/v1/collections/harbor/export?format=oai_dc").text, "<dc:date>1912-02-29</dc:date>");
    assert_eq!(client.get("/api/v1/collections/harbor/records?q=dock").json()["total"], 1);
    assert_eq!(client.get("/api/v1/collections/harbor/records?q=ferry").json()["total"], 0);
}

#[test]
fn checks_without_storing_and_describes_every_route() {
    let site = Site::new();
    let server = site.serve("");
    let client = site.sign_in(&server, "cataloger");
    let checked = client.post("/api/v1/check", &json!({"values": [{"term": "date", "text": "1923 March 4"}]})).json();
    let date = checked["findings"].as_array().unwrap().iter().find(|finding| finding["field"] == "date").unwrap();
    assert_eq!(date["fix"]["choices"][0]["text"], "1923-03-04");
    let wrong = client.post("/api/v1/check", &json!({"values": [{"term": "colour", "text": "red"}]})).json();
    assert_has(wrong["detail"].as_str().unwrap(), "values[0]");

    let description = client.get("/api/v1/openapi.json").json();
    for (method, path) in cardwright::web::route_list() {
        let is_described = description["paths"][path][method].is_object();
        assert_eq!(is_described, path.starts_with("/api/") && !path.ends_with(".json"), "{method} {path}");
    }
}

#[test]
fn two_records_with_one_url_are_both_marked_until_one_changes() {
    let site = Site::with_records(2);
    let server = site.serve("");
    let client = site.sign_in(&server, "cataloger");
    let marked = || client.get("/api/v1/collections/harbor/records?rule=duplicate-url").json()["total"].clone();
    client.edit(2, "identifier", "https://example.org/1");
    assert_eq!(marked(), 2);
    client.edit(1, "identifier", "https://example.org/3");
    assert_eq!(marked(), 0);
}
