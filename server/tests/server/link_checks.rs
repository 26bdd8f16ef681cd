//! Checking links. Every link here leads to a mock on loopback.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::support::*;

fn library(rows: impl IntoIterator<Item = [String; 2]>) -> Library {
    let site = Site::new();
    let rows = rows.into_iter().enumerate().map(|(n, [link, thumbnail])| format!("View {n},{link},{thumbnail}\n"));
    site.write("in.csv", format!("Title,Is Shown At,Preview\n{}", rows.collect::<String>()));
    site.ok("import --collection harbor --profile pa-digital-1.2 in.csv");
    Library::of(site)
}

fn warnings(library: &Library, id: i64) -> String {
    let record = library.supervisor.record(id);
    let own = record["findings"].as_array().unwrap().iter().filter(|finding| finding["rule"] == "link-broken");
    own.map(|finding| finding["message"].as_str().unwrap()).collect()
}

#[test]
fn a_dead_link_is_a_warning_with_its_day_and_cause_until_it_works() {
    let (is_mended, mut was_busy) = (Arc::new(AtomicBool::new(false)), false);
    let mended = is_mended.clone();
    let mock = Mock::start(move |path| match path {
        "/moved" => http("302 Found\r\nLocation: /fine", ""),
        "/gone" if !mended.load(Ordering::SeqCst) => http("404 Not Found", ""),
        "/failing" => http("500 Internal Server Error", ""),
        "/busy" if !std::mem::replace(&mut was_busy, true) => http("429 Too Many Requests\r\nRetry-After: 1", ""),
        "/a.jpg" => http("200 OK\r\nContent-Type: application/octet-stream", "x"),
        _ => http("200 OK\r\nContent-Type: text/html; charset=utf-8", "x"),
    });
    let rows = [["/moved", "/a.jpg"], ["/gone", "/a.jpg"], ["/busy", "/b.jpg"], ["/failing", "/a.jpg"]];
    let library = library(rows.map(|row| row.map(|path| format!("{}{path}", mock.url))));
    assert_eq!(mock.requests().len(), 0);

    assert_has(&library.site.ok("links --collection harbor"), "5 links working, 3 broken");
    assert_eq!(warnings(&library, 1), "");
    assert_has(
        &warnings(&library, 2),
        &format!("on {}: it answered 404", cardwright::time::day(cardwright::time::now())),
    );
    assert_has(&warnings(&library, 3), "text/html, not a picture");
    assert_has(&warnings(&library, 4), "answered 500");
    assert_eq!(library.total("rule=link-broken"), 3);
    assert_eq!(mock.requests().iter().filter(|request| request.starts_with("GET /a.jpg")).count(), 1);

    is_mended.store(true, Ordering::SeqCst);
    library.site.ok("links --collection harbor");
    assert_eq!((warnings(&library, 2), library.total("rule=link-broken")), (String::new(), 2));
}

#[test]
fn a_host_that_is_down_is_said_once_and_left_alone() {
    let (down, lone) = (Mock::start(|_| String::new()), Mock::start(|_| http("503 Service Unavailable", "")));
    let links = (0..20).map(|n| format!("{}/{n}", down.url)).chain([format!("{}/1", lone.url)]);
    let library = library(links.map(|link| [link, String::new()]));
    assert_eq!(library.site.said("links --collection harbor").matches(&down.url).count(), 1);
    assert!(down.requests().len() <= 3);
    assert_eq!(library.total("rule=link-broken"), 1);
    assert_has(&library.supervisor.page("/collections/harbor/overview"), "20 links could not be checked");
}

#[test]
fn the_job_passes_through_the_guard() {
    let mock = Mock::start(|_| http("404 Not Found", ""));
    let library = library([[format!("{}/1", mock.url), String::new()]]);
    library.supervisor.form("/collections/harbor/link-check", &[]);
    library.supervisor.wait_for_jobs();
    assert_eq!((mock.requests().len(), library.total("rule=link-broken")), (0, 0));
    assert_has(&library.supervisor.page("/collections/harbor/overview"), "a private address");
}
