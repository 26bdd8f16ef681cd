use super::*;
use crate::rules::testing::{ORBIS, profile, record};

#[test]
fn edits_change_only_what_they_name() {
    for (edit, before, after) in [
        (
            r#"{"edit":"remove","field":"creator","text":"Bo"}"#,
            "creator: Al; Bo; Cy ¶ subject: Bo",
            "creator: Al ¶ creator: Cy ¶ subject: Bo",
        ),
        (
            r#"{"edit":"replace","field":null,"find":"été","with":"summer","whole":false,"match_case":false}"#,
            "title: ÉTÉ, été",
            "title: summer, summer",
        ),
        (
            r#"{"edit":"add","field":"subject","text":"A; B"}"#,
            "subject: A ¶ date: 1912",
            "subject: A ¶ subject: B ¶ date: 1912",
        ),
        (
            r#"{"edit":"set","field":"date","text":"1913"}"#,
            "date: 1911 ¶ title: T ¶ date: 1912",
            "date: 1913 ¶ title: T",
        ),
        (r#"{"edit":"fill","field":"date","text":"1913"}"#, "title: T", "title: T ¶ date: 1913"),
        (r#"{"edit":"fill","field":"date","text":"1913"}"#, "date: 1912", "-"),
        (r#"{"edit":"split","field":"subject","separator":","}"#, "subject: A, B", "subject: A ¶ subject: B"),
        (r#"{"edit":"move","field":"local:Box","to":"source","text":null}"#, "local:Box: 3", "source: 3"),
        (
            r#"{"edit":"mend","rule":"dcmi-type","value":"Photograph","remedy":"suggested"}"#,
            "type: Photograph",
            "type: Photograph ¶ type: Image",
        ),
        (r#"{"edit":"mend","rule":"dcmi-type","value":"Photograph","remedy":"suggested"}"#, "type: Map", "-"),
        (
            r#"{"edit":"replace-pattern","field":"date","pattern":"^(\\d+)th c\\.$","with":"$1th century"}"#,
            "date: 19th c. ¶ title: 19th c.",
            "date: 19th century ¶ title: 19th c.",
        ),
        (
            r#"{"edit":"remove-matching","field":"subject","pattern":"^Box \\d"}"#,
            "subject: Box 1; Boxing",
            "subject: Boxing",
        ),
        (
            r#"{"edit":"copy","field":"subject","to":"coverage","pattern":"Or\\."}"#,
            "subject: Bend (Or.); Mills",
            "subject: Bend (Or.) ¶ subject: Mills ¶ coverage: Bend (Or.)",
        ),
        (r#"{"edit":"join","field":"title","separator":": "}"#, "title: Mill ¶ title: a view", "title: Mill: a view"),
        (
            r#"{"edit":"change-case","field":"title","case":"title"}"#,
            "title: THE MILL OF WEST-END",
            "title: The Mill of West-End",
        ),
        (
            r#"{"edit":"template","field":"title","how":"set","text":"{{{city}}}, {Date}"}"#,
            "local:City: Bend ¶ date: 1912",
            "local:City: Bend ¶ date: 1912 ¶ title: {Bend}, 1912",
        ),
        (r#"{"edit":"template","field":"title","how":"set","text":"{City}"}"#, "title: Mill", "-"),
        (
            r#"{"edit":"unify","field":"creator","forms":[{"variants":["jo"],"text":"Jo"}]}"#,
            "creator: jo; Jo; Al",
            "creator: Jo ¶ creator: Al",
        ),
    ] {
        let edited = serde_json::from_str::<Edit>(edit).unwrap().apply(
            &record(before),
            profile(ORBIS),
            Circumstances::default(),
            &[],
        );
        assert_eq!(edited, (after != "-").then(|| record(after)), "{edit}");
    }
}

#[test]
fn a_fault_is_named_before_anything_runs() {
    for (edit, fault) in [
        (r#"{"edit":"remove-matching","field":"title","pattern":"(a"}"#, "unclosed group"),
        (r#"{"edit":"replace-pattern","pattern":"(a)","with":"$2"}"#, "the group “2”"),
        (r#"{"edit":"template","field":"title","how":"set","text":"{Cty}"}"#, "no field “Cty”"),
        (r#"{"edit":"template","field":"title","how":"set","text":"{City"}"#, "no partner"),
        (r#"{"edit":"copy","field":"titel","to":"source"}"#, "no field “titel”"),
    ] {
        let said = serde_json::from_str::<Edit>(edit)
            .unwrap()
            .checked(profile(ORBIS), &["local:City"])
            .unwrap_err()
            .to_string();
        assert!(said.contains(fault), "{said}");
    }
}

#[test]
fn an_accent_is_the_same_in_its_letter_and_after_it() {
    use crate::rules::testing::{ORBIS, profile};

    let field = || Some("subject".to_owned());
    for (stored, sought) in [("Cafe\u{301}s", "Cafés"), ("Cafés", "Cafe\u{301}s")] {
        let form = Form { variants: vec![sought.into()], text: "Inns".into(), vocabulary: None, uri: None };
        let replacing = |find: &str| Edit::Replace {
            field: field(),
            find: find.into(),
            with: "Inns".into(),
            whole: false,
            match_case: true,
        };
        for (edit, expected) in [
            (replacing(sought), Some("Inns")),
            (replacing("Cafe"), None),
            (
                Edit::ReplacePattern {
                    field: field(),
                    pattern: exactly(sought),
                    with: "Inns".into(),
                    match_case: true,
                },
                Some("Inns"),
            ),
            (Edit::Unify { field: "subject".into(), forms: vec![form] }, Some("Inns")),
            (Edit::Remove { field: "subject".into(), text: Some(sought.into()) }, Some("")),
            (Edit::Add { field: "subject".into(), text: sought.into() }, None),
        ] {
            let record = Record::of(&[(crate::Term::Subject, stored)]);
            let edited = edit.apply(&record, profile(ORBIS), Circumstances::default(), &[]);
            let text = edited.map(|edited| edited.texts(crate::Term::Subject).collect::<String>());
            assert_eq!(text.as_deref(), expected, "{edit:?}");
        }
    }
}
