//! Which record a row is, and where its values go.

use crate::support::*;

const FIRST_PAGE: &str = "SELECT title FROM records r JOIN revisions v ON v.id = revision_id WHERE parent_id \
    ORDER BY standing ->> '$.page_of[1]', r.id";

fn import(site: &Site, name: &str, sheet: &str, options: &str) -> String {
    site.write(name, sheet);
    let output = site.run(&format!("import --collection harbor {options} {name}"));
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success(), "{said}");
    said
}

fn titles(site: &Site) -> Vec<String> {
    site.records().iter().flat_map(|record| between(record, "<dc:title>", "<")).map(String::from).collect()
}

#[test]
fn a_shared_identifier_never_replaces_a_record() {
    let site = Site::new();
    for _ in 0..2 {
        import(&site, "one.csv", "Title,Identifier\nDock,Box 1\nPier,Box 1\nFerry,Box 2\n", "");
        import(&site, "two.csv", "Title,Identifier\nSawmill,Box 1\nCannery,Box 2\n", "");
        assert_eq!(titles(&site), ["Dock", "Pier", "Ferry", "Sawmill", "Cannery"]);
    }
}

#[test]
fn a_unique_identifier_finds_its_record_in_a_corrected_file() {
    let site = Site::new();
    import(&site, "one.csv", "Title,Identifier,Date\nDock at dawn,ph-1,1912\nPier,ph-2,1913\nTug,ph-3,\n", "");
    import(&site, "one.csv", "Title,Identifier,Date\nTug,ph-3,\nPier,ph-2,1913\nDock at dusk,ph-1,1912\n", "");
    assert_eq!(titles(&site), ["Dock at dusk", "Pier", "Tug"]);
}

#[test]
fn matching_a_column_differently_moves_its_values() {
    let (site, sheet) = (Site::new(), "Title,Identifier,Location\nDock,ph-1,Back room\n");
    assert_has(&import(&site, "one.csv", sheet, "--save-matching saved"), "Location");
    assert!(!site.records()[0].contains("Back room"));
    let saved = std::fs::read_to_string(site.path("saved")).unwrap();
    assert_has(&saved, "local:Location");
    site.write("saved", saved.replace("local:Location", "dcterms:spatial"));
    import(&site, "one.csv", sheet, "--matching saved");
    assert_has(&site.records()[0], "<dcterms:spatial>Back room");
    assert_eq!(site.ok("export --collection harbor --all --to csv").matches("Back room").count(), 1);
}

#[test]
fn a_second_sheet_adds_fills_or_replaces() {
    for (merge, expected) in [("add", "Boats Nets Tugs"), ("fill", "Boats Tugs"), ("replace", "Nets Tugs")] {
        let site = Site::new();
        import(&site, "one.csv", "Title,Identifier,Subject\nDock,ph-1,Boats\nPier,ph-2,\n", "");
        let more = "Identifier,Subject\nph-1,Nets\nph-2,Tugs\nph-9,Gulls\n";
        assert_has(&import(&site, "more.csv", more, &format!("--key Identifier --merge {merge}")), "ph-9");
        assert_eq!(between(&site.records().concat(), "<dc:subject>", "<").join(" "), expected);
        assert_eq!(titles(&site), ["Dock", "Pier"]);
    }
}

#[test]
fn a_row_number_and_a_title_do_not_make_two_items_one() {
    let (site, head) = (Site::new(), "id,title,field_description,field_edtf_date_created\n");
    import(&site, "one.csv", &format!("{head}1,Untitled,A barn,1901\n"), "");
    import(&site, "two.csv", &format!("{head}1,Untitled,A ship,1955\n"), "");
    assert_eq!(between(&site.records().concat(), "<dc:description>", "<"), ["A barn", "A ship"]);
}

#[test]
fn what_its_own_system_keeps_private_is_withheld() {
    let site = Site::new();
    let lines: Vec<String> =
        sheet(2, "Image").lines().zip(["published", "1", "0"]).map(|(line, cell)| format!("{line},{cell}\n")).collect();
    assert_has(&import(&site, "one.csv", &lines.concat(), "--approve"), "withheld");
    assert_eq!(between(&site.ok("export --collection harbor --to oai_dc"), "<dc:title>", "<"), ["Harbor view 1"]);
}

