//! A valid date in plain words.

use edtf_core::{Edtf, IntervalEndpoint};

use super::formal::Date;

pub(super) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const SEASONS: [&str; 4] = ["spring", "summer", "autumn", "winter"];

pub(super) fn describe(date: &Date) -> String {
    let said = match &date.edtf {
        Some(Edtf::Date(date)) => point(date),
        Some(Edtf::Interval(interval)) => match (&interval.start, &interval.end) {
            (IntervalEndpoint::Date(start), IntervalEndpoint::Date(end)) => {
                format!("{} to {}", point(start), point(end))
            }
            (IntervalEndpoint::Date(start), IntervalEndpoint::Open) => format!("from {} onwards", point(start)),
            (IntervalEndpoint::Date(start), _) => format!("from {} to an unknown date", point(start)),
            (_, IntervalEndpoint::Date(end)) => format!("up to {}", point(end)),
            _ => date.standard(),
        },
        Some(_) => date.standard(),
        None => "any time at all".into(),
    };
    date.time.as_ref().map_or_else(|| said.clone(), |time| format!("{said} at {time}"))
}

fn point(date: &edtf_core::Date) -> String {
    let year = match date.year.value() {
        // ISO 8601 has a year 0, which is 1 BCE.
        Some(year) if year <= 0 => format!("{} BCE", year.unsigned_abs() + 1),
        Some(year) => year.to_string(),
        None => {
            let written = digits(&date.year);
            let first = written.replace('X', "0");
            if written.ends_with("XX") {
                format!("the years {first} to {}", written.replace('X', "9"))
            } else {
                format!("the {first}s")
            }
        }
    };
    let month = date.month.and_then(|month| month.value()).map(usize::from);
    let name = month.and_then(|month| MONTHS.get(month.wrapping_sub(1)).or(SEASONS.get(month.wrapping_sub(21))));
    let said = match (name, date.day.map(|day| day.value())) {
        (Some(name), Some(Some(day))) => format!("{day} {name} {year}"),
        (Some(name), Some(None)) => format!("some day in {name} {year}"),
        (Some(name), None) => format!("{name} {year}"),
        (None, _) if date.month.is_some() => format!("some time in {year}"),
        (None, _) => year,
    };
    let perhaps = if date.is_uncertain() { "perhaps " } else { "" };
    format!("{perhaps}{}{said}", if date.is_approximate() { "about " } else { "" })
}

fn digits(year: &edtf_core::Year) -> String {
    let edtf_core::YearKind::Standard { digits, .. } = year.kind else { return String::new() };
    digits.iter().map(|digit| digit.map_or('X', |digit| char::from(b'0' + digit))).collect()
}
