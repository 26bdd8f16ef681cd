use crate::dates::{self, DateError, Form, Readings};
use crate::profile::Conventions;
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "date-syntax",
    title: "A date is not in a form that the hub reads",
    explanation: "Hubs sort and filter by date, so they need year-month-day in figures. The calendar counts, and a \
        range must run forwards. A date with one reading gets a safe fix; one such as 3/4/1950 gets the \
        choices.",
    example: Example { profile: "orbis-2.1", bad: "date: July 16, 1997", good: "date: 1997-07-16" },
    default: Some(Severity::Error),
    check: Check::Value(&[Kind::Date], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let (conventions, text) = (&scope.profile.conventions, item.clean());
    let parsed = item.date();
    let allowed = || conventions.dates.iter().chain(&conventions.tolerated_dates);
    if parsed.as_ref().is_ok_and(|date| allowed().any(|form| date.is_in(*form))) {
        return None;
    }
    let readings = dates::read_in_order(text, scope.neighbours.day_order);
    if readings.as_ref().and_then(|readings| readings.form).is_some_and(|form| allowed().any(|known| *known == form)) {
        return None;
    }
    if let Some(day) = dates::from_serial(text) {
        return Some(
            item.report("This may be a spreadsheet's number for a day. Write it as year-month-day.")
                .choices([day])
                .likely_if(text.len() == 5 && !("18".."21").contains(&&text[..2])),
        );
    }
    let label = scope.label();
    let several = readings.as_ref().is_some_and(|readings| readings.options.len() > 1);
    let report = item.report(match parsed {
        Err(error @ (DateError::NoSuchDay | DateError::Reversed))
            if !readings.as_ref().is_some_and(|readings| readings.certain) =>
        {
            format!("Check this date: {error}.")
        }
        _ if several => "This date can be read in more than one way. Choose the one that is meant.".into(),
        _ if conventions.dates.contains(&Form::Edtf) => {
            format!(
                "Write {label} as year-month-day, like 1921-04-03, 1921-04 or 1921; a range as 1900/1920; an \
                estimate as 1914~."
            )
        }
        _ => format!("Write {label} as year-month-day, like 1921-04-03, 1921-04 or 1921."),
    });
    Some(offer(report, readings, conventions))
}

/// Adds the readings that the profile can take. Where it has no EDTF, a vague date is offered without its vagueness.
pub(super) fn offer(report: Report, readings: Option<Readings>, conventions: &Conventions) -> Report {
    let Some(readings) = readings else { return report };
    let allowed = |text: &str| {
        dates::parse(text).is_ok_and(|date| {
            conventions.dates.iter().chain(&conventions.tolerated_dates).any(|form| date.is_in(*form))
        })
    };
    let plainer = |text: &String| {
        let date = dates::parse(text).ok()?;
        let (first, last) = (date.first_day().or(date.last_day())?.year, date.last_day().or(date.first_day())?.year);
        let unqualified = text.replace(['~', '?', '%'], "");
        let span = if first == last { format!("{first:04}") } else { format!("{first:04}/{last:04}") };
        [unqualified, span].into_iter().find(|text| allowed(text))
    };
    match &readings.options[..] {
        [only] if readings.certain && allowed(only) => report.safe(conventions.edtf.write(only)),
        options => {
            let usable = options
                .iter()
                .filter_map(|text| if allowed(text) { Some(conventions.edtf.write(text)) } else { plainer(text) });
            let mut usable: Vec<String> = usable.collect();
            usable.dedup();
            // Without its vagueness or its span, a date says something else.
            report.likely_if(readings.likely && options.first().is_some_and(|first| allowed(first))).choices(usable)
        }
    }
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "date: 1997-07-16T19:20+01:00", "-"),
            (ORBIS, "date: 1940s", "error => 194u"),
            (ORBIS, "date: Before 1920", "error ?> unknown/1919 | unknown/1920"),
            (ORBIS, "date: 3/4/1950", "error ?> 1950-03-04 | 1950-04-03"),
            (ORBIS, "date: 1900-02-29", "error"),
            (ORBIS, "date: 199707", "error => 1997-07"),
            (ORBIS, "date: 31048", "error ?> 1985-01-01"),
            (ORBIS, "date: 1912;", "error => 1912"),
            (ORBIS_2015, "date: 199707", "-"),
            (ORBIS_2015, "date: Summer of the flood", "warning"),
            (CDM, "date: 1892 or 1893 ¶ created: 1970s ¶ issued: after 1867", "-"),
            (MWDL, "date: 1912~", "error ?> 1912"),
            (MWDL, "date: 19970716", "error => 1997-07-16"),
            (MWDL, "date: 1940s", "error ?> 1940/1949"),
        ],
    );
}
