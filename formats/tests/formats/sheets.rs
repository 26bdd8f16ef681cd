use cardwright_core::profile::built_in;
use cardwright_core::rules::example_record;
use cardwright_formats::Item;
use cardwright_formats::sheet::updated;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::{incoming, items, read, refusal, shown, utf16, zipped};

const CLEAN: &str = "Title,Creator,Date\nMill,\"Roe, Ann, née Lee\",1912\n\"Two\nlines\",,1913\n";

#[test]
fn a_sheet_reads_the_same_however_it_was_saved() {
    let expected = ["title: Mill ¶ creator: Roe, Ann, née Lee ¶ date: 1912", "title: Two\nlines ¶ date: 1913"];
    let separated = |by: &str| CLEAN.replace(", ", "§").replace(',', by).replace('§', ", ").into_bytes();
    let encoded = |byte: u8| CLEAN.chars().map(|c| if c == 'é' { byte } else { c as u8 }).collect();
    for (name, bytes) in [
        ("clean", CLEAN.into()),
        ("byte-order mark", format!("\u{feff}{CLEAN}").into_bytes()),
        ("UTF-16", utf16(&format!("\u{feff}{CLEAN}"))),
        ("UTF-16 unmarked", utf16(CLEAN)),
        ("Windows-1252", encoded(0xE9)),
        ("Mac Roman", encoded(0x8E)),
        ("CR", CLEAN.replace('\n', "\r").into_bytes()),
        ("CRLF", CLEAN.replace('\n', "\r\n").into_bytes()),
        ("semicolons", separated(";")),
        ("tabs", separated("\t")),
        ("title line and empty rows", format!("Harbor photographs, 2019,\n\n{CLEAN},,\n\n").into_bytes()),
        ("letter case", CLEAN.replace("Title,Creator", " TITLE ,creator").into_bytes()),
        (
            "zipped",
            zipped(&[
                ("__MACOSX/._a.csv", b"\0"),
                ("README.txt", b"Read me."),
                ("a.jpg", b"\0"),
                ("a.csv", CLEAN.as_bytes()),
            ]),
        ),
    ] {
        assert_eq!(read(bytes), expected, "{name}");
    }
}

#[test]
fn cells_are_split_only_where_they_hold_lists() {
    for (sheet, expected) in [
        (
            "Title\tDate\n\"I\" Tank\t1939\n\"Open\t1940\nShut\"\t1941\n",
            &["title: \"I\" Tank ¶ date: 1939", "title: \"Open ¶ date: 1940", "title: Shut\" ¶ date: 1941"][..],
        ),
        ("Title\tDate\n\"Open\t1940\nShut\"\t1941\n", &["title: \"Open ¶ date: 1940", "title: Shut\" ¶ date: 1941"]),
        ("Title\tDate\n\"Hello\"\t1940\n", &["title: \"Hello\" ¶ date: 1940"]),
        ("Title\tDate\n\"\"\"I\"\" Tank\"\t1940\n", &["title: \"I\" Tank ¶ date: 1940"]),
        ("Title,Creator\nA; b: c | d,\"Okafor, A\"\n", &["title: A; b: c | d ¶ creator: Okafor, A"]),
        ("Creator\nPe&ntilde;a\n", &["creator: Pe&ntilde;a"]),
        ("Subject,dc.title[en]\n\"a;\nb\",c||d\n", &["subject: a ¶ subject: b ¶ title: c ¶ title: d"]),
        ("Subject,Title,Subject,Box\na,,b,3\n", &["subject: a ¶ subject: b ¶ local:Box: 3"]),
        ("title,longitude,latitude\nA,-117.0,46.7\n", &["title: A ¶ spatial: 46.7, -117.0"]),
        (
            "Title,OCLC number,Date created,Date modified\nA,,2010-01-01,\n",
            &["title: A ¶ local:CONTENTdm date created: 2010-01-01"],
        ),
    ] {
        assert_eq!(read(sheet), expected, "{sheet}");
    }
}

