use super::date_accession::kept_at_home;
use crate::dates;
use crate::profile::Repeatable;
use crate::rules::prelude::*;
use crate::syntax::placeholder::is_placeholder_date;

pub static RULE: Rule = Rule {
    name: "date-scanned",
    title: "A date may be the day of scanning",
    explanation: "A recent day beside a much older date, or beside a word for an unknown one, is usually when the item \
        was scanned or uploaded. A hub takes it for the item's own.",
    example: Example { profile: "pa-digital-1.2", bad: "created: 2014-07-28 ¶ created: 1914", good: "created: 1914" },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Date], check),
};

const FIRST_YEAR_OF_SCANS: i64 = 2000;
/// A date that is nearer than this may be another step in one item's making.
const LEAST_YEARS_BETWEEN: i64 = 10;

/// The year of a single day since scanning began.
fn recent_day(item: &Item) -> Option<i64> {
    let text = item.clean();
    let could_be = text.len() >= 8 && text.contains("20") && item.value.key.term().is_some_and(Term::is_items_date);
    let date = could_be
        .then(|| dates::interpret(text).or_else(|| dates::parse(dates::read(text)?.options.first()?).ok()))??;
    let first = date.first_day().filter(|first| Some(*first) == date.last_day())?;
    Some(first.year).filter(|year| *year >= FIRST_YEAR_OF_SCANS)
}

/// Why a date is taken for the day of scanning.
#[derive(PartialEq)]
pub(crate) enum Beside {
    OlderDate,
    Placeholder,
}

pub(crate) fn scanned(scope: &Scope, item: &Item) -> Option<Beside> {
    let year = recent_day(item)?;
    let others = || scope.items.iter().take(20).map(Item::clean);
    // A range that reaches that day is not older.
    let last_year =
        |text: &str| dates::interpret(text).and_then(|date| date.last_day()).map(|day| day.year).or(dates::year(text));
    if others().filter_map(last_year).any(|other| other <= year - LEAST_YEARS_BETWEEN) {
        return Some(Beside::OlderDate);
    }
    others().any(is_placeholder_date).then_some(Beside::Placeholder)
}

/// `Main Street, ca. 1914`, but not `The flood of 1914` or `Reed, Bo, 1880-1914`.
fn year_after_title(scope: &Scope) -> Option<i64> {
    let (_, last) = scope.record.title()?.trim_end_matches('.').rsplit_once(", ")?;
    dates::year(last).filter(|year| (1800..1980).contains(year) && !last.contains(['-', '–']))
}

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let report = || item.report("This may be the day of scanning, not the item's date.");
    match scanned(scope, item) {
        // There the repeated field is the finding.
        Some(_) if matches!(scope.field.repeatable, Repeatable::No | Repeatable::NotPreferred) => None,
        Some(beside) => Some(report().or_move(kept_at_home(item)).likely_if(beside == Beside::OlderDate)),
        None => {
            let year = recent_day(item).and_then(|_| year_after_title(scope)).filter(|_| !scope.has_type("Text"))?;
            let said = format!("The title says {year}, so this may be the day of scanning.");
            Some(item.report(said).at_most(Severity::Note))
        }
    }
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "date: 2014-07-28 ¶ date: 1914", "warning ?> ∅ +2014-07-28"),
            (PA, "date: unknown ¶ date: 2010-03-29", "warning ?> ∅ +2010-03-29"),
            (PA, "title: Main Street, ca. 1914 ¶ date: 2010-03-29", "note"),
            (PA, "date: 2018-02-21 ¶ date: 2018 ¶ date: 1990/2018", "-"),
            (PA, "created: 1914 ¶ issued: 2014-07-28", "-"),
            (PA, "title: The flood of 1914 ¶ date: 2010-03-29", "-"),
        ],
    );
    likely(&RULE, &[(PA, "date: unknown ¶ date: 2010-03-29", "-")]);
}