#[test]
fn a_shared_number_finding_aid_or_box_does_not_make_two_items_one() {
    for (head, first, second) in [
        ("Identifier,Title,URL", "ms-1,Diary,https://example.org/aid", "ms-2,Portrait,https://example.org/aid"),
        ("Identifier,Title,URL", "ms-1,Letter,https://example.org/aid", "ms-2,Letter to Ann,https://example.org/aid"),
        ("URL,Title,Date,Creator", "https://example.org/aid,Diary,1901,Elm", "https://example.org/aid,Map,1955,Oak"),
        ("id,Title,Date", "1,Kiln from the east,1921", "1,Kiln from the west,1921"),
        ("id,Title,file", "1,Report,may.pdf", "1,Report,june.pdf"),
        ("legacyId,identifier,title,eventActors,eventDates", "2,1,Letters,Ann Oak,1920", "2,1,Letters,Bo Elm,1950"),
        ("Identifier,Title,Date", "Box 1,Class photograph,1920", "Box 1,Class photograph,1934"),
    ] {
        let site = Site::new();
        import(&site, "one.csv", &format!("{head}\n{first}\n"), "");
        assert_has(&import(&site, "two.csv", &format!("{head}\n{second}\n"), ""), "seems to be another item");
        import(&site, "two.csv", &format!("{head}\n{second}\n"), "");
        assert_eq!(titles(&site).len(), 2);
    }
}

#[test]
fn a_title_in_a_shared_box_is_one_item_only_in_a_file_that_is_otherwise_the_same() {
    let sheet = |year: u32, others: [&str; 2]| {
        format!("Identifier,Title,Date\nBox 1,Class photograph,{year}\nBox 1,{},\nBox 1,{},\n", others[0], others[1])
    };
    let years = |site: &Site| between(&site.records().concat(), "<dc:date>", "<").join(" ");
    let site = Site::new();
    import(&site, "one.csv", &sheet(1920, ["Gym", "Hall"]), "");
    assert_has(&import(&site, "two.csv", &sheet(1934, ["Lab", "Yard"]), ""), "seems to be another item");
    import(&site, "two.csv", &sheet(1934, ["Lab", "Yard"]), "");
    assert_eq!(years(&site), "1920 1934");
    import(&site, "one.csv", &sheet(1921, ["Gym", "Hall"]), "");
    assert_eq!(years(&site), "1921 1934");
}

#[test]
fn a_corrected_row_finds_its_record() {
    for (head, first, second) in [
        ("id,Title,Creator,Date", "1,Quey,Ann Oak,1921", "1,Quay,Ann Oak,1921"),
        ("id,Title,Creator,Date", "1,Quay,Ann Oak,May 1921", "1,Quay,\"Oak, Ann\",1921-05"),
        ("id,Title,Creator,Date", "1,Quay,Oak,1921", "2,Quay,Oak,1921"),
        ("id,Title,Creator,Date", "urn:x:1,Quay,Oak,1921", "urn:x:1,Quay,Elm,1950"),
        ("Title,Date,URL", "Quay,1921,http://example.org/2", "Quay,1922,https://example.org/2"),
        (
            "Title,Date,URL",
            "Quey,1921,http://example.org/cdm/ref/collection/p1/id/2",
            "Quay,1921,https://example.org/digital/collection/p1/id/2",
        ),
    ] {
        let site = Site::new();
        import(&site, "one.csv", &format!("{head}\n{first}\n"), "");
        assert_has(&import(&site, "one.csv", &format!("{head}\n{second}\n"), ""), "1 changed");
        assert_eq!(titles(&site), ["Quay"], "{second}");
    }
}

#[test]
fn rows_that_were_renumbered_do_not_vouch_for_the_numbers() {
    let sheet = |titles: &[&str]| -> String {
        let rows = titles.iter().zip(1..).map(|(title, number)| format!("{number},{title},Oak,1921\n"));
        ["id,Title,Creator,Date\n".to_owned()].into_iter().chain(rows).collect()
    };
    let site = Site::new();
    import(&site, "one.csv", &sheet(&["Kiln", "Quay", "Weir"]), "");
    import(&site, "one.csv", &sheet(&["Barn", "Weir", "Quay"]), "");
    assert_eq!(titles(&site), ["Kiln", "Quay", "Weir", "Barn"]);
}