#[test]
fn workbook_cells_read_as_they_were_typed() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Fill in the next sheet").unwrap();
    let sheet = workbook.add_worksheet();
    sheet
        .write(0, 0, "Harbor photographs")
        .unwrap()
        .write_row(2, 0, ["Date", "Date Issued", "Identifier", "Title"])
        .unwrap();
    sheet
        .write_with_format(3, 0, ExcelDateTime::from_ymd(1985, 1, 1).unwrap(), &Format::new().set_num_format("m/d/yy"))
        .unwrap();
    sheet.write(3, 1, 1985).unwrap().write(3, 2, 201404000165_i64).unwrap().write(3, 3, 0.1 + 0.2).unwrap();
    assert_eq!(
        read(workbook.save_to_buffer().unwrap()),
        ["date: 1985-01-01 ¶ issued: 1985 ¶ identifier: 201404000165 ¶ title: 0.3"]
    );
}

#[test]
fn unreadable_rows_are_named_as_a_spreadsheet_numbers_them() {
    let items = items(b"Title,Date\n\"a\nb\",1\n\nc,2,3\n\"d\" e,4\nf,5", &built_in("orbis-2.1").unwrap()).unwrap();
    let faults: Vec<String> = items
        .iter()
        .filter_map(|item| if let Item::Unreadable(at, cause) = item { Some(format!("{at} {cause}")) } else { None })
        .collect();
    assert!(
        faults[0].starts_with(", row 4 it has 3 cells") && faults[1].starts_with(", row 5 a cell has text after"),
        "{faults:?}"
    );
    assert_eq!(items.iter().filter(|item| matches!(item, Item::Record(_))).count(), 2);
}

#[test]
fn refusals_name_the_cause_and_the_place() {
    let mixed = ["Title\nété\nété\n".as_bytes(), b"n\xE9e\n"].concat();
    for (bytes, expected) in [
        (b"Title,Date\na,1\nb,\"2\nc,3\n".to_vec(), "row 3: a quotation mark opens"),
        (b"Mill,1912\nFerry,1913\n".to_vec(), "no row names a column"),
        (mixed, "line 4: the file is UTF-8, but"),
        (
            format!("Title\n{}\n", "x".repeat(1_100_000)).into_bytes(),
            "row 2: a value of Title is over the limit of 1 MB",
        ),
        (format!("Subject\n{}\n", "x;".repeat(10_500)).into_bytes(), "10,000 values"),
        (Vec::new(), "empty"),
        (b"\xD0\xCF\x11\xE0".to_vec(), "Save it as"),
    ] {
        let said = refusal(bytes);
        assert!(said.contains(expected), "{said}");
    }
}

#[test]
fn updating_clears_blank_cells_and_leaves_absent_columns() {
    let profile = built_in("orbis-2.1").unwrap();
    let mut current = example_record("title: Mill ¶ subject: Mills ¶ date: 1912 ¶ created: 1911 ¶ type: Image");
    current.values[1].uri = Some("https://example.org/mills".into());
    let row = incoming(b"Subject,Date\nMills; Dams,\n", &profile).remove(0);
    let after = updated(&current, &row.record, &row.layout.unwrap(), &profile);
    assert_eq!(shown(&after), "title: Mill ¶ subject: Mills ¶ subject: Dams ¶ created: 1911 ¶ type: Image");
    assert_eq!(after.values[1].uri, current.values[1].uri);
}

#[test]
fn a_row_that_repeats_an_identifier_does_not_change_its_own_record() {
    let profile = built_in("orbis-2.1").unwrap();
    let row = incoming(b"Identifier,Identifier,Identifier\na,b,a\n", &profile).remove(0);
    assert_eq!(updated(&row.record, &row.record, &row.layout.unwrap(), &profile), row.record);
}
