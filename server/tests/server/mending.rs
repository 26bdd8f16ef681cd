//! Patterns, templates, counted values and recipes.

use crate::support::*;

fn texts(site: &Site, element: &str) -> Vec<String> {
    between(&site.records().concat(), &format!("<{element}>"), "<").into_iter().map(String::from).collect()
}

#[test]
fn batches_become_a_recipe_that_is_applied_and_undone_as_one() {
    let site = Site::with_records(3);
    let server = site.serve("");
    let client = site.sign_in(&server, "supervisor");
    let pattern =
        [("do", "replace"), ("field", "title"), ("is-pattern", "1"), ("find", r"view (\d)"), ("text", "no. $1")];
    client.batch("matches.title=%5B12%5D%24", &pattern);
    client.batch("", &[("do", "add"), ("field", "description"), ("text", "{Title}, {Date}")]);
    let mended = ["Harbor no. 1, 1912", "Harbor no. 2, 1912", "Harbor view 3, 1912"];
    assert_eq!(texts(&site, "dc:description"), mended);

    let other = Site::with_records(3);
    let before = other.records();
    other.write("recipe.toml", site.ok("recipe show --collection harbor"));
    other.ok("recipe apply --collection harbor --dry-run recipe.toml");
    assert_eq!(other.records(), before);
    other.ok("recipe apply --collection harbor recipe.toml");
    assert_eq!(texts(&other, "dc:description"), mended);
    other.ok("undo --collection harbor");
    assert_eq!(other.records(), before);
}

#[test]
fn a_bad_pattern_or_an_unknown_field_is_named_before_anything_runs() {
    let site = Site::with_records(1);
    for (step, named) in [
        ("edit = 'remove-matching'\nfield = 'title'\npattern = '(view'", "(view"),
        ("edit = 'template'\nfield = 'title'\nhow = 'set'\ntext = '{Berth}'", "Berth"),
    ] {
        site.write("recipe.toml", format!("[[step]]\nedit = 'set'\nfield = 'title'\ntext = 'Lost'\n[[step]]\n{step}"));
        assert_has(&site.refused("recipe apply --collection harbor recipe.toml"), named);
    }
    assert_eq!(texts(&site, "dc:title"), ["Harbor view 1"]);
}

#[test]
fn the_counts_of_values_follow_edits_deletions_and_undo() {
    let site = Site::with_records(4);
    let server = site.serve("");
    let client = site.sign_in(&server, "supervisor");
    let dates = || {
        site.query(
            "SELECT group_concat(text || '=' || count, ' ') FROM counted_values WHERE term = 'date' AND count <> 0",
        )
    };
    client.edit(1, "date", "1913");
    assert_eq!(dates(), "1912=3 1913=1");
    client.batch("q=2", &[("do", "delete")]);
    assert_eq!(dates(), "1912=2 1913=1");
    client.batch("", &[("do", "set"), ("field", "date"), ("text", "1920")]);
    assert_eq!(dates(), "1920=3");
    site.ok("undo --collection harbor");
    assert_eq!(dates(), "1912=2 1913=1");
}

#[test]
fn a_silenced_warning_is_gone_until_the_silence_ends_and_an_error_stays() {
    let site = Site::new();
    site.write("sheet.csv", "Title,Date\nThe <i>Tern</i>,someday\n");
    site.ok("import --collection harbor sheet.csv");
    let server = site.serve("");
    let client = site.sign_in(&server, "supervisor");
    let rules = |severity: &str| -> Vec<String> {
        let findings = client.record(1)["findings"].as_array().unwrap().clone();
        let own = findings.iter().filter(|finding| finding["severity"] == severity && finding["value"].is_string());
        own.map(|finding| finding["rule"].as_str().unwrap().into()).collect()
    };
    let (warnings, errors) = (rules("warning"), rules("error"));
    for rule in [&warnings[0], &errors[0]] {
        client.form("/collections/harbor/silences", &[("rule", rule), ("reason", "Our practice")]);
    }
    assert_eq!((rules("warning").contains(&warnings[0]), rules("error")), (false, errors));
    client.form("/collections/harbor/silences/remove", &[("rule", &warnings[0])]);
    assert_eq!(rules("warning"), warnings);
}
