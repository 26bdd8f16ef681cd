//! Source, mending and people are three layers.

use std::time::Duration;

use crate::support::*;

fn harvest(site: &Site, repository: &MockRepository, options: &str) -> String {
    site.said(&format!("import -c harbor -p dpla {options} {}", repository.url))
}

fn clean(title: &str, number: u32) -> String {
    format!("title: {title} ¶ identifier: https://example.org/{number} ¶ rights: {RIGHTS}")
}

#[test]
fn only_a_persons_edit_holds_out_against_the_source() {
    let (site, repository) = (Site::new(), MockRepository::start());
    repository.hold(&["title: Mill ¶ format: image/jpg"; 4]);
    harvest(&site, &repository, "");
    site.ok("fix -c harbor");
    let library = Library::of(site);
    library.cataloger.edit(3, "format", "image/png");
    library.cataloger.edit(4, "title", "Old mill");
    repository.hold(&[
        "title: Mill ¶ format: application/pdf",
        "deleted",
        "title: Weir ¶ format: application/pdf",
        "deleted",
    ]);
    assert_eq!(harvest(&library.site, &repository, "").matches("with a question").count(), 2);
    assert_eq!(library.site.texts("dc:format"), ["application/pdf", "image/png", "image/jpeg"]);
    assert_eq!(library.site.texts("dc:title"), ["Mill", "Weir", "Old mill"]);
}

#[test]
fn a_recipe_applies_once_to_what_arrives_and_a_later_harvest_approves_as_the_first_did() {
    let (site, repository) = (Site::new(), MockRepository::start());
    repository.hold(&[&clean("Hotel lobby", 1), &clean("Hotel bar", 2)]);
    harvest(&site, &repository, "--approve");
    site.write("r.toml", "[[step]]\nedit = 'replace'\nfield = 'title'\nfind = 'Hotel'\nwith = 'Moscow Hotel'\n");
    site.ok("recipe apply -c harbor --keep-approved --after-harvests r.toml");
    let library = Library::of(site);
    library.cataloger.edit(2, "title", "Hotel saloon");
    repository.hold(&[&clean("Hotel porch", 1), &clean("Hotel bar", 2), &clean("Hotel roof", 3)]);
    for _ in 0..2 {
        harvest(&library.site, &repository, "--full");
        assert_eq!(library.site.texts("dc:title"), ["Moscow Hotel porch", "Hotel saloon", "Moscow Hotel roof"]);
        assert_eq!(library.titles(), ["Moscow Hotel porch", "Moscow Hotel bar", "Moscow Hotel roof"]);
    }
    harvest(&library.site, &repository, "--no-approve");
    repository.hold(&[&clean("Hotel yard", 1)]);
    harvest(&library.site, &repository, "");
    assert_eq!(library.titles()[0], "Moscow Hotel porch");
}

#[test]
fn a_recipe_with_an_unknown_key_is_refused() {
    let site = Site::with_records(1);
    site.write("r.toml", "[[step]]\nedit = 'replace'\nfeild = 'title'\nfind = 'a'\nwith = 'b'\n");
    assert_has(&site.refused("recipe apply -c harbor r.toml"), "feild");
}

#[test]
fn an_unchanged_row_leaves_a_correction_alone() {
    let site = Site::new();
    site.write("a.csv", "objectid,title,subject-lcsh,subject\nx1,Telegram,Hotles,Hotles; Cars\n");
    site.ok("import -c harbor a.csv");
    let library = Library::of(site);
    library.cataloger.edit(1, "subject", "Hotels");
    let corrected = library.site.records();
    assert_has(&library.import("a.csv"), "1 unchanged");
    assert_eq!(library.site.records(), corrected);
}

#[test]
fn a_corrected_source_export_changes_nothing() {
    let site = Site::new();
    site.write("a.csv", sheet(3, "image"));
    site.ok("import -c harbor a.csv");
    site.ok("fix -c harbor");
    site.ok("export -c harbor --all --to source -o back.csv");
    assert_has(&site.ok("import -c harbor back.csv"), "no change (3 unchanged)");
}

