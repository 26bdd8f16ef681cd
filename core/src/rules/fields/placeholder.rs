use crate::profile::{Obligation, Repeatable};
use crate::rules::dates::date_scanned::{Beside, scanned};
use crate::rules::prelude::*;
use crate::syntax::placeholder::{is_placeholder, is_placeholder_date};

pub static RULE: Rule = Rule {
    name: "placeholder",
    title: "A placeholder stands in for a value",
    explanation: "Words such as \"unknown\" and \"n.d.\" become names, places and dates in a hub's search. Leave \
        the field empty, or estimate. \"Anonymous\" is a real creator. Where the placeholder leaves a \
        required field without a real value, it is an error.",
    example: Example { profile: "orbis-2.1", bad: "creator: Unknown", good: "creator: Anonymous" },
    default: Some(Severity::Warning),
    check: Check::Value(&[], check),
};

fn stands_for_nothing(item: &Item, kind: Kind) -> bool {
    match (kind, item.clean()) {
        (Kind::Date, text) => is_placeholder_date(text),
        // North Dakota, and the codes of real languages.
        (Kind::Place, "N.D." | "N. D.") | (Kind::Language, "nd" | "sn" | "sl" | "unk" | "tba" | "tbd" | "nil") => false,
        (_, text) => is_placeholder(text),
    }
}

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let (field, kind) = (scope.field, scope.field.kind());
    let is_required = |field: &crate::Field| field.obligation == Obligation::Required;
    let stands_in_for =
        || scope.profile.fields.iter().find(|other| is_required(other) && other.satisfied_by.contains(&field.id));
    let is_always_judged = matches!(
        kind,
        Kind::Name | Kind::Date | Kind::Period | Kind::Place | Kind::Subject | Kind::Publisher | Kind::Rights
    );
    if !(is_always_judged || is_required(field)) || !stands_for_nothing(item, kind) {
        return None;
    }
    let is_first = scope.items.first().is_some_and(|first| std::ptr::eq(first, item));
    let has_real_value = scope.items.iter().any(|other| !stands_for_nothing(other, kind));
    let leaves_nothing = is_first
        && (field.repeatable == Repeatable::FirstOnly || !has_real_value)
        && !field.satisfied_by.iter().any(|id| scope.is_filled(id));
    let is_needed = is_required(field) || stands_in_for().is_some_and(|other| !scope.is_filled(&other.id));
    let required = is_needed && leaves_nothing && !scope.circumstances.is_page;
    let report = item.report(match (kind, required) {
        (Kind::Date, _) => "Estimate the date in place of this placeholder; a wide range will do.".into(),
        (_, true) => format!("Replace this placeholder: {} needs a real value.", scope.label()),
        _ => format!("Remove this placeholder. Leave {} empty if it is not known.", scope.label()),
    });
    // Without it, the day of scanning would pass for the item's date.
    let guards_a_date = kind == Kind::Date
        && scope.items.iter().take(20).any(|other| scanned(scope, other) == Some(Beside::Placeholder));
    let report = report.or_remove().likely_if((has_real_value || !is_needed) && !guards_a_date);
    Some(Report { at_least: if required { Severity::Error } else { Severity::Note }, ..report })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "date: n.d.", "error ?> ∅"),
            (PA, "created: undated", "warning ?> ∅"),
            (PA, "rights: N/A", "error ?> ∅"),
            (MWDL, "description: TBD", "error ?> ∅"),
            (ORBIS, "date: 00/00/0000", "error ?> ∅"),
            (PA, "creator: [Photographer not identified] ¶ spatial: N.D.", "warning ?> ∅"),
            (PA, "publisher: [s.n.]", "warning ?> ∅"),
            (MWDL, "subject: none; Ferries", "warning ?> ∅"),
            (ORBIS, "creator: No author given; Creator not recorded", "warning ?> ∅ & warning ?> ∅"),
            (ORBIS, "subject: Unknown soldiers; Missing persons ¶ creator: Na, S.; Blank, Ann ¶ coverage: ND", "-"),
        ],
    );
    likely(&RULE, &[(PA, "date: unknown ¶ date: 2010-03-29", "-"), (PA, "date: unknown ¶ date: 1910-03-29", "∅")]);
}
