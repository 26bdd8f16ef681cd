use crate::profile::{Obligation, Repeatable};
use crate::rules::prelude::*;
use crate::syntax::placeholder::is_placeholder;

pub static RULE: Rule = Rule {
    name: "placeholder",
    title: "A placeholder stands in for a value",
    explanation: "Words such as \"unknown\" and \"n.d.\" become names, places and dates in a hub's search. Leave \
        the field empty, or estimate. \"Anonymous\" is a real creator. Where the placeholder leaves a \
        required field without a real value, it is an error.",
    example: Example { profile: "orbis-2.1", bad: "creator: Unknown", good: "creator: Anonymous" },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Name, Kind::Date, Kind::Period, Kind::Place, Kind::Subject, Kind::Publisher], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    if !is_placeholder(item.clean()) {
        return None;
    }
    let is_first = scope.items.first().is_some_and(|first| std::ptr::eq(first, item));
    let leaves_nothing = is_first
        && (scope.field.repeatable == Repeatable::FirstOnly
            || scope.items.iter().all(|other| is_placeholder(other.clean())))
        && !scope.field.satisfied_by.iter().any(|id| scope.is_filled(id));
    let required = scope.field.obligation == Obligation::Required && !scope.circumstances.is_page && leaves_nothing;
    let report = item.report(match (scope.field.kind(), required) {
        (Kind::Date, _) => "Estimate the date in place of this placeholder; a wide range will do.".into(),
        (_, true) => format!("Replace this placeholder: {} needs a real value.", scope.label()),
        _ => format!("Remove this placeholder. Leave {} empty if it is not known.", scope.label()),
    });
    Some(Report { at_least: if required { Severity::Error } else { Severity::Note }, ..report.or_remove() })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "date: n.d.", "error ?> ∅"),
            (PA, "created: undated", "warning ?> ∅"),
            (PA, "publisher: [s.n.]", "warning ?> ∅"),
            (MWDL, "subject: none; Ferries", "warning ?> ∅"),
            (ORBIS, "subject: Unknown soldiers ¶ creator: Na, S. ¶ coverage: ND", "-"),
        ],
    );
}
