//! Searching, sorting, and taking several collections out in one file.

use crate::support::*;

fn library(sheet: &str) -> Library {
    let site = Site::new();
    site.write("in.csv", sheet);
    site.ok("import --collection harbor in.csv");
    Library::of(site)
}

#[test]
fn a_list_a_batch_and_an_export_agree_on_what_a_search_finds() {
    let library = library(
        "Title,Date,Identifier,Subject\nMain Street,1905/1921,Box 12 Folder 3,Cafés\n\
        The street by the main mill,1912,Box 3 Folder 12,Cafe\u{301}s\nMill,\"[1901,1920]\",MS-7,Cafes\n",
    );
    for (filter, expected) in [
        ("q=main+street", 2),
        ("q=%22main+street%22", 1),
        ("q=Box+12+Folder+3", 1),
        ("q=1912", 2),
        ("q=1920", 2),
        ("q=1902", 0),
        ("q=%221912%22", 1),
        ("is.subject=Caf%C3%A9s", 2),
        ("matches.subject=%C3%A9", 2),
    ] {
        assert_eq!(library.total(filter), expected, "{filter}");
        let exported = library.site.ok(&format!("export --collection harbor --to oai_dc --all --filter {filter}"));
        assert_eq!(between(&exported, "<dc:title>", "<").len() as i64, expected, "{filter}");
    }
    library.supervisor.batch("q=%22main+street%22", &[("do", "add"), ("field", "subject"), ("text", "Roads")]);
    assert_eq!(library.total("is.subject=Roads"), 1);
    assert_has(&library.supervisor.page("/collections/harbor?facet=subject"), "Cafés");
    assert!(!library.supervisor.page("/collections/harbor?facet=subject").contains('\u{301}'));
}

#[test]
fn a_phrase_in_what_is_published_is_looked_for_there() {
    let library = Library::with_drafts(1);
    library.approve(1);
    library.cataloger.edit(1, "title", "View of the harbor");
    assert_eq!((library.total("q=%22harbor+view%22"), library.total("q=%22harbor+view%22&in=published")), (0, 1));
}

#[test]
fn several_collections_leave_each_by_its_own_profile_and_with_distinct_identifiers() {
    let library = Library::with_drafts(2);
    library.approve(1);
    let site = &library.site;
    site.write(
        "one.xml",
        site.ok("export --collection harbor --to oai_dc --all").replace("oai:cardwright.invalid:", "oai:elsewhere:x"),
    );
    site.ok("import --collection copy --profile pa-digital-1.2 one.xml");
    site.ok("import --collection twin --profile pa-digital-1.2 one.xml");
    library.supervisor.open_form("/collections/twin/fields", "order.title").without("harvested.date").send();

    let all = site.ok("export --every-collection --to oai_qdc --all");
    assert_valid("oai_qdc", &all);
    assert_eq!(between(&all, "<setSpec>", "<"), ["copy", "copy", "harbor", "harbor", "twin", "twin"]);
    assert_eq!(std::collections::BTreeSet::from_iter(between(&all, "<identifier>", "<")).len(), 6);
    assert_eq!(between(&all, "<dc:date>", "<").len(), 4);
    let approved = library.cataloger.page("/export/download?collection=harbor&collection=copy&format=oai_dc");
    assert_eq!(between(&approved, "<dc:title>", "<"), ["Harbor view 1"]);
    assert_has(&site.refused("export -c harbor -c copy --to csv"), "oai_dc or oai_qdc");

    site.add_user("outsider", "--role cataloger --collection copy");
    let outsider = site.sign_in_as(&library.server, "outsider");
    assert_eq!(outsider.get("/export/download?collection=harbor").status, 403);
    assert_eq!(
        between(&outsider.page("/export/download?every-collection=1&all=1"), "<setSpec>", "<"),
        ["copy", "copy"]
    );
}
