//! Each transformation that a guideline lists, on that guideline's own example values.

use cardwright_core::hub::{Fate, Target, marc, transform};
use cardwright_core::outbound::Dialect;
use cardwright_core::profile::{FieldChange, Tailoring, built_in};
use cardwright_core::rules::example_record as record;
use cardwright_core::{Circumstances, Profile, Record, check, xml};

fn sent(record: &Record, profile: &Profile, target: Target) -> String {
    let outputs = transform(record, profile, target).into_iter().flat_map(|outcome| outcome.outputs);
    let shown = outputs.map(|output| {
        let details: String = output.details.iter().map(|(name, text)| format!(" [{name} {text}]")).collect();
        format!("{}={}{details}", output.property.trim_start_matches("sourceResource"), output.text)
    });
    shown.collect::<Vec<_>>().join(" | ")
}

fn table(profile: &Profile, target: Target, cases: &[(&str, &str)]) {
    for (values, expected) in cases {
        assert_eq!(sent(&record(values), profile, target), *expected, "{values}");
    }
}

fn tailored(id: &str, changes: &[(&str, FieldChange)], rest: Tailoring) -> Profile {
    let changes = changes.iter().map(|(field, change)| (field.to_string(), change.clone())).collect();
    built_in(id).unwrap().tailored(&Tailoring { changes, ..rest }, &|_| Vec::new())
}

fn common(values: &[&str]) -> FieldChange {
    FieldChange { common: values.iter().map(|text| text.to_string()).collect(), ..Default::default() }
}

#[test]
fn orbis_to_primo() {
    table(
        &built_in("orbis-2.1").unwrap(),
        Target::Primo,
        &[
            (
                "creator: Aggens, Steffen Heinrich, 1834-1888.",
                "dc:creator=Aggens, Steffen Heinrich, 1834-1888 | dc:creator.undated=Aggens, Steffen Heinrich",
            ),
            (
                "contributor: <b>Callaway Family</b>,; Unknown",
                "dc:contributor=Callaway Family | dc:contributor.undated=Callaway Family",
            ),
            ("date: 1997-07 ¶ date: 2016", "dc:date=1997-07 | dc:date.start=19970701 | dc:date.end=19970731"),
            ("date: 19970716", "dc:date=19970716 | dc:date.start=19970716 | dc:date.end=19970716"),
            ("date: 1900-1920", "dc:date=1900/1920 | dc:date.start=19000101 | dc:date.end=19201231"),
            (
                "date: 1997-07-16T19:20:30.45+01:00",
                "dc:date=1997-07-16 | dc:date.start=19970716 | dc:date.end=19970716",
            ),
            ("date: 1997-01-01T08:00:00Z", "dc:date=1997 | dc:date.start=19970101 | dc:date.end=19971231"),
            ("date: 1997-01-01", "dc:date=1997-01-01 | dc:date.start=19970101 | dc:date.end=19970101"),
            ("date: 194u", "dc:date=194u | dc:date.start=19400101 | dc:date.end=19491231"),
            ("date: 19??", "dc:date=19?? | dc:date.start=19000101 | dc:date.end=19991231"),
            ("date: 1886~", "dc:date=1886~ | dc:date.start=18860101 | dc:date.end=18861231"),
            ("date: ca. 1914", "dc:date=ca. 1914"),
            (
                "description: <i>Alpine aster</i>; Aster alpigenus. ¶ description: http://example.org/1.jpg",
                "dc:description=Alpine aster; Aster alpigenus.",
            ),
            ("format: audio/mp4; bronze 22 in.", "dc:format=audio/mp4 | dc:format=bronze 22 in."),
            (
                "identifier: ph1 ¶ identifier: http://example.org/1.pdf ¶ identifier: http://example.org/show/6162",
                "dc:identifier=http://example.org/show/6162",
            ),
            (
                "language: English; Spanish. ¶ language: eng; gre; ell",
                "dc:language=eng | dc:language=spa | dc:language=gre",
            ),
            (
                "relation: Papers ¶ relation: http://archiveswest.orbiscascade.org/ark:/80444/xv57799",
                "dc:relation=http://archiveswest.orbiscascade.org/ark:/80444/xv57799",
            ),
            (
                "rights: Held by the estate. ¶ rights: http://rightsstatements.org/vocab/InC-OW-EU/1.0/",
                "dc:rights.freetext=Held by the estate. | dc:rights.standardized=http://rightsstatements.org/vocab/InC-OW-EU/1.0/",
            ),
            ("source:  RC607.A26W574 1996 ", "dc:source=RC607.A26W574 1996"),
            (
                "coverage: Boise (Idaho). ¶ coverage: 43.618881 ¶ coverage: -116.215019",
                "dc:coverage.spatial=Boise (Idaho) | dc:coverage.spatial.latlng=43.618881, -116.215019",
            ),
            ("subject: Dogs; Cats; Zebras.", "dc:subject=Dogs | dc:subject=Cats | dc:subject=Zebras"),
            ("title: <i>Haystack Rock</i>.", "dc:title=Haystack Rock."),
            (
                "type: Image; Black-and-white photographs",
                "dc:type=Image | dc:type=http://purl.org/dc/dcmitype/Image | dc:genre=Black-and-white photographs",
            ),
            ("publisher: Elm Press ¶ local:Box: 3", ""),
        ],
    );
}