#[test]
fn our_own_sheet_comes_back_whole_with_a_repeated_heading_numbered() {
    let site = Site::new();
    let values = "<title>Quay</title><isPartOf xmlns='http://purl.org/dc/terms/'>Harbor views</isPartOf>";
    site.write("a.xml", format!("<m><record xmlns='http://purl.org/dc/elements/1.1/'>{values}</record></m>"));
    site.ok("import -c harbor a.xml");
    let ours = site.ok("export -c harbor --all --to csv");
    let (head, rows) = ours.split_once('\n').unwrap();
    let place = rows.split(',').position(|cell| cell == "Harbor views").unwrap();
    let mut headings: Vec<String> = head.split(',').map(String::from).collect();
    headings[place].push('2');
    site.write("back.csv", format!("{}\n{rows}", headings.join(",")));
    assert_has(&site.ok("import -c harbor back.csv"), "no change");
}

#[test]
fn a_whole_harvest_lists_what_has_gone_and_removes_it_in_one_step() {
    let (site, repository) = (Site::with_records(1), MockRepository::start());
    repository.hold(&["title: Mill", "title: Weir"]);
    harvest(&site, &repository, "");
    repository.hold(&["", "title: Weir"]);
    assert!(!harvest(&site, &repository, "").contains("no longer"));
    assert_has(&harvest(&site, &repository, "--full"), "Mill: the repository no longer has it");
    assert_eq!(site.records().len(), 3);
    harvest(&site, &repository, "--full --remove-missing");
    assert_eq!(site.texts("dc:title"), ["Harbor view 1", "Weir"]);
    repository.hold(&["title: Mill", "title: Weir"]);
    harvest(&site, &repository, "");
    assert_eq!(site.records().len(), 3);
}

#[test]
fn a_harvest_is_cancelled_while_its_repository_hangs() {
    let mock = Mock::start(|_| {
        std::thread::sleep(Duration::from_secs(3600));
        String::new()
    });
    let library = Library::with_records(1);
    let mut harvest = library.site.command("", &format!("import -c harbor {}/oai", mock.url)).spawn().unwrap();
    eventually(|| !mock.requests().is_empty());
    library.supervisor.form("/jobs/2/cancel", &[]);
    eventually(|| harvest.try_wait().unwrap().is_some());
    assert_has(&refusal(harvest.wait_with_output().unwrap()), "canceled");
}

#[test]
fn a_new_value_goes_home_in_a_column_that_fits() {
    let site = Site::new();
    site.write("a.csv", "title,subject (lcsh)\nQuay,Harbors\n");
    site.ok("import -c harbor a.csv");
    site.write("r.toml", "[[step]]\nedit = 'add'\nfield = 'subject'\ntext = 'Our waterfront'\n");
    site.ok("recipe apply -c harbor r.toml");
    let home = site.ok("export -c harbor --all --to source");
    assert_has(&home, "Quay,Harbors,Our waterfront");
    assert_eq!(home.matches("lcsh").count(), 1);
}

#[test]
fn a_person_who_takes_back_a_recipes_work_holds_out_against_it() {
    let (site, repository) = (Site::new(), MockRepository::start());
    repository.hold(&[&format!("{} ¶ date: 1912", clean("Hotel", 1))]);
    harvest(&site, &repository, "--approve");
    site.write("r.toml", "[[step]]\nedit = 'replace'\nfind = 'Hotel'\nwith = 'Moscow Hotel'\n");
    site.ok("recipe apply -c harbor --keep-approved --after-harvests r.toml");
    let library = Library::of(site);
    library.cataloger.edit(1, "title", "Hotel");
    assert_has(&harvest(&library.site, &repository, ""), "not approved");
    repository.hold(&[&format!("{} ¶ date: 1913", clean("Hotel", 1))]);
    harvest(&library.site, &repository, "");
    assert_eq!([library.site.texts("dc:title"), library.site.texts("dc:date")], [["Hotel"], ["1913"]]);
}

