use crate::knowledge::{Answer, Topic};
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "wording",
    title: "A term may be outdated or harmful",
    explanation: "The term is on this library's wording list. Whether it should stay depends on who wrote it: a \
        creator's own title or an organization's name is usually kept, and a cataloger's words are usually \
        changed. So a person reads each record, and nothing is changed in bulk. A wording that has been kept \
        is not asked about again.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "subject: Illegal aliens",
        good: "subject: Undocumented immigrants",
    },
    default: Some(Severity::Note),
    check: Check::Field(&[Kind::Title, Kind::Description, Kind::Subject, Kind::Relation], |scope| scope.each(check)),
};

fn check(scope: &Scope, item: &Item) -> Vec<Report> {
    let report = |term: Answer| {
        let instead: Vec<String> = term.options.iter().map(|option| format!("Consider “{option}”.")).collect();
        let said =
            format!("“{}” is on our wording list. {} {}", term.words_in(item.text), term.reason, instead.join(" "));
        let report = item.report(text::collapse_spaces(&said));
        // Another term seldom fits into a sentence as it stands.
        if scope.field.kind() == Kind::Subject { report.choices(term.rewritings(item.text)) } else { report }
    };
    (scope.ask)(Topic::Wording, item.text).into_iter().map(report).collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    let term = Answer { words: 0..6, options: vec!["Noncitizens".into()], ..Answer::default() };
    cases_knowing(
        &RULE,
        Topic::Wording,
        "Aliens--Utah",
        term,
        &[(ORBIS, "subject: Aliens--Utah", "note ?> Noncitizens--Utah"), (ORBIS, "title: Aliens--Utah", "note")],
    );
}
