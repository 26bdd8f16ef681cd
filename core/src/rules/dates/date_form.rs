use crate::dates;
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "date-form",
    title: "A date is in a form that the hub only tolerates",
    explanation: "The hub can read or repair this date, but it is not in the scheme that the guideline asks for, \
        and other hubs may not cope.",
    example: Example { profile: "orbis-2.1", bad: "date: 1900-1920", good: "date: 1900/1920" },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Date, Kind::Period], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let (conventions, text) = (&scope.profile.conventions, item.clean());
    let is_period = scope.field.kind() == Kind::Period;
    if let Some(date) = item.date().ok().filter(|date| date.level < 2) {
        let only_tolerated =
            !conventions.dates.iter().any(|form| date.is_in(*form)) && conventions.tolerated_dates.contains(&date.form);
        let report =
            || item.report(format!("The scheme for {} has no such form. Give one date if you can.", scope.label()));
        return (only_tolerated && !is_period).then(report);
    }
    let readings = dates::read(text)
        .filter(|readings| readings.form.is_some_and(|form| conventions.tolerated_dates.contains(&form)))?;
    let report =
        item.report("The hub can read this date, but prefers the standard form.").at_most_if(is_period, Severity::Note);
    Some(super::date_syntax::offer(report, Some(readings), conventions))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "date: 19??", "warning => 19uu"),
            (PA, "created: circa 1999", "note => 1999~"),
            (PA, "temporal: 1930-1939 ¶ temporal: Dust Bowl Era, 1931-1939", "note => 1930/1939"),
            (MWDL, "date: 1900/1920", "warning"),
            (CDM, "date: 1900-1920", "-"),
        ],
    );
}
