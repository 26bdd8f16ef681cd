use crate::knowledge::{Answer, Topic};
use crate::likeness::Likeness;
use crate::rules::prelude::*;
use crate::rules::titles::title_shared::is_shared;

pub static RULE: Rule = Rule {
    name: "duplicate-record",
    title: "Another record may be of the same item",
    explanation: "Another record of the collection has the same title, date and creator, and no description or \
        identifier tells the two apart. Duplicates, on the collection's Overview, shows them side by side.",
    example: Example {
        profile: "orbis-2.1",
        bad: "title: Net loft ¶ date: 1912",
        good: "title: Net loft, north side ¶ date: 1912",
    },
    default: Some(Severity::Note),
    check: Check::Field(&[Kind::Title], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let title = scope.items.first().filter(|_| scope.field.term == Some(Term::Title) && !scope.circumstances.is_page);
    // A title that many records have is a finding of its own.
    let Some(title) = title.filter(|title| !is_shared(scope, title)) else { return Vec::new() };
    let twins = Likeness::of(scope.record).map(|likeness| (scope.ask)(Topic::Duplicate, &likeness.to_string()));
    let report = |twin: Answer| title.report(format!("{} the same title, date and creator.", twin.reason));
    twins.into_iter().flatten().map(report).collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    let likeness = Likeness::of(&record(RULE.example.bad)).unwrap().to_string();
    cases_knowing(
        &RULE,
        Topic::Duplicate,
        &likeness,
        Answer::default(),
        &[(ORBIS, "title: Net Loft. ¶ date: 1912", "note"), (ORBIS, RULE.example.good, "-")],
    );
}
