use crate::profile::Repeatable;
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "title-shared",
    title: "Many records have this title",
    explanation: "Ten or more records with one title cannot be told apart in a list of results. Add what sets each \
        apart, such as its date or number. A collection's name belongs in another field.",
    example: Example { profile: "orbis-2.1", bad: "title: Harbor photographs", good: "title: Net loft, north side" },
    default: Some(Severity::Note),
    check: Check::Value(&[Kind::Title], check),
};

pub(crate) fn is_shared(scope: &Scope, item: &Item) -> bool {
    scope.neighbours.shared_titles.contains(item.text)
}

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let is_first = std::ptr::eq(scope.items.first()?, item);
    if !is_first || !is_shared(scope, item) || scope.field.term != Some(Term::Title) || scope.circumstances.is_page {
        return None;
    }
    if !scope.items.iter().any(|other| !other.refines && !is_shared(scope, other)) {
        return Some(item.report("Many records have this title. Add what sets this one apart."));
    }
    // Where titles do not repeat, that is the finding.
    (scope.field.repeatable == Repeatable::Yes).then(|| {
        let report = item.report("Many records have this title, and the hub shows it in place of this record's own.");
        report.or_move(Value::new(Term::Alternative, item.text)).likely()
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases_among(
        &RULE,
        &crate::Neighbours { shared_titles: ["Harbor".into()].into(), ..Default::default() },
        &[
            (PA, "title: Harbor", "note"),
            (ORBIS, "title: Harbor ¶ title: Net loft", "note ?> ∅ +Harbor"),
            (ORBIS, "title: Net loft ¶ title: Harbor", "-"),
        ],
    );
}
