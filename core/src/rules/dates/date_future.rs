use crate::dates;
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "date-future",
    title: "A date lies far in the future",
    explanation: "A year after 2100 is valid, but is nearly always a typo, or a day that a spreadsheet has turned into \
        its serial number.",
    example: Example { profile: "orbis-2.1", bad: "date: 8464", good: "date: 1923-03-04" },
    default: Some(Severity::Note),
    check: Check::Value(&[Kind::Date], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    let year = text.get(..4).filter(|year| *year > "2100" && text::is_digits(year) && item.date().is_ok())?;
    let report = item.report(format!("Check the year {year}, which is far in the future."));
    Some(report.choices(dates::from_serial(text)))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[(ORBIS, "date: 8464", "note ?> 1923-03-04"), (PA, "created: 9187-04", "note"), (ORBIS, "date: 2100", "-")],
    );
}
