use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "date-ambiguous",
    title: "A valid date may have been meant as a range",
    explanation: "To a hub, 1910-11 is November 1910, and 1920-21 is spring 1920. If a span of years is meant, \
        write both years in full with a slash.",
    example: Example { profile: "orbis-2.1", bad: "date: 1910-11", good: "date: 1910/1911" },
    default: Some(Severity::Note),
    check: Check::Value(&[Kind::Date], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    if let Some(year) = text.strip_prefix('-').filter(|year| year.len() == 4 && ("1400".."2100").contains(year)) {
        let report = item.report(format!("This is valid, and means {}.", crate::dates::meaning(text)?));
        return Some(report.choices([scope.profile.conventions.edtf.write(&format!("/{year}")), year.into()]));
    }
    let (year, part) = text.split_once('-').filter(|(year, part)| year.len() == 4 && part.len() == 2)?;
    let (year, part): (u32, u32) = (year.parse().ok()?, part.parse().ok()?);
    // A season is seldom meant, but a month usually is, so only the next year raises doubt.
    let is_month = part <= 12 && scope.neighbours.writes_months;
    let doubtful = (part == year % 100 + 1 && !is_month) || (part > 20 && part > year % 100);
    let meaning = doubtful.then(|| crate::dates::meaning(text)).flatten()?;
    let end = year - year % 100 + part;
    Some(
        item.report(format!("This is valid, and means {meaning}. If you meant {year} to {end}, write a range."))
            .choices([format!("{year:04}/{end:04}")])
            .likely_if(part > 24),
    )
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(&RULE, &[(ORBIS, "date: 1919-23", "note ?> 1919/1923"), (ORBIS, "date: 1905-07", "-")]);
    likely(&RULE, &[(ORBIS, "date: 2011-12", "-"), (ORBIS, "date: -1950", "-")]);
    cases_among(
        &RULE,
        &crate::Neighbours { writes_months: true, ..Default::default() },
        &[(ORBIS, "date: 2011-12", "-")],
    );
}
