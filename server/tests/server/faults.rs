//! Killed, stopped, full and shared.

use std::io::{Read, Write};
use std::process::Command;

use crate::support::*;

const MANY: usize = 4000;

fn count(site: &Site, sql: &'static str) -> usize {
    site.query(sql).parse().unwrap()
}

fn revisions(site: &Site) -> usize {
    count(site, "SELECT '' || count(*) FROM revisions")
}

/// Sound, with each record once, and counted as often as it is there.
fn assert_whole(site: &Site) {
    assert_eq!(site.query("PRAGMA integrity_check"), "ok");
    let mut records = site.records();
    assert_eq!(records.len(), MANY);
    records.sort();
    records.dedup();
    assert_eq!((records.len(), count(site, "SELECT '' || count FROM tallies WHERE mark = 'all'")), (MANY, MANY));
}

fn with_big_file() -> Site {
    let site = Site::with_records(1);
    site.write("big.csv", sheet(MANY, "image"));
    site
}

#[test]
fn an_acknowledged_save_survives_a_kill() {
    let site = Site::with_records(1);
    let server = site.serve("");
    site.sign_in(&server, "cataloger").edit(1, "title", "Last words");
    drop(server);
    assert_has(&site.records()[0], "Last words");
}

#[test]
fn a_killed_import_or_batch_is_finished_by_running_it_again() {
    let site = with_big_file();
    for line in ["import --collection harbor big.csv", "fix --collection harbor"] {
        let before = revisions(&site);
        let mut child = site.command("", line).spawn().unwrap();
        eventually(|| revisions(&site) > before);
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(revisions(&site) < before + MANY, "it ended before it could be killed");
        site.ok(line);
        assert_whole(&site);
    }
    assert_eq!(site.records().concat().matches(">Image<").count(), MANY);
}

#[test]
fn a_disk_that_takes_no_more_gives_a_clear_error_and_a_sound_database() {
    let site = with_big_file();
    let import = "import --collection harbor big.csv";
    assert_has(&refusal(site.command("trap '' XFSZ; ulimit -f 3000", import).output().unwrap()), "disk");
    site.ok(import);
    assert_whole(&site);
    if cfg!(target_os = "linux") {
        assert_has(&site.refused("export --collection harbor --all --to csv > /dev/full"), "No space left");
    }
}

#[test]
fn the_command_line_shares_the_file_with_the_server_and_backs_it_up() {
    let site = with_big_file();
    let server = site.serve("");
    let client = site.sign_in(&server, "cataloger");
    client.post("/api/v1/collections/harbor/records", &clean_record("Own"));
    let mut import = site.command("", "import --collection harbor big.csv").spawn().unwrap();
    eventually(|| revisions(&site) > 10);
    client.edit(2, "title", "Before the backup");
    let restored = Site::new();
    site.ok(&format!("backup {}", restored.path("cardwright.db").display()));
    while import.try_wait().unwrap().is_none() {
        client.edit(2, "title", &format!("Edit {}", revisions(&site)));
    }
    assert!(import.wait().unwrap().success());
    assert_eq!(client.get("/api/v1/collections/harbor").json()["records"], MANY + 1);

    assert_eq!(restored.query("PRAGMA integrity_check"), "ok");
    let server = restored.serve("");
    assert_has(&restored.sign_in_as(&server, "cataloger").record(2).to_string(), "Before the backup");
}

#[test]
fn sigterm_finishes_the_request_in_flight() {
    let site = Site::with_records(1);
    let mut server = site.serve("");
    let (token, body) = (site.sign_in(&server, "cataloger").token, clean_record("In flight").to_string());
    let address = server.url.trim_start_matches("http://").to_owned();
    let mut stream = std::net::TcpStream::connect(&address).unwrap();
    let head = format!(
        "POST /api/v1/collections/harbor/records HTTP/1.1\r\nHost: {address}\r\nAuthorization: Bearer {token}\r\n\
        Content-Type: application/json\r\nExpect: 100-continue\r\nContent-Length: {}\r\n\r\n",
        body.len()
    );
    stream.write_all(head.as_bytes()).unwrap();
    stream.read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()]).unwrap();
    Command::new("sh").args(["-c", &format!("kill -TERM {}", server.child.id())]).status().unwrap();
    eventually(|| std::net::TcpStream::connect(&address).is_err());
    stream.write_all(body.as_bytes()).unwrap();
    let mut reply = String::new();
    stream.read_to_string(&mut reply).unwrap();
    assert_has(&reply, "201 Created");
    assert!(server.child.wait().unwrap().success());
    assert_has(&site.records()[1], "In flight");
}
