use crate::dates::{self, Readings};
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "date-level-2",
    title: "A date uses EDTF level 2",
    explanation: "Sets of dates, partly uncertain dates and unspecified digits within a range are valid EDTF, but \
        of level 2, which few hubs read. Levels 0 and 1 can say nearly the same with a range.",
    example: Example { profile: "orbis-2.1", bad: "date: [1667,1668,1670..1672]", good: "date: 1667/1672" },
    default: Some(Severity::Error),
    check: Check::Value(&[Kind::Date], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let date = item.date().ok().filter(|date| date.level == 2)?;
    // `[1920]`, `1925-30` and `194x` are level 2 only by accident.
    if dates::read(item.clean()).is_some_and(|_| !item.clean().contains([',', '/', '('])) {
        return None;
    }
    let years = date.first_day().zip(date.last_day()).map(|(first, last)| (first.year, last.year));
    let span =
        years.map(|(first, last)| if first == last { format!("{first:04}") } else { format!("{first:04}/{last:04}") });
    let readings = span.map(|span| Readings { options: vec![span], certain: false, likely: false, form: None });
    let report = item.report("This is EDTF level 2. Use a simpler date or a range: hubs read only levels 0 and 1.");
    Some(super::date_syntax::offer(report, readings, &scope.profile.conventions))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "date: 198u/199u", "error ?> 1980/1999"),
            (PA, "created: 2004-06~-11", "note ?> 2004"),
            (ORBIS, "date: [1920]", "-"),
        ],
    );
}
