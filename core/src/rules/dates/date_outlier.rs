use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "date-outlier",
    title: "A date is far from the rest of its collection",
    explanation: "At most one record in fifty is this early or late, and thirty years or more lie between it and the \
        others. That is often a mistyped century, or the year of scanning.",
    example: Example { profile: "orbis-2.1", bad: "date: 1012", good: "date: 1912" },
    default: Some(Severity::Note),
    check: Check::Field(&[Kind::Date], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let far = || {
        let usual = scope.neighbours.usual_years?;
        let item =
            scope.main_date().filter(|date| scope.items.first().is_some_and(|first| first.field == date.field))?;
        let date = item.date().ok()?;
        let (first, last) = (date.first_day()?.year, date.last_day()?.year);
        // A year after 2100 has a rule of its own.
        let is_far =
            usual.is_far(first) && usual.is_far(last) && (first < usual.0) == (last < usual.0) && first <= 2100;
        let span = if usual.0 == usual.1 { usual.0.to_string() } else { format!("{} to {}", usual.0, usual.1) };
        // A title or a description that gives the same year bears it out.
        let is_borne_out = || {
            let mut texts = scope.of_kinds(&[Kind::Title, Kind::Description]).take(20);
            texts.any(|other| text::words(other.text).any(|word| word.parse() == Ok(first)))
        };
        (is_far && !is_borne_out())
            .then(|| item.report(format!("Check this date: the rest of the collection is from {span}.")))
    };
    Vec::from_iter(far())
}

#[test]
fn table() {
    use crate::rules::testing::*;
    let usual_years = Some(crate::neighbours::UsualYears(1900, 1920));
    cases_among(
        &RULE,
        &crate::Neighbours { usual_years, ..Default::default() },
        &[
            (ORBIS, "date: 1012", "note"),
            (PA, "created: 2012-03", "note"),
            (ORBIS, "date: 1945", "-"),
            (ORBIS, "title: The mill in 1850 ¶ date: 1850", "-"),
            (ORBIS, "date: 1800/2000", "-"),
        ],
    );
}
