//! Being harvested.

use serde_json::json;

use crate::support::*;

/// A reply, which must be valid.
#[track_caller]
fn ask(client: &Client, query: &str) -> String {
    let reply = client.get(&format!("/oai?{query}"));
    assert_eq!(reply.status, 200);
    assert_valid(if reply.text.contains("qualifieddc") { "oai_qdc" } else { "oai_dc" }, &reply.text);
    reply.text
}

fn token(reply: &str) -> Option<String> {
    let text = between(reply, "<resumptionToken", "</resumptionToken>").first()?.split_once('>')?.1;
    Some(form_urlencoded::byte_serialize(text.as_bytes()).collect()).filter(|token: &String| !token.is_empty())
}

fn harvest(client: &Client, arguments: &str) -> Vec<String> {
    let mut pages = vec![ask(client, &format!("verb=ListRecords&{arguments}"))];
    while let Some(token) = token(pages.last().unwrap()) {
        pages.push(ask(client, &format!("verb=ListRecords&resumptionToken={token}")));
    }
    pages
}

fn count(pages: &[String], part: &str) -> usize {
    pages.concat().matches(part).count()
}

#[test]
fn answers_every_verb_by_get_and_post() {
    let site = Site::with_records(1);
    let server = site.serve("--repository-name 'Nets & <Floats>'");
    let (client, supervisor) = (server.stranger(), site.sign_in(&server, "supervisor"));
    supervisor.post("/api/v1/collections", &json!({"name": "a b/c:d"}));
    let id = supervisor.record(1)["identifier"].as_str().unwrap().to_owned();
    for (query, part) in [
        ("verb=Identify", "Nets &amp; &lt;Floats&gt;"),
        ("verb=Identify", "<deletedRecord>persistent"),
        ("verb=ListSets", "<setSpec>a-b-c-d</setSpec>"),
        ("verb=ListMetadataFormats", "<metadataPrefix>oai_qdc"),
        ("verb=ListIdentifiers&metadataPrefix=oai_dc", &id),
        ("verb=ListRecords&metadataPrefix=oai_qdc", "Harbor view 1"),
        ("verb=ListRecords&metadataPrefix=marcxml", "tag=\"245\""),
        (&format!("verb=GetRecord&metadataPrefix=oai_dc&identifier={id}"), "Harbor view 1"),
    ] {
        assert_has(&ask(&client, query), part);
        let form = [("content-type", "application/x-www-form-urlencoded"), ("origin", "https://hub.example")];
        assert_has(&client.send("POST", "/oai", &form, query).text, part);
    }
}

#[test]
fn compresses_for_a_harvester_that_asks() {
    let site = Site::with_records(1);
    let server = site.serve("");
    let reply = server.stranger().send("GET", "/oai?verb=Identify", &[("accept-encoding", "deflate")], "");
    assert_eq!(reply.header("content-encoding"), "deflate");
}