#[test]
fn edits_made_here_do_not_make_a_record_a_stranger_to_its_file() {
    let (site, xml) = (Site::new(), "<m><record id='1'><title>Quay</title><date>1921</date></record></m>");
    import(&site, "one.xml", xml, "");
    let ours = site.ok("export --collection harbor --all --to csv");
    import(&site, "ours.csv", &ours.replace("Quay", "Wharf").replace("1921,", "1935,"), "");
    import(&site, "one.xml", xml, "");
    assert_eq!(titles(&site), ["Wharf"]);
}

#[test]
fn what_may_be_a_correction_or_another_item_is_listed_either_way() {
    for (head, first, second, said) in [
        ("Title,URL", "To Bo,https://example.org/a", "To Cy,https://example.org/a", "title “To Bo” became “To Cy”"),
        ("id,Title,Date", "1,Quay,1921", "1,Quay,1935", "year “1921” became “1935”"),
        ("id,Title,Creator", "1,Quay,Oak", "1,Quay,Elm", "creator “Oak” became “Elm”"),
        ("id,Title,Date", "1,Kiln,1920\n2,Quay,1921", "1,Ship,1950\n2,Quay,1935", "“Quay” has the same row number"),
        ("Title,Date", "Kiln,1921\nQuay,1922", "Kiln,1921\nQuay,1932", "Quay: a row has this title"),
    ] {
        let site = Site::new();
        import(&site, "one.csv", &format!("{head}\n{first}\n"), "");
        assert_has(&import(&site, "one.csv", &format!("{head}\n{second}\n"), ""), said);
        assert!(!import(&site, "one.csv", &format!("{head}\n{second}\n"), "").contains(said));
    }
}

#[test]
fn a_blank_that_means_private_withholds_its_record_and_goes_home_blank() {
    let (site, sheet) = (Site::new(), "o:id,o:is_public,dcterms:title:literal\n5,1,Kiln\n6,,Quay\n");
    let said = import(&site, "one.csv", sheet, "");
    assert!(said.contains("Quay: its o:is_public") && !said.contains("Kiln: its"), "{said}");
    assert_eq!(site.ok("export --collection harbor --all --to source"), sheet);
}

#[test]
fn a_page_that_is_put_first_replaces_none() {
    let object = |pages: &[(&str, u32)]| {
        let page = |(title, pointer): &(&str, u32)| {
            format!("<page><pagetitle>{title}</pagetitle><pageptr>{pointer}</pageptr></page>")
        };
        let pages: String = pages.iter().map(page).collect();
        format!(
            "<m><record><title>Card</title><viewerURL>https://example.org/1</viewerURL><structure>{pages}</structure></record></m>"
        )
    };
    // Pages as they are filed now, and as an earlier release filed them.
    for is_filed_by_place in [false, true] {
        let site = Site::new();
        import(&site, "one.xml", &object(&[("Front", 1)]), "");
        if is_filed_by_place {
            site.query(
                "UPDATE records SET source_key = replace(source_key, '#pointer-', '#page-') RETURNING source_key",
            );
            assert_has(&import(&site, "one.xml", &object(&[("Front", 1)]), ""), "2 unchanged");
        }
        import(&site, "one.xml", &object(&[("Envelope", 7), ("Front", 1)]), "");
        assert_eq!(titles(&site), ["Card", "Front", "Envelope"]);
        assert_eq!(site.query(FIRST_PAGE), "Envelope");
    }
}

#[test]
fn pages_stand_in_the_order_that_their_system_gives() {
    let (site, head) = (Site::new(), "id,parent_id,field_weight,field_model,title");
    import(&site, "one.csv", &format!("{head}\n1,,,Paged Content,Book\n2,1,2,Page,Back\n3,1,1,Page,Front\n"), "");
    assert_eq!(site.query(FIRST_PAGE), "Front");
    import(&site, "one.csv", &format!("{head}\n1,,,Paged Content,Book\n2,1,1,Page,Back\n3,1,2,Page,Front\n"), "");
    assert_eq!(site.query(FIRST_PAGE), "Back");
}