#[test]
fn an_edited_export_counts_once_until_it_is_undone() {
    let library = Library::with_records(1);
    library.site.write("ours.csv", library.site.ok("export -c harbor --to csv").replace("Harbor view 1", "Pier"));
    library.import("ours.csv");
    library.site.ok("undo -c harbor");
    assert_has(&library.import("ours.csv"), "1 changed");
    library.cataloger.edit(1, "title", "Old pier");
    library.import("ours.csv");
    assert_eq!(library.site.texts("dc:title"), ["Old pier"]);
}

fn mend(site: &Site, step: &str) {
    site.write("r.toml", format!("[[step]]\n{step}\n"));
    site.ok("recipe apply -c harbor --keep-approved r.toml");
}

#[test]
fn a_record_that_returns_to_its_feed_keeps_the_work_that_was_done_on_it() {
    let (site, repository) = (Site::new(), MockRepository::start());
    let record = format!("{} ¶ description: Private", clean("Quay", 1));
    repository.hold(&[&record]);
    harvest(&site, &repository, "--approve");
    mend(&site, "edit = 'remove'\nfield = 'description'");
    for (held, options) in [("deleted", ""), ("", "--full --remove-missing")] {
        repository.hold(&[held]);
        harvest(&site, &repository, options);
        assert!(site.records().is_empty());
        repository.hold(&[&record]);
        harvest(&site, &repository, "");
        let public = site.ok("export -c harbor --to oai_dc");
        assert!(public.contains("Quay") && !public.contains("Private"));
    }
}

#[test]
fn what_a_batch_filled_in_yields_to_the_source_or_is_named() {
    let (site, repository) = (Site::new(), MockRepository::start());
    repository.hold(&["title: Quay"]);
    harvest(&site, &repository, "");
    for (field, text) in [("language", "eng"), ("date", "1950"), ("creator", "Unknown")] {
        mend(&site, &format!("edit = 'add'\nfield = '{field}'\ntext = '{text}'"));
    }
    repository.hold(&["title: Quay ¶ language: fre ¶ date: 1931 ¶ creator: Oak"]);
    assert_has(&harvest(&site, &repository, ""), "“Unknown”, which a batch put there, stays too");
    let record = site.records().concat();
    assert!(
        record.contains(">fre<")
            && record.contains(">1931<")
            && !record.contains(">eng<")
            && !record.contains(">1950<"),
        "{record}"
    );
}

#[test]
fn a_value_that_both_sides_replaced_is_asked_about_however_unlike_they_are() {
    let (site, repository) = (Site::new(), MockRepository::start());
    repository.hold(&["title: Quay ¶ subject: Cars"]);
    harvest(&site, &repository, "");
    let library = Library::of(site);
    library.cataloger.edit(1, "subject", "Motors");
    repository.hold(&["title: Quay ¶ subject: Autos"]);
    assert_has(&harvest(&library.site, &repository, ""), "with a question");
    assert_eq!(library.site.texts("dc:subject"), ["Motors"]);
}

#[test]
fn an_undo_brings_back_nothing_that_the_source_has_dropped_since() {
    let (site, repository) = (Site::new(), MockRepository::start());
    repository.hold(&[&format!("{} ¶ subject: Boats ¶ subject: Rivers", clean("Quay", 1))]);
    harvest(&site, &repository, "--approve");
    mend(&site, "edit = 'remove'\nfield = 'subject'\ntext = 'Boats'");
    repository.hold(&[&format!("{} ¶ subject: Rivers", clean("Quay", 1))]);
    harvest(&site, &repository, "");
    assert_has(&site.said("undo -c harbor --job 2"), "does not come back");
    assert!(!(site.records().concat() + &site.ok("export -c harbor --to oai_dc")).contains("Boats"));
}

