//! Two dates with a hyphen or a word between them, either of which may be missing.

use super::Form;
use super::figures::Partial;
use super::formal::parse;
use super::written::{Readings, after_any, masked, period, single, year};
use crate::text::is_digits;

pub(super) fn range(text: &str) -> Option<Readings> {
    for separator in [" to ", " through ", " thru ", " until ", " - ", "--", "-", "/"] {
        let mut found: Vec<Readings> = Vec::new();
        for (at, _) in text.match_indices(separator) {
            let (start, end) = (text[..at].trim(), text[at + separator.len()..].trim());
            let Some(readings) = ends(start, end).and_then(Readings::valid) else { continue };
            if separator == "/" && is_dual_year(start, end) {
                let either = [start, readings.options.first()?.rsplit('/').next()?].map(String::from);
                return Some(Readings::choice(readings.options.iter().cloned().chain(either)));
            }
            if readings.certain && parse(start).is_ok() && parse(end).is_ok() {
                return Some(if separator.contains('-') { readings.in_form(Form::HyphenRange) } else { readings });
            }
            found.push(readings);
        }
        found.dedup();
        match found.len() {
            0 => {}
            1 => return found.pop(),
            _ => return Some(Readings::choice(found.into_iter().flat_map(|readings| readings.options))),
        }
    }
    None
}

/// `1731/32` may be the first weeks of one year, in two calendars. Britain's year began in March until 1752.
fn is_dual_year(start: &str, end: &str) -> bool {
    year(start).is_some_and(|first| (1582..1752).contains(&first) && end == format!("{:02}", (first + 1) % 100))
}

fn is_unknown(text: &str) -> bool {
    matches!(text, "?" | "??" | "????" | "uuuu" | "unknown" | "9999")
}

/// One end, and whether the date says all that its words did. `digit` fills a decade out.
fn edge(text: &str, digit: &str) -> Option<(String, bool)> {
    let bare = text.trim_matches(['[', ']', '(', ')']);
    let circa = after_any(bare, &["circa", "ca.", "ca ", "c.", "approximately"]);
    let rest = circa.unwrap_or(bare);
    let doubted = rest.strip_suffix('?').filter(|_| masked(rest).is_none());
    let rest = doubted.unwrap_or(rest);
    let mark = match (circa, doubted) {
        (Some(_), Some(_)) => "%",
        (Some(_), None) => "~",
        (None, Some(_)) => "?",
        (None, None) => "",
    };
    let (date, is_sure) = match single(rest).filter(|_| masked(rest).is_none()) {
        Some(date) => (date, true),
        // `19uu` is one year that is not known, but `the 1880s` is ten.
        None => period(rest)
            .and_then(|period| Some((period.options.first()?.clone(), period.certain && masked(rest).is_none())))?,
    };
    let is_whole = is_sure && (bare.len() == text.len() || !mark.is_empty());
    Some((date.replace('X', digit) + mark, is_whole)).filter(|(date, _)| !date.contains('/'))
}

fn ends(start: &str, end: &str) -> Option<Readings> {
    if start.is_empty() || is_unknown(start) {
        return Some(Readings::probably(format!("/{}", edge(end, "9")?.0)));
    }
    if matches!(end, "" | "present" | "ongoing")
        || is_unknown(end)
        || masked(end).is_some_and(|mask| mask.ends_with("XX"))
    {
        let (start, is_sure) = edge(start, "0")?;
        return Some(match end {
            "" | "9999" => Readings::choice([format!("{start}/.."), format!("{start}/")]),
            "present" | "ongoing" => Readings { certain: is_sure, ..Readings::sure(format!("{start}/..")) },
            _ => Readings::probably(format!("{start}/")),
        });
    }
    if let Some(first) = year(start).filter(|_| end.len() == 2 && is_digits(end)) {
        let last = first - first % 100 + end.parse::<u32>().ok()?;
        let span = |last: u32| format!("{first:04}/{last:04}");
        return match () {
            () if last < first => (last + 100 - first <= 20).then(|| Readings::probably(span(last + 100))),
            // From 21 to 41, EDTF reads the figures as a part of the year.
            () if ("21"..="41").contains(&end) => Some(Readings::probably(span(last))),
            () => Some(Readings::sure(span(last))),
        };
    }
    let Some(((first, is_first_sure), (last, is_last_sure))) = edge(start, "0").zip(edge(end, "9")) else {
        // `11 February 1731/2` has a year of two calendars, not a second day.
        if is_digits(end) && start.get(start.len().saturating_sub(4)..).and_then(year).is_some() {
            return None;
        }
        return borrowing_ends(Partial::read(start)?, Partial::read(end)?);
    };
    // The winter of 1942-1943 is one season, and `1920-1930?` may doubt both years.
    let has_one_season = Partial::read(start).is_some_and(|date| date.month == Some(24)) && year(end).is_some();
    let digits = |date: &str| date.trim_end_matches(['~', '?', '%']).to_owned();
    let span = format!("{first}/{last}");
    Some(match () {
        () if has_one_season => Readings::choice([first.clone(), format!("{}-12/{last}-02", first.get(..4)?)]),
        () if digits(&first) > digits(&last) => Readings::choice([format!("{last}/{first}")]),
        () if last.ends_with('?') && !first.ends_with(['?', '~']) => {
            Readings { likely: true, ..Readings::choice([span, format!("{first}?/{last}")]) }
        }
        () if is_first_sure && is_last_sure => Readings::sure(span),
        () => Readings::probably(span),
    })
}

/// `July 4-10, 1776`
fn borrowing_ends(start: Partial, end: Partial) -> Option<Readings> {
    let (from, to) = (start.completed_by(end), end.completed_by(start));
    let (first, last) = (from.write()?, to.write()?);
    if first <= last {
        return Some(Readings::sure(format!("{first}/{last}")));
    }
    // `December 28-January 3, 1943` runs over the new year.
    Some(match (start.year, end.year) {
        (None, Some(year)) if from.month > to.month => {
            Readings::probably(format!("{}/{last}", Partial { year: year.checked_sub(1), ..from }.write()?))
        }
        (Some(year), None) if from.month > to.month => {
            Readings::probably(format!("{first}/{}", Partial { year: Some(year + 1), ..to }.write()?))
        }
        _ => Readings::choice([format!("{last}/{first}")]),
    })
}
