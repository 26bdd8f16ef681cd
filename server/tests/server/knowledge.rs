//! Findings that need more than one record: spelling, wording, names' forms, duplicates and notes on a whole collection.

use serde_json::{Value, json};

use crate::support::*;

fn library(sheet: &str) -> Library {
    let site = Site::new();
    site.write("in.csv", sheet);
    site.ok("import --collection harbor in.csv");
    Library::of(site)
}

fn finding(client: &Client, id: i64, rule: &str) -> Option<Value> {
    client.record(id)["findings"].as_array().unwrap().iter().find(|finding| finding["rule"] == rule).cloned()
}

fn dismiss(client: &Client, id: i64, rule: &str) {
    let note = finding(client, id, rule).unwrap();
    let action = json!({"action": "dismiss", "rule": rule, "value": note["value"], "message": note["message"]});
    assert_eq!(client.act(id, action).status, 200);
}

/// The rule of each of `check`'s findings, for each record.
fn checked(site: &Site, options: &str) -> Vec<Vec<String>> {
    let output = String::from_utf8(site.run(&format!("check --format json {options} in.csv")).stdout).unwrap();
    let rules = |line: Value| {
        line["findings"].as_array().unwrap().iter().map(|one| one["rule"].as_str().unwrap().into()).collect()
    };
    output.lines().map(|line| rules(serde_json::from_str(line).unwrap())).collect()
}

#[test]
fn a_word_that_is_added_is_ours_everywhere_until_it_is_removed() {
    let library = library("Title\nThe famly camp\nA famly dog and its portriat\n");
    library.site.ok("import --collection other in.csv");
    let cataloger = library.cataloger.clone();
    assert_eq!(library.total("rule=spelling"), 2);
    dismiss(&cataloger, 1, "spelling");
    assert_eq!(library.total("rule=spelling"), 1);
    assert_has(finding(&cataloger, 2, "spelling").unwrap()["message"].as_str().unwrap(), "portriat");
    assert_eq!(finding(&cataloger, 3, "spelling"), None);
    let doubts = |options| checked(&library.site, options)[0].contains(&"spelling".into());
    assert_eq!((doubts(""), doubts("--data cardwright.db")), (true, false));

    library.supervisor.form("/wording/our-words", &[("remove", "famly")]);
    assert_eq!(library.total("rule=spelling"), 2);
}

#[test]
fn wording_is_never_mended_in_bulk_and_a_dismissal_outlasts_an_import() {
    let library = library("Title,Subject\nOne,Illegal aliens\nTwo,Illegal aliens\nThree,Illegal aliens--Utah\n");
    let client = &library.supervisor;
    let mend = json!({"edit": {"edit": "mend", "rule": "wording", "field": "subject", "value": "Illegal aliens", "remedy": {"replace": "X"}}});
    assert_has(&library.preview("", &[("operation", &mend.to_string())]), "This would change no record");
    dismiss(client, 1, "wording");
    library.site.ok("import --collection harbor in.csv");
    assert_eq!(library.total("rule=wording"), 1);

    client.form("/collections/harbor/words", &[("keep", "illegal aliens")]);
    assert_eq!(library.total("rule=wording"), 0);
    client.form("/collections/harbor/words", &[("ask", "illegal aliens")]);
    assert_eq!(library.total("rule=wording"), 3);
}

#[test]
fn the_wording_list_is_loaded_edited_and_downloaded() {
    let library = library("Title\nA famous pioneer\n");
    let client = &library.supervisor;
    client.send_file("/wording/load", ("list.csv", "Praise,Other\nfamous,slaves\npioneer,\n"), &[]);
    client.wait_for_jobs();
    assert_eq!(library.total("rule=wording"), 1);
    let list = client.page("/wording/download");
    assert_has(&list, "famous,,Listed under Praise.");
    assert_eq!(list.matches("\nslaves,").count(), 1);

    let was = |term: &str| json!({"term": term, "instead": "", "reason": "Listed under Praise."}).to_string();
    client.form("/wording", &[("was.0", &was("famous")), ("term.0", ""), ("was.1", &was("pioneer")), ("term.1", "")]);
    client.wait_for_jobs();
    assert_eq!(library.total("rule=wording"), 0);
    assert_eq!(client.form("/wording", &[("was.0", ""), ("term.0", "SLAVES")]).status, 422);
}

#[test]
fn check_and_a_collection_say_the_same_of_names_dates_and_duplicates() {
    let rows: String =
        (0..30).map(|n| format!("View {n} of the dock,19{:02},\"Reed, Ann, 1871-1950\",p{n}\n", n + 1)).collect();
    let odd = "The ferry,1912,Ann Reed,\nTHE FERRY.,1912,Ann Reed,\nThe mill,1012,,\n";
    let library = library(&format!("Title,Date,Creator,Identifier\n{odd}{rows}"));
    let found = checked(&library.site, "");
    let count = |rule: &str| found.iter().filter(|rules| rules.iter().any(|own| own == rule)).count();
    assert_eq!(["name-variant", "date-outlier", "duplicate-record"].map(count), [2, 1, 1]);
    let totals =
        || ["name-variant", "date-outlier", "duplicate-record"].map(|rule| library.total(&format!("rule={rule}")));
    assert_eq!(totals(), [2, 1, 2]);

    assert_has(&library.supervisor.page("/collections/harbor/duplicates"), "THE FERRY.");
    library.supervisor.batch("id=2", &[("do", "delete")]);
    assert_eq!(totals(), [1, 1, 0]);
    library.site.ok("undo --collection harbor");
    library.supervisor.form("/collections/harbor/duplicates", &[("record", "1"), ("record", "2")]);
    dismiss(&library.supervisor, 1, "name-variant");
    assert_eq!(totals(), [0, 1, 0]);
    assert_has(&library.supervisor.page("/collections/harbor/duplicates"), "No two records look like one item");

    library.site.write("more.csv", "Title,Date,Creator,Subject\n\"The ferry!\",1912,Ann Reed,Boats\n");
    library.site.ok("import --collection harbor more.csv");
    assert_eq!(totals()[2], 3);
}

#[test]
fn a_note_on_most_records_is_said_once() {
    let rows: String = (0..25).map(|n| format!("View {n} of the dock,p{n},https://example.org/{n}\n")).collect();
    let library = library(&format!("Title,Identifier,Identifier\n{rows}"));
    let overview = library.supervisor.page("/collections/harbor/overview");
    assert_eq!(overview.matches("data-rule=\"identifier-dropped\"").count(), 1);
    assert_has(&overview, "Notes on the whole collection");
    let said = String::from_utf8(library.site.run("check in.csv").stdout).unwrap();
    assert_eq!(said.matches("[identifier-dropped]").count(), 1);
    assert_has(&said, "Said once for most records (25 times)");
}

#[test]
fn a_rights_decision_in_bulk_shows_its_records_dates() {
    let library = library("Title,Date\nOne,1890\nTwo,1901\nThree,1900/1987\nFour,\n");
    let preview = |field| library.preview("", &[("do", "add"), ("field", field), ("text", RIGHTS)]);
    let page = preview("rights");
    let dates = between(&page, "id=\"rights-dates\"", "</table>").concat();
    ["1890 to 1901", "1987", "No date"].into_iter().for_each(|span| assert_has(&dates, span));
    assert!(!preview("description").contains("rights-dates"));
}
