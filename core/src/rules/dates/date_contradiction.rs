use crate::dates;
use crate::rules::prelude::*;
use crate::syntax::name;

pub static RULE: Rule = Rule {
    name: "date-contradiction",
    title: "The date disagrees with the title or the creator",
    explanation: "The title ends in a day that differs from the date by one typo, or the date comes before its creator \
        was born. One of the two is probably mistyped.",
    example: Example {
        profile: "orbis-2.1",
        bad: "title: Letter to Anna Berg, June 4, 1863 ¶ date: 1963-06-04",
        good: "title: Letter to Anna Berg, June 4, 1863 ¶ date: 1863-06-04",
    },
    default: Some(Severity::Warning),
    check: Check::Field(&[Kind::Date], check),
};

/// `1863-06-04`, from `Letter to Anna Berg, June 4, 1863`.
fn day_after_title(title: &str) -> Option<String> {
    let title = title.trim_end_matches(['.', ')', ']']);
    if !title.ends_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let starts = title.rmatch_indices([' ', '(', '[']).take(3).map(|(at, _)| at + 1);
    let (start, day) =
        starts.filter_map(|at| Some((at, dates::as_edtf(&title[at..]).filter(|date| is_day(date))?))).next()?;
    // It may end a span, or be the day that the item tells of.
    let last_word = text::words(&title[..start]).last().unwrap_or_default();
    let ends_span = title[..start].trim_end().ends_with(['-', '–']);
    (!ends_span && !text::is_one_of(last_word, &["of", "to", "on", "through", "for", "ending", "and"])).then_some(day)
}

fn is_day(date: &str) -> bool {
    matches!(date.as_bytes(), [_, _, _, _, b'-', _, _, b'-', _, b'0'..=b'9'])
}

/// The same day of another year, or the day and month changed about.
fn is_slip_for(one: &str, other: &str) -> bool {
    let parts = |date: &str| date.split('-').map(String::from).collect::<Vec<_>>();
    let (one, other) = (parts(one), parts(other));
    one != other && (one[1..] == other[1..] || [&one[0], &one[2], &one[1]].into_iter().eq(&other))
}

fn check(scope: &Scope) -> Vec<Report> {
    let is_own = |date: &&Item| scope.items.first().is_some_and(|first| first.field == date.field);
    let Some(item) = scope.main_date().filter(is_own) else { return Vec::new() };
    if is_day(item.clean())
        && item.date().is_ok()
        && let Some(day) = scope.record.title().and_then(day_after_title).filter(|day| is_slip_for(day, item.clean()))
    {
        return vec![item.report(format!("The title says {day}. Correct the one that is wrong.")).choices([day])];
    }
    let Some(last) = item.date().ok().and_then(|date| date.last_day()) else { return Vec::new() };
    // An editor or a photographer may share a record with an older work, so every creator must be too young.
    let births: Option<Vec<i64>> =
        scope.of_term(Term::Creator).take(20).map(|name| name::birth(name.clean())).collect();
    let born = births.and_then(|births| births.into_iter().min()).filter(|born| *born > last.year);
    Vec::from_iter(
        born.map(|born| item.report(format!("The creator was born later, in {born}.")).at_most(Severity::Note)),
    )
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "title: Letter, June 4, 1863 ¶ date: 1963-06-04", "warning ?> 1863-06-04"),
            (ORBIS, "title: Minutes (4 June 1863) ¶ date: 1863-04-06", "warning ?> 1863-06-04"),
            (ORBIS, "title: Letter, June 4, 1863 ¶ date: 1863-06-04", "-"),
            (ORBIS, "title: Centennial of July 4, 1776 ¶ date: 1876-07-04", "-"),
            (ORBIS, "creator: Reed, Ann, 1936- ¶ date: 1912", "note"),
            (ORBIS, "creator: Reed, Ann, 1936-; Homer ¶ date: 1912", "-"),
        ],
    );
}
