use cardwright_core::knowledge::Topic;
use cardwright_core::profile::built_in;
use cardwright_core::rules::{self, example_record};
use cardwright_core::{Circumstances, Record, Severity, check};

/// Alone in its field, or beside the field's other examples where the guideline asks for a pair.
#[test]
fn every_example_in_every_profile_is_free_of_errors_and_warnings() {
    let mut faults = Vec::new();
    for profile in crate::profiles() {
        for field in &profile.fields {
            let paired =
                profile.severity(rules::find("rights-pair").unwrap(), Some(field)).is_some() && field.id == "rights";
            for group in field.examples.chunks(if paired { 2 } else { 1 }) {
                let record = Record::new(group.iter().map(|example| field.value(example)).collect());
                let findings = check(&record, &profile, Circumstances::default());
                let grave =
                    findings.iter().filter(|finding| finding.severity > Severity::Note && finding.field == field.id);
                faults.extend(grave.map(|finding| format!("{} {} {group:?}: {}", profile.id, field.id, finding.rule)));
            }
        }
    }
    assert_eq!(faults, Vec::<String>::new());
}

#[test]
fn each_help_page_shows_a_bad_example_that_fails_and_a_good_one_that_passes() {
    // These depend on more than the record, and have their own tables.
    let others = [
        "duplicate-url",
        "closed-list",
        "must-match",
        "title-shared",
        "not-in-vocabulary",
        "date-outlier",
        "rights-by-date",
    ];
    for rule in rules::ALL.iter().filter(|rule| !others.contains(&rule.name) && Topic::of_rule(rule.name).is_none()) {
        let profile = built_in(rule.example.profile).unwrap();
        let count = |values| {
            check(&example_record(values), &profile, Circumstances::default())
                .iter()
                .filter(|finding| finding.rule == rule.name)
                .count()
        };
        let (bad, good) = (count(rule.example.bad), count(rule.example.good));
        assert!(bad > good && (good == 0 || rule.name == "missing-field"), "{}: {bad} and {good}", rule.name);
    }
}
