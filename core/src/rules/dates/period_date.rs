use crate::dates::{self, DateError};
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "period-date",
    title: "A period's date cannot be right",
    explanation: "A period may be named in any words. Where it is given in figures, the day must be in the calendar \
        and a range must run forwards.",
    example: Example { profile: "pa-digital-1.2", bad: "temporal: 1959/1958", good: "temporal: 1958/1959" },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Period], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    let error = item.date().err().filter(|error| *error != DateError::Malformed)?;
    let readings = dates::read(text);
    // `1958-59` has no such month, but is a plain span of years.
    let is_span = text.len() == 7 && readings.is_some();
    if is_span || !text.contains(['-', '/']) || readings.as_ref().is_some_and(|readings| readings.certain) {
        return None;
    }
    let report = item.report(format!("Check this date: {error}."));
    Some(super::date_syntax::offer(report, readings, &scope.profile.conventions))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "temporal: 1958-13-45", "warning"),
            (CDM, "temporal: 1900-02-29", "warning"),
            (MWDL, "temporal: 1959/1958", "warning ?> 1958/1959"),
            (PA, "temporal: 1958-59; 1958-1959; 1958-07/1959-06; Jazz Age; 19581959", "-"),
        ],
    );
}
