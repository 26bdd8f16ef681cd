//! Batches, and taking them back.

use serde_json::json;

use crate::support::*;

fn messy(count: usize) -> Site {
    let site = Site::new();
    site.write("messy.csv", sheet(count, "image"));
    site.ok("import --collection harbor messy.csv");
    site
}

#[test]
fn fixes_are_undone_without_harming_later_edits() {
    let site = messy(3);
    let before = site.records().concat();
    site.ok("fix --collection harbor --dry-run");
    site.ok("fix --collection harbor --rule date-syntax");
    assert_eq!(site.records().concat(), before);
    site.ok("fix --collection harbor");
    assert_eq!(site.records().concat(), before.replace(">image<", ">Image<"));

    let server = site.serve("");
    let client = site.sign_in(&server, "cataloger");
    client.edit(1, "title", "Retitled");
    client.edit(2, "type", "Sound");
    site.ok("undo --collection harbor");
    let after = site.records().concat();
    assert_eq!(between(&after, "<dc:type>", "<"), ["image", "Sound", "image"]);
    assert_has(&after, "Retitled");
}

#[test]
fn an_import_is_undone_as_a_whole() {
    let site = Site::with_records(2);
    let before = site.records();
    site.write("more.csv", sheet(4, "Text"));
    site.ok("import --collection harbor more.csv");
    assert_eq!(between(&site.records().concat(), "<dc:type>", "<"), ["Text"; 4]);
    site.ok("undo --collection harbor");
    assert_eq!(site.records(), before);
}

#[test]
fn an_exported_sheet_changes_only_the_cells_edited_in_it() {
    for format in ["csv", "contentdm"] {
        let site = messy(3);
        let exported = site.ok(&format!("export --collection harbor --to {format} --all"));
        site.ok("fix --collection harbor");
        let import = |sheet: &str| {
            site.write("edited.txt", sheet);
            let said = String::from_utf8(site.run("import --collection harbor edited.txt").stderr).unwrap();
            (site.records().concat(), said)
        };
        let fixed = site.records().concat();
        assert_eq!(import(&exported).0, fixed);

        let edited = exported.replace("Harbor view 2", "Pier").replacen("image", "Sound", 1);
        let (records, said) = import(&edited);
        assert_eq!(records, fixed.replace("Harbor view 2", "Pier").replacen(">Image<", ">Sound<", 1));
        assert_has(&said, "2 records: changed here after the sheet was exported");
        assert_has(&said, "Type was edited here");
        assert_eq!(import(&edited).0, records);

        let without_versions = exported.lines().map(|row| row.rsplit_once([',', '\t']).unwrap().0.to_owned() + "\n");
        assert_eq!(import(&without_versions.collect::<String>()).0, fixed.replace(">Image<", ">image<"));
    }
}

#[test]
fn an_import_speaks_up_where_a_sheet_may_mislead() {
    let site = Site::new();
    let said = |command: &str, sheet: &str| {
        site.write("box.csv", sheet);
        String::from_utf8(site.run(&format!("{command} box.csv")).stderr).unwrap()
    };
    let import = |sheet| said("import --collection harbor", sheet);
    assert_eq!(import("ID,Title\n1,Barn\n2,Mill\n"), "");
    let remarks = import("ID,Title\n1,Ship\n2,Old mill\n");
    assert_has(&remarks, "Barn: “Ship” has the same row number");
    assert_eq!(remarks.lines().count(), 1);
    assert_has(&import("Title,CONTENTdm file name\nFront,1.jpg\nCard,2.cpd\n"), "1 compound object: ");
    assert_has(&said("check", "Title,Date,Shelf\nBarn,1912,A\n"), "read as local fields, which no hub gets: “Shelf”\n");
}

#[test]
fn a_cancelled_import_stops_and_can_be_undone() {
    let site = Site::with_records(0);
    let server = site.serve("");
    let client = site.sign_in(&server, "supervisor");
    site.write("big.csv", sheet(20_000, "Image"));
    let import = site.command("", "import --collection harbor big.csv").spawn().unwrap();
    let count = || client.get("/api/v1/collections/harbor").json()["records"].as_i64().unwrap();
    eventually(|| count() > 0);
    client.form("/jobs/2/cancel", &[]);
    assert_has(&refusal(import.wait_with_output().unwrap()), "canceled");
    assert!(count() < 20_000);
    client.form("/jobs/2/undo", &[]);
    client.wait_for_jobs();
    assert_eq!(count(), 0);
}

#[test]
fn a_batch_passes_over_what_changed_since_its_preview() {
    let site = messy(3);
    let server = site.serve("");
    let client = site.sign_in(&server, "supervisor");
    let form = client.preview("", &[("do", "set"), ("field", "date"), ("text", "1950")]);
    client.edit(2, "title", "Retitled");
    client.post("/api/v1/collections/harbor/records", &clean_record("Latecomer"));
    client.run_batch("", &form);
    assert_eq!(between(&site.records().concat(), "<dc:date>", "<"), ["1950", "1912", "1950", "1912"]);
    assert_has(&client.get("/jobs/2/problems").text, "Retitled");
}

#[test]
fn approved_records_can_stay_approved_and_only_clean_ones_are_approved_at_once() {
    let site = messy(3);
    let server = site.serve("");
    let client = site.sign_in(&server, "supervisor");
    client.batch("", &[("do", "safe-fixes")]);
    client.edit(1, "date", "1912-13");
    client.act(2, json!({"action": "flag", "field": null, "text": "Is this ours?"}));
    client.batch("", &[("do", "approve")]);
    client.batch("", &[("do", "replace"), ("find", "Harbor"), ("text", "Port")]);
    assert_eq!(between(&site.ok("export --collection harbor --to oai_dc"), "<dc:title>", "<"), ["Port view 3"]);
}

#[test]
fn pages_follow_their_parent_and_leave_only_if_the_collection_says_so() {
    let site = Site::new();
    let transcript = "word ".repeat(25_000) + "zephyr";
    let rows = format!(
        "book,,Log book,1912,Text,https://example.org/1,{RIGHTS},Please credit us.,\np1,book,First page,,,,,,{transcript}\n"
    );
    site.write("book.csv", format!("objectid,parentid,title,date,type,identifier,rights,rights,transcript\n{rows}"));
    site.ok("import --collection harbor --approve book.csv");
    let server = site.serve("");
    let client = site.sign_in(&server, "supervisor");
    assert_eq!((&client.record(2)["parent"], &client.record(2)["state"]), (&json!(1), &json!("approved")));
    assert_eq!(client.get("/api/v1/collections/harbor/records?q=zephyr").json()["total"], 1);
    let harvest = |prefix: &str| client.get(&format!("/oai?verb=ListRecords&metadataPrefix={prefix}")).text;
    assert_eq!(between(&harvest("oai_dc"), "<dc:title>", "<"), ["Log book"]);
    client.form(
        "/collections/harbor/settings",
        &[("part", "general"), ("name", "Harbor"), ("profile", "orbis-2.1"), ("harvest-pages", "1")],
    );
    eventually(|| harvest("oai_dc").contains("First page"));
    assert!(!harvest("oai_dc").contains("zephyr") && !harvest("marcxml").contains("First page"));
}