fn import_each(site: &Site, sheets: &[&str]) -> String {
    let import = |sheet: &&str| {
        site.write("a.csv", sheet);
        site.said("import -c harbor a.csv")
    };
    sheets.iter().map(import).collect::<Vec<_>>().pop().unwrap()
}

#[test]
fn an_import_that_a_later_one_built_on_is_undone_only_with_it() {
    let site = Site::new();
    let sheets = ["A", "B", "B; C"].map(|subject| format!("Identifier,Title,Subject\nb1,Ferry,{subject}\n"));
    import_each(&site, &sheets.each_ref().map(String::as_str));
    assert_has(&site.said("undo -c harbor --job 2"), "a later import has changed it again");
    assert_eq!(site.texts("dc:subject"), ["B", "C"]);
    site.said("undo -c harbor --job 2 --with-later");
    assert_eq!(site.texts("dc:subject"), ["A"]);
    import_each(&site, &[&sheets[1]]);
    assert_eq!(site.texts("dc:subject"), ["B"]);
}

#[test]
fn a_return_from_the_bin_that_was_undone_happens_again() {
    let (site, repository) = (Site::new(), MockRepository::start());
    for held in ["title: Quay ¶ subject: Old", "deleted", "title: Quay ¶ subject: New"] {
        repository.hold(&[held]);
        harvest(&site, &repository, "");
    }
    site.said("undo -c harbor");
    harvest(&site, &repository, "--full");
    assert_eq!(site.texts("dc:subject"), ["New"]);
}

#[test]
fn a_doubtful_row_is_doubtful_again_after_its_undo() {
    let site = Site::new();
    let second = "Identifier,Title,Creator,Date\nz1,Bridge,Zed,1950\n";
    import_each(&site, &["Identifier,Title,Creator,Date\nz1,Ferry,Al,1900\n", second]);
    site.said("undo -c harbor");
    assert_has(&import_each(&site, &[second]), "seems to be another item");
}

#[test]
fn a_blank_cell_clears_and_a_column_that_is_left_out_does_not() {
    let site = Site::new();
    let first = "Identifier,Title,subject (lcsh),subject,latitude,longitude\nb1,Ferry,Boxing,one,46.7,-117.1\n";
    for subject in ["one", "two", "three"] {
        let later = format!("Identifier,Title,subject,latitude,longitude\nb1,Ferry,{subject},,\n");
        import_each(&site, &if subject == "one" { vec![first, &later] } else { vec![later.as_str()] });
        assert_has(&site.ok("export -c harbor --all --to csv"), &format!(",Boxing; {subject},"));
        assert!(!site.records().concat().contains("46.7"));
    }
}

#[test]
fn values_go_home_in_their_order_and_come_back_once() {
    let site = Site::new();
    import_each(&site, &["Identifier,Title,subject,latitude,longitude\nb1,Ferry,one; two; dogma,46.7,-117.1\n"]);
    mend(&site, "edit = 'remove'\nfield = 'subject'");
    mend(&site, "edit = 'add'\nfield = 'subject'\ntext = 'Zebras; Cats'");
    mend(&site, "edit = 'add'\nfield = 'spatial'\ntext = '47.1, -118.2'");
    let sheet = site.ok("export -c harbor --all --to source");
    assert_has(&sheet, "Zebras; Cats");
    import_each(&site, &[&sheet]);
    assert_eq!(site.records().concat().matches("47.1").count(), 1, "{sheet}");
}

#[test]
fn a_batch_that_was_stopped_goes_on_with_the_rest() {
    let site = Site::new();
    import_each(&site, &["Identifier,Title\nb1,Ferry\n"]);
    let step = "edit = 'template'\nhow = 'set'\nfield = 'title'\ntext = 'Q: {Title}'";
    mend(&site, step);
    site.query("UPDATE jobs SET state = 'interrupted' WHERE kind = 'batch' RETURNING state");
    import_each(&site, &["Identifier,Title\nb2,Tug\n"]);
    mend(&site, step);
    assert_eq!(site.texts("dc:title"), ["Q: Ferry", "Q: Tug"]);
}