#[test]
fn orbis_to_dpla() {
    let orbis = built_in("orbis-2.1").unwrap();
    table(
        &orbis,
        Target::Dpla,
        &[
            ("date: 1900/1920", ".date=1900/1920 [begin 1900] [end 1920]"),
            ("date: 194u", ".date=194u [begin 1940] [end 1949]"),
            ("format: image/tiff; bronze 22 in.", "hasView.format=image/tiff | .format=bronze 22 in."),
            ("type: Text; Articles", ".type=text | .hasType=Articles"),
        ],
    );
    let mut linked = record("type: Articles ¶ creator: Callaway Family");
    linked.values[0].uri = Some("http://vocab.getty.edu/aat/300048715".into());
    linked.values[1].uri = Some("http://viaf.org/viaf/1".into());
    let expected = ".hasType=Articles | .hasType=http://vocab.getty.edu/aat/300048715 | .creator=Callaway Family | \
        .creator=http://viaf.org/viaf/1";
    assert_eq!(sent(&linked, &orbis, Target::Dpla), expected);
}

#[test]
fn common_values_replace_the_records_own_and_count_in_validation() {
    let profile = tailored(
        "orbis-2.1",
        &[("language", common(&["eng; spa"])), ("type", common(&["Sound"]))],
        Tailoring::default(),
    );
    let record = record("language: Englsh");
    let fates: Vec<_> = transform(&record, &profile, Target::Primo)
        .into_iter()
        .map(|outcome| (outcome.result, outcome.fate.label()))
        .collect();
    assert_eq!(
        fates,
        [
            ("Sound".into(), "Supplied"),
            ("Englsh".into(), "Dropped"),
            ("eng".into(), "Supplied"),
            ("spa".to_string(), "Supplied")
        ]
    );
    assert!(
        check(&record, &profile, Circumstances::default())
            .iter()
            .all(|finding| finding.field != "language" && finding.field != "type")
    );
}

#[test]
fn orbis_2015_has_a_thumbnail_or_a_placeholder() {
    let profile = built_in("orbis-2015").unwrap();
    table(&profile, Target::Dpla, &[("thumbnail: http://example.org/1.jpg", "object=http://example.org/1.jpg")]);
    let outcomes = transform(&record("type: Image;MovingImage"), &profile, Target::Dpla);
    assert!(outcomes.iter().any(|outcome| outcome.fate == Fate::Supplied && outcome.source.ends_with("MovingImage")));
}