#[test]
fn gives_each_error_code() {
    let site = Site::with_records(1);
    let server = site.serve("");
    let list = "verb=ListRecords&metadataPrefix=oai_dc";
    for (query, code) in [
        ("verb=Frobnicate", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=ListRecords", "badArgument"),
        (&format!("{list}&from=2020-01-01&until=2030-01-01T00:00:00Z"), "badArgument"),
        (&format!("{list}&from=2020-02-30"), "badArgument"),
        (&format!("{list}&set=harbor&set=harbor"), "badArgument"),
        (&format!("{list}&colour=red"), "badArgument"),
        (&format!("{list}&resumptionToken=x"), "badArgument"),
        ("verb=ListRecords&resumptionToken=%22junk", "badResumptionToken"),
        ("verb=ListRecords&metadataPrefix=mods", "cannotDisseminateFormat"),
        ("verb=GetRecord&metadataPrefix=oai_dc&identifier=a%22%3Cb%03", "idDoesNotExist"),
        (&format!("{list}&until=1999-01-01"), "noRecordsMatch"),
        (&format!("{list}&set=none"), "noRecordsMatch"),
    ] {
        assert_has(&ask(&server.stranger(), query), &format!("code=\"{code}\""));
    }
    assert_has(&ask(&Site::new().serve("").stranger(), "verb=ListSets"), "noSetHierarchy");
}

#[test]
fn a_token_keeps_the_filter_and_outlives_changes_and_a_restart() {
    let site = Site::with_records(6);
    site.write("other.csv", sheet(3, "Image").replace("Harbor view", "Other view").replace(".org/", ".org/o"));
    site.ok("import --collection other --approve other.csv");
    let server = site.serve("--oai-page-size 2");
    let pages = harvest(&server.stranger(), "metadataPrefix=oai_qdc&set=harbor");
    assert_eq!((pages.len(), count(&pages, "Harbor view"), count(&pages, "Other view")), (3, 6, 0));
    assert_has(&pages[2], "<resumptionToken");
    assert_has(&pages[2], "qualifieddc");

    assert_eq!(site.sign_in(&server, "supervisor").send("DELETE", "/api/v1/records/1", &[], "").status, 204);
    drop(server);
    let rest =
        harvest(&site.serve("--oai-page-size 2").stranger(), &format!("resumptionToken={}", token(&pages[0]).unwrap()));
    assert_eq!(between(&rest.concat(), "Harbor view ", "<"), ["3", "4", "5", "6"]);
}

#[test]
fn harvesters_get_what_was_last_approved_under_the_day_of_approval() {
    let site = Site::with_records(2);
    site.query("UPDATE published SET datestamp = 1000000000 RETURNING 'done'");
    let server = site.serve("");
    let client = site.sign_in(&server, "supervisor");
    let on = |day: &str| harvest(&client, &format!("metadataPrefix=oai_dc&from={day}&until={day}"));
    client.edit(1, "title", "Retitled");
    assert_eq!(count(&on("2001-09-09"), "Harbor view"), 2);

    let approved = client.post("/api/v1/records/1/approve", &json!({})).json();
    let today = on(&approved["changed"].as_str().unwrap()[..10]);
    assert_eq!((count(&today, "<record>"), count(&today, "Retitled")), (1, 1));
    assert_eq!(count(&on("2001-09-09"), "<record>"), 1);
}

#[test]
fn a_record_that_leaves_is_deleted_where_it_used_to_be() {
    let site = Site::with_records(4);
    let server = site.serve("");
    let client = site.sign_in(&server, "supervisor");
    client.post("/api/v1/collections", &json!({"name": "Other"}));
    assert_eq!(client.act(1, json!({"action": "withhold", "withheld": true})).status, 200);
    assert_eq!(client.act(2, json!({"action": "delete"})).status, 200);
    client.batch("id=3", &[("do", "move-to"), ("to", "other")]);
    let old = harvest(&client, "metadataPrefix=oai_dc&set=harbor");
    assert_eq!((count(&old, "status=\"deleted\""), between(&old[0], "Harbor view ", "<")), (3, vec!["4"]));
    assert_eq!(count(&harvest(&client, "metadataPrefix=oai_dc&set=other"), "Harbor view 3"), 1);
    assert_eq!(count(&harvest(&client, "metadataPrefix=oai_dc"), "<record>"), 4);
}

#[test]
fn characters_that_xml_forbids_never_reach_it() {
    let site = Site::with_records(1);
    let server = site.serve("");
    let client = site.sign_in(&server, "supervisor");
    client.edit(1, "title", "Bell\u{3} and\u{fffe} ]]> buoy");
    for finding in client.record(1)["findings"].as_array().unwrap() {
        let waiver = json!({"rule": finding["rule"], "field": finding["field"], "value": finding["value"], "reason": "as is", "by": ""});
        client.act(1, json!({"action": "waive", "waiver": waiver}));
    }
    assert_eq!(client.post("/api/v1/records/1/approve", &json!({})).status, 200);
    assert_has(&harvest(&client, "metadataPrefix=oai_dc")[0], "]]&gt; buoy");
}

#[test]
fn one_cardwright_harvests_another() {
    let (source, copy) = (Site::with_records(5), Site::new());
    source.ok(&format!("import --collection harbor --approve {SAMPLE}"));
    let server = source.serve("--oai-page-size 3");
    let approved = || {
        let xml = source.ok("export --collection harbor --to oai_qdc");
        between(&xml, "<metadata>", "</metadata>").into_iter().map(String::from).collect::<Vec<_>>()
    };
    let fetch = format!("import --collection harbor {}/oai", server.url);
    copy.ok(&fetch);
    assert!(approved().len() > 10);
    assert_eq!(copy.records(), approved());

    let client = source.sign_in(&server, "supervisor");
    client.edit(1, "title", "Retitled");
    client.post("/api/v1/records/1/approve", &json!({}));
    client.act(2, json!({"action": "delete"}));
    copy.ok(&fetch);
    assert_eq!(copy.records(), approved());
}

#[test]
#[ignore = "needs Sickle, which ./test installs"]
fn sickle_harvests_a_whole_collection() {
    let site = Site::with_records(25);
    let server = site.serve("--oai-page-size 10");
    let script = "import sys, sickle
for record in sickle.Sickle(sys.argv[1]).ListRecords(metadataPrefix=sys.argv[2], set='harbor'):
    print(record.metadata['title'][0])";
    for prefix in ["oai_dc", "oai_qdc"] {
        let mut python = std::process::Command::new(std::env::var("SICKLE_PYTHON").unwrap());
        python.args(["-c", script, &format!("{}/oai", server.url), prefix]).env("no_proxy", "127.0.0.1");
        let output = python.output().unwrap();
        let expected: String = (1..=25).map(|n| format!("Harbor view {n}\n")).collect();
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{}", String::from_utf8_lossy(&output.stderr));
    }
}
