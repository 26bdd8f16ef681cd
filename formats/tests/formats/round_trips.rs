use std::sync::Arc;

use cardwright_core::merge::differences;
use cardwright_core::profile::built_in;
use cardwright_core::view::split_lists;
use cardwright_core::{Key, Profile, Record, Term, Value};
use cardwright_formats::sheet::updated;
use cardwright_formats::write::{Format, Outgoing, WriteOptions, Writer};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{incoming, items};

fn written(records: &[Record], format: Format, profile: &Arc<Profile>, zip: bool) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(
        &mut bytes,
        format,
        profile,
        WriteOptions { zip, now: "2026-01-01T00:00:00Z".into(), ..Default::default() },
    )
    .unwrap();
    for (record, number) in records.iter().zip(1..) {
        writer
            .write(&Outgoing { id: &format!("oai:x:{number}"), datestamp: "", record, parent: None, structure: None })
            .unwrap();
    }
    writer.finish().unwrap();
    bytes
}

fn records(keys: Vec<Key>) -> impl Strategy<Value = Vec<Record>> {
    let pieces = [
        "=",
        "+",
        "-",
        "@",
        "'",
        "\"",
        ",",
        ";",
        "||",
        "\n",
        "\t",
        " ",
        "<b>",
        "&",
        "&amp",
        "é",
        "語",
        "a",
        "1985",
        "http://example.org/1",
        "]]>",
    ];
    let text = prop::collection::vec(prop::sample::select(pieces.to_vec()), 1..5).prop_map(|pieces| pieces.concat());
    let value = (prop::sample::select(keys), text).prop_map(|(key, text)| Value::new(key, text));
    prop::collection::vec(prop::collection::vec(value, 1..8).prop_map(Record::new), 1..4)
}

fn terms() -> Vec<Key> {
    [
        Term::Title,
        Term::Subject,
        Term::Description,
        Term::Identifier,
        Term::Type,
        Term::Created,
        Term::Spatial,
        Term::Rights,
    ]
    .map(Key::Term)
    .to_vec()
}

fn by_key(record: &Record) -> Vec<(Key, String)> {
    let mut pairs: Vec<_> = record.values.iter().map(|value| (value.key.clone(), value.text.clone())).collect();
    pairs.sort();
    pairs
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1997), failure_persistence: None, ..Config::default() })]

    #[test]
    fn qualified_xml_comes_back_whole(records in records(terms()), zip: bool) {
        let profile = built_in("orbis-2.1").unwrap();
        let back = incoming(&written(&records, Format::OaiQdc, &profile, zip), &profile);
        prop_assert_eq!(back[0].id.as_deref(), Some("oai:x:1"));
        let expected: Vec<Record> = records.into_iter().map(|record| split_lists(record, &profile)).collect();
        prop_assert_eq!(back.into_iter().map(|incoming| incoming.record).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn sheets_come_back_whole_and_change_nothing(
        records in records([terms(), ["Box", "Title", "=x"].map(|name| Key::Local(name.into())).to_vec()].concat()),
        id in prop::sample::select(vec!["orbis-2.1", "pa-digital-1.2", "contentdm-archival"]),
    ) {
        let profile = built_in(id).unwrap();
        for format in [Format::Csv, Format::Xlsx] {
            let back = incoming(&written(&records, format, &profile, false), &profile);
            prop_assert_eq!(back.len(), records.len());
            for (row, record) in back.iter().zip(&records) {
                prop_assert_eq!(by_key(&row.record), by_key(&split_lists(record.clone(), &profile)), "{:?}", format);
                prop_assert_eq!(&updated(record, &row.record, row.layout.as_ref().unwrap(), &profile), record);
            }
        }
    }

    #[test]
    fn damaged_files_never_panic(
        records in records(terms()),
        format in prop::sample::select(vec![Format::OaiDc, Format::Csv, Format::Contentdm]),
        at: usize,
        byte: u8,
    ) {
        let profile = built_in("orbis-2.1").unwrap();
        let mut bytes = written(&records, format, &profile, false);
        let at = at % bytes.len();
        bytes[at] = byte;
        for bytes in [&bytes[..], &bytes[..at]] {
            prop_assert!(items(bytes, &profile).map_or_else(|error| error.file == "input", |items| !items.is_empty()));
        }
    }
}

#[test]
fn sheets_carry_authorities_long_text_and_no_formulas() {
    let profile = built_in("orbis-2.1").unwrap();
    let mut record = Record::of(&[
        (Term::Title, "=1+1"),
        (Term::Subject, "Mills"),
        (Term::Description, &"né \n".repeat(32_000)[..159_998]),
    ]);
    record.values[1] = Value {
        vocabulary: Some("lcsh".into()),
        uri: Some("https://example.org/1".into()),
        ..record.values[1].clone()
    };
    record.not_applicable.push("creator".into());
    let records = [record];
    for format in [Format::Csv, Format::Xlsx] {
        assert_eq!(
            differences(
                &incoming(&written(&records, format, &profile, false), &profile)[0].record,
                &records[0],
                &profile
            ),
            []
        );
    }
    let tabs = written(&records, Format::Contentdm, &profile, false);
    assert!(String::from_utf8_lossy(&tabs).lines().nth(1).unwrap().starts_with("=1+1\t"));
    let row = incoming(&tabs, &profile).remove(0);
    assert_eq!(updated(&records[0], &row.record, &row.layout.unwrap(), &profile), records[0]);
}