#[test]
fn pa_digital_follows_appendix_d() {
    table(
        &built_in("pa-digital-1.2").unwrap(),
        Target::Dpla,
        &[
            (
                "temporal: Dust Bowl Era, 1931-1939 ¶ subject: Coal miners",
                ".subject=Coal miners | .temporal=Dust Bowl Era, 1931-1939",
            ),
            (
                "type: Moving Image; Zines; Postcards; Dataset",
                ".type=moving image | .type=dataset | .format=Zines | .hasType=Postcards",
            ),
            ("format: image/jp2", "hasView.format=image/jp2"),
            ("language: eng; afr", ".language=English [iso639_3 eng] | .language=Afrikaans [iso639_3 afr]"),
            (
                "created: circa 1999 ¶ issued: 1999-05",
                ".date=circa 1999 [begin 1999] [end 1999] | .date=1999-05 [begin 1999-05] [end 1999-05]",
            ),
            (
                "coverage: Pittsburgh (Pa.) ¶ spatial: 40.85, -77.84",
                ".spatial=Pittsburgh (Pa.) | .spatial=40.85, -77.84",
            ),
            (
                "rights: Status unknown. ¶ license: https://creativecommons.org/publicdomain/zero/1.0/",
                "rights=http://creativecommons.org/publicdomain/zero/1.0/ | .rights=Status unknown.",
            ),
            (
                "alternative: Catalog ¶ extent: 00:14:21 ¶ source: Box 1 ¶ rightsHolder: Reed, Ann ¶ isPartOf: Papers",
                ".extent=00:14:21 | .relation=Papers",
            ),
        ],
    );
    let pattern = |pattern: &str| FieldChange { pattern: Some(pattern.into()), ..Default::default() };
    let profile = tailored(
        "pa-digital-1.2",
        &[
            ("collection", common(&["Bulletin"])),
            ("data-provider", common(&["Elm College"])),
            ("intermediate-provider", common(&["Keystone"])),
            ("is-shown-at", pattern("https://example.org/item/{identifier}")),
            ("preview", pattern("https://example.org/thumb/{is-shown-at.last}.jpg")),
        ],
        Tailoring { type_map: [("zines".into(), "Text".into())].into(), ..Default::default() },
    );
    table(
        &profile,
        Target::Feed,
        &[(
            "relation: Series 2 ¶ identifier: P441110B ¶ contributor: Beck, James M. ¶ type: Zines",
            "dc:type=text | dc:type=Zines | dc:source=Keystone | dc:identifier=P441110B | \
                dc:identifier=https://example.org/item/P441110B | \
         dc:identifier=https://example.org/thumb/P441110B.jpg | dc:relation=Bulletin | dc:relation=Series 2 | \
         dc:contributor=Beck, James M. | dc:contributor=Elm College",
        )],
    );
    let findings = check(&record("identifier: P441110B ¶ type: Zines"), &profile, Circumstances::default());
    assert!(
        findings.iter().all(|finding| !["is-shown-at", "preview", "type"].contains(&finding.field.as_str())),
        "{findings:?}"
    );
}

