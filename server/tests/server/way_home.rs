//! Sheets go back as they came, with the corrections in them.

use crate::support::*;

const HEADINGS: [&str; 7] = ["Identifier", "Title", "Subject", "Subject-TGM", "Date", "Shelf", "Description"];
const PIECES: [&str; 14] = ["Boats", "Nets", " ", "; ", ";", ",", "\"", "\n", "=1", "é", "1912", "007", "  Tugs", ""];

fn generated(seed: u64) -> Vec<Vec<String>> {
    let mut state = seed;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % limit
    };
    let mut rows = vec![HEADINGS.map(String::from).to_vec()];
    for number in 0..40 {
        let cells = (2..HEADINGS.len()).map(|_| (0..below(5)).map(|_| PIECES[below(PIECES.len())]).collect());
        rows.push([format!("ph-{number}"), format!("View {number}")].into_iter().chain(cells).collect());
    }
    rows
}

fn exported(site: &Site, options: &str) -> Vec<Vec<String>> {
    let sheet = site.ok(&format!("export --collection harbor --all {options}"));
    let rows = csv::ReaderBuilder::new().has_headers(false).from_reader(sheet.as_bytes()).into_deserialize();
    rows.map(Result::unwrap).collect()
}

#[test]
fn a_generated_sheet_comes_back_and_only_its_edited_cells_differ() {
    for seed in 1..=4 {
        let (site, rows) = (Site::new(), generated(seed));
        let mut sheet = csv::Writer::from_path(site.path("sheet.csv")).unwrap();
        rows.iter().for_each(|row| sheet.write_record(row).unwrap());
        sheet.flush().unwrap();
        site.ok("import --collection harbor sheet.csv");
        assert_eq!(exported(&site, "--to source"), rows, "seed {seed}");
        assert_eq!(exported(&site, "--to source --changed"), rows[..1], "seed {seed}");

        site.write("recipe.toml", "[[step]]\nedit = 'replace'\nfind = 'Nets'\nwith = 'Seines'");
        site.ok("recipe apply --collection harbor recipe.toml");
        let words = |cell: &str| cell.replace([';', ' ', '\n'], "");
        for (old, new) in rows.iter().flatten().zip(exported(&site, "--to source").iter().flatten()) {
            if old.contains("Nets") {
                assert_eq!(words(new), words(&old.replace("Nets", "Seines")), "seed {seed}");
            } else {
                assert_eq!(new, old, "seed {seed}");
            }
        }
        let edited = rows.iter().filter(|row| row.concat().contains("Nets")).count();
        assert_eq!(exported(&site, "--to source --changed").len(), edited + 1, "seed {seed}");
    }
}

#[test]
fn a_new_field_gets_a_column_at_the_end() {
    let site = Site::new();
    site.write("sheet.csv", "Shelf,Title\nA3,Dock\n");
    site.ok("import --collection harbor sheet.csv");
    site.write("recipe.toml", "[[step]]\nedit = 'add'\nfield = 'type'\ntext = 'Image'");
    site.ok("recipe apply --collection harbor recipe.toml");
    assert_eq!(exported(&site, "--to source"), [["Shelf", "Title", "Type"], ["A3", "Dock", "Image"]]);
}

#[test]
fn each_systems_sheet_is_read_back_as_it_was_written() {
    let site = Site::new();
    site.write("sheet.csv", "Identifier,Title,Subject\nph-1,\"Dock, at dawn\",Boats; Nets\n");
    site.ok("import --collection harbor sheet.csv");
    for system in ["omeka-s", "dspace", "workbench", "collectionbuilder"] {
        site.ok(&format!("export --collection harbor --all --to {system} -o out.csv"));
        let xml = site.ok("convert --profile orbis-2.1 --to oai_dc out.csv");
        assert_eq!(between(&xml, "<dc:title>", "<"), ["Dock, at dawn"], "{system}");
        assert_eq!(between(&xml, "<dc:subject>", "<"), ["Boats", "Nets"], "{system}");
    }
}

#[test]
fn catcher_is_keyed_by_the_number_in_the_records_link() {
    let site = Site::new();
    site.write(
        "sheet.csv",
        "Title,Identifier,Medium\nDock,https://example.org/digital/collection/harbor/id/17,Glass\n",
    );
    site.ok("import --collection harbor sheet.csv");
    let rows = exported(&site, "--to catcher");
    assert_eq!(rows, [["dmrecord", "title"], ["17", "Dock"]], "neither its own link nor a medium overwrites a field");
}
