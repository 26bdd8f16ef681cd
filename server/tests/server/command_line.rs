use serde_json::Value;

use crate::support::*;

const HUB: &str = r#"
id = "river-hub"
name = "River Hub"

[[field]]
id = "title"
label = "Caption"
term = "title"
obligation = "required"

[[field]]
id = "river"
label = "River name"
term = "spatial"
obligation = "required"
"#;

#[test]
fn check_keeps_the_order_and_says_by_its_status_what_it_found() {
    let site = Site::new();
    site.write("clean.csv", sheet(1200, "Image"));
    site.write("wrong.csv", sheet(1, "Photograph"));
    let lines = site.ok("check --profile orbis-2.1 --format json clean.csv");
    let ids = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["record"].clone());
    assert!(ids.eq((2..=1201).map(|row| format!("clean.csv, row {row}"))), "{}", &lines[..300]);
    let wrong = site.run("check --profile orbis-2.1 - < wrong.csv");
    assert_eq!(wrong.status.code(), Some(1));
    assert_has(&String::from_utf8_lossy(&wrong.stdout), "dcmi-type");
    assert_has(&site.refused("check --profile nowhere clean.csv"), "profile list");
    assert_has(&site.refused("check --profile orbis-2.1 absent.xml"), "absent.xml");
}

#[test]
fn malformed_xml_changes_nothing_however_late_the_fault() {
    let site = Site::with_records(1);
    let before = site.records();
    site.write("many.csv", sheet(1500, "Text"));
    let xml = site.ok("convert --profile orbis-2.1 --to oai_dc many.csv");
    site.write("cut.xml", xml.replace("</ListRecords>", "</ListRecord>"));
    assert_has(&site.refused("import --collection harbor cut.xml"), "line");
    assert_eq!(site.records(), before);
}

#[test]
fn importing_again_changes_only_what_was_edited() {
    let site = Site::new();
    site.write("bare.csv", "Title,Date\nSame,1901\nSame,1901\n=1+1,-1\n");
    for source in [SAMPLE, "bare.csv"] {
        site.ok(&format!("import --collection harbor {source}"));
    }
    let before = site.records();
    assert_eq!(before.len(), 43);
    for format in ["csv", "xlsx", "contentdm", "oai_qdc"] {
        site.ok(&format!("export --collection harbor --all --to {format} -o out.{format}"));
    }
    for source in [SAMPLE, "bare.csv", "out.csv", "out.xlsx", "out.contentdm", "out.oai_qdc"] {
        let said = site.ok(&format!("import --collection harbor {source}"));
        assert!(!said.contains(" new") && !said.contains(" changed"), "{source}: {said}");
        assert_eq!(site.records(), before, "{source}");
    }
    site.write(
        "out.csv",
        std::fs::read_to_string(site.path("out.csv")).unwrap().replace("Gillnet boats under", "Boats under"),
    );
    assert_has(&site.ok("import --collection harbor out.csv"), "1 changed");
    assert_eq!(site.records().concat(), before.concat().replace("Gillnet boats under", "Boats under"));
}

#[test]
fn a_change_of_profile_loses_nothing() {
    let site = Site::new();
    site.ok(&format!("import --collection harbor {SAMPLE}"));
    let server = site.serve("");
    let client = site.sign_in(&server, "supervisor");
    let before = client.record(2);
    client.form("/collections/harbor/settings", &[("part", "general"), ("name", "Harbor"), ("profile", "mwdl-1.1")]);
    client.wait_for_jobs();
    assert_eq!(client.record(2)["values"], before["values"]);
    assert_eq!(client.get("/api/v1/collections/harbor").json()["profile"], "mwdl-1.1");
    assert_ne!(client.record(2)["findings"], before["findings"]);
    let flagged = |record: &&Value| record["flagged"] == true;
    let all = client.get("/api/v1/collections/harbor/records").json();
    let counted = client.get("/api/v1/collections/harbor").json();
    assert_eq!(counted["flagged"], all["records"].as_array().unwrap().iter().filter(flagged).count());
}

#[test]
fn a_new_hub_is_a_file_alone() {
    let site = Site::new();
    site.write("bad.toml", HUB.replace("\"spatial\"", "\"spacial\""));
    assert_has(&site.refused("profile add bad.toml"), "line 14");
    site.write("hub.toml", HUB);
    site.write("two.csv", "Caption,River name\nFerry,Columbia\nDock,\n");
    site.ok("profile add hub.toml");
    site.ok("import --collection harbor --profile river-hub --approve two.csv");
    let server = site.serve("");
    let client = site.sign_in(&server, "cataloger");
    assert_has(&client.get("/records/1").text, "aria-label=\"River name\"");
    assert_eq!(client.record(2)["findings"][0]["field"], "river");
    let xml = site.ok("export --collection harbor --to oai_qdc");
    assert_eq!(between(&xml, "<dcterms:spatial>", "<"), ["Columbia"]);
    assert!(!xml.contains("Dock"));
    assert_has(&client.get("/profiles/river-hub/dctap").text, "dcterms:spatial,River name");
}

#[test]
fn hostile_text_stays_text_in_every_export() {
    let (site, hostile) = (Site::new(), "=cmd|' <b a=\"1\">&amp;</b> ]]> \u{3}--end");
    let terms: Vec<_> = cardwright_core::Term::ALL.iter().map(|term| term.qualified_name()).collect();
    let mut sheet = csv::Writer::from_path(site.path("hostile.csv")).unwrap();
    sheet.write_record(&terms).unwrap();
    sheet.write_record(terms.iter().map(|_| hostile)).unwrap();
    sheet.flush().unwrap();
    site.ok("import --collection harbor --profile mwdl-1.1 hostile.csv");
    let export = |format: &str| site.ok(&format!("export --collection harbor --all --to {format}"));
    for format in ["oai_dc", "oai_qdc", "marcxml"] {
        assert_valid(format, &export(format));
        assert!(export(format).contains("--end") && !export(format).contains("<b "), "{format}");
    }
    for format in ["dpla", "primo"] {
        assert_has(&serde_json::from_str::<Value>(&export(format)).unwrap().to_string(), "--end");
    }
    let for_a_program = site.run("export --collection harbor --all --to contentdm");
    assert_has(&String::from_utf8_lossy(&for_a_program.stdout), "\n=cmd");
    assert_has(&String::from_utf8_lossy(&for_a_program.stderr), "formula");
    let findings = site.run("check --profile mwdl-1.1 --format csv hostile.csv").stdout;
    for (separator, text) in [(b',', export("csv")), (b',', String::from_utf8(findings).unwrap())] {
        assert_has(&text, "=cmd");
        for row in csv::ReaderBuilder::new().delimiter(separator).from_reader(text.as_bytes()).records() {
            assert!(row.unwrap().iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])), "{text}");
        }
    }
}