#[test]
fn marc_follows_each_guidelines_rows() {
    let contentdm = built_in("contentdm-3.1").unwrap();
    table(
        &contentdm,
        Target::Marc,
        &[
            (
                "identifier: http://example.org/1 ¶ identifier: 1999.4",
                "856 40 $u=http://example.org/1 | 024 8# $a=1999.4",
            ),
            ("subject: Mural painting and decoration", "653 ## $a=Mural painting and decoration"),
            ("creator: Reed, Ann [photographer]", "720 ## $a=Reed, Ann [e photographer]"),
            ("dateAccepted: 2010-03-17", "502 ## $a=Date Accepted 2010-03-17"),
            ("title: Mayor Benjamin Bosse ¶ title: Bosse", "245 00 $a=Mayor Benjamin Bosse | 246 3# $a=Bosse"),
        ],
    );
    let mut controlled = record("subject: Ireland—History—Easter Rising, 1916");
    controlled.values[0].vocabulary = Some("lcsh".into());
    assert_eq!(sent(&controlled, &contentdm, Target::Marc), "650 #0 $a=Ireland [x History] [x Easter Rising, 1916]");

    let affixes =
        FieldChange { marc_prefix: Some("Digitized by ".into()), marc_suffix: Some(".".into()), ..Default::default() };
    table(
        &tailored("contentdm-3.1", &[("publisher", affixes)], Tailoring { main_entry: true, ..Default::default() }),
        Target::Marc,
        &[
            ("creator: Reed, Ann; Elm Company", "100 1# $a=Reed, Ann | 710 2# $a=Elm Company"),
            (
                "creator: Elm Company ¶ publisher: Oak Library",
                "110 2# $a=Elm Company | 260 ## $b=Digitized by Oak Library.",
            ),
        ],
    );
    table(
        &built_in("mwdl-1.1").unwrap(),
        Target::Marc,
        &[
            (
                "contributor: Davies, Andrew W., 1936-, author of screenplay;",
                "700 1# $a=Davies, Andrew W. [d 1936-] [e author of screenplay]",
            ),
            (
                "type: Image;StillImage ¶ language: deu",
                "655 #7 $a=Image [2 local] | 655 #7 $a=StillImage [2 local] | 041 0# $a=ger",
            ),
            ("publisher: Elm Press ¶ source: Box 3", "533 ## $c=Elm Press | 534 ## $n=Box 3"),
            ("identifier: 1999.4 ¶ rights: Free ¶ local:masterFormat: TIFF", ""),
        ],
    );
}

#[test]
fn marc_has_a_leader_and_fixed_data_from_the_record() {
    let values = "title: The mill ¶ creator: Reed, Ann ¶ date: 1900/1920 ¶ publisher: Elm Press ¶ type: \
        Image;StillImage ¶ language: fra";
    let marc = marc::to_marc(&record(values), &built_in("mwdl-1.1").unwrap(), "260102");
    assert_eq!(marc.leader, "00000nkm a22000003u 4500");
    assert_eq!(marc.fixed_data, "260102q19001920xx |||||||||||o|||||fre d");
    let field = |tag: &str| marc.fields.iter().find(|field| field.tag == tag).unwrap();
    assert_eq!(field("245").indicators, ['1', '4']);
    assert_eq!(field("260").subfields, [('b', "Elm Press".into()), ('c', "1900/1920".into())]);
}

#[test]
fn exports_fold_order_and_join_as_the_profile_says() {
    for (id, dialect, joined, values, expected) in [
        (
            "orbis-2.1",
            Dialect::Simple,
            false,
            "alternative: B ¶ title: A ¶ audience: C ¶ local:Box: 3",
            "<dc:title>A</dc:title><dc:title>B</dc:title>",
        ),
        ("pa-digital-1.2", Dialect::Simple, false, "temporal: 1958 ¶ extent: 1 map", "<dc:subject>1958</dc:subject>"),
        (
            "pa-digital-1.2",
            Dialect::Qualified,
            false,
            "rightsHolder: A & <B>\u{3}",
            "<dcterms:rightsHolder>A &amp; &lt;B&gt;</dcterms:rightsHolder>",
        ),
        (
            "mwdl-1.1",
            Dialect::Simple,
            false,
            "alternative: B ¶ local:Transcription: C ¶ date: 1912;",
            "<dc:date>1912</dc:date>",
        ),
        (
            "mwdl-1.1",
            Dialect::Simple,
            true,
            "type: Image ¶ title: A ¶ type: StillImage; Sound",
            "<dc:type>Image;StillImage; Sound;</dc:type><dc:title>A;</dc:title>",
        ),
        (
            "orbis-2.1",
            Dialect::Simple,
            true,
            "type: Image ¶ type: StillImage ¶ title: A ¶ title: B",
            "<dc:type>Image; StillImage</dc:type><dc:title>A</dc:title><dc:title>B</dc:title>",
        ),
    ] {
        let mut written = String::new();
        xml::push_record(&mut written, &record(values), &built_in(id).unwrap(), dialect, joined);
        assert_eq!(written.lines().filter_map(|line| line.strip_prefix("  ")).collect::<String>(), expected);
    }
}
