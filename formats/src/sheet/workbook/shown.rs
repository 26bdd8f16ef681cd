//! A number as its format shows it. A date is written year first, and only as precisely as it is shown.

use std::ops::Range;

use calamine::DataRef;
use chrono::{Datelike, NaiveDate, TimeDelta};

/// A longer format is ignored, since it would be read again for every cell.
const LONGEST_FORMAT: usize = 255;

pub(super) fn text_of(cell: &DataRef, format: &str, is_1904: bool) -> String {
    match cell {
        DataRef::String(text) => shown_text(text, format),
        DataRef::SharedString(text) => shown_text(text, format),
        DataRef::DurationIso(text) => text.clone(),
        DataRef::DateTimeIso(text) => text.trim_end_matches("T00:00:00").into(),
        DataRef::Int(number) if is_general(format) => number.to_string(),
        DataRef::Int(number) => shown(*number as f64, format, is_1904),
        DataRef::Float(number) => shown(*number, format, is_1904),
        DataRef::DateTime(time) if is_general(format) => shown(time.as_f64(), "y-m-d", is_1904),
        DataRef::DateTime(time) => shown(time.as_f64(), format, is_1904),
        DataRef::Bool(truth) => truth.to_string().to_uppercase(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

fn shown_text(text: &str, format: &str) -> String {
    match without_words(format) {
        Some((before, "@", after)) if !text.is_empty() => format!("{before}{text}{after}"),
        _ => text.into(),
    }
}

fn is_general(format: &str) -> bool {
    matches!(format, "" | "@") || format.eq_ignore_ascii_case("general")
}

/// The letters of a format's first section that are codes, not literal text, colours or locales.
fn codes(format: &str) -> String {
    let (mut codes, mut characters) = (String::new(), format.chars());
    while let Some(c) = characters.next() {
        match c {
            ';' => break,
            '\\' | '_' | '*' => drop(characters.next()),
            '"' => drop(characters.find(|c| *c == '"')),
            '[' => {
                let inner: String = characters.by_ref().take_while(|c| *c != ']').collect();
                codes.extend(inner.chars().all(|c| "hHmMsS".contains(c)).then_some('h'));
            }
            c => codes.push(c.to_ascii_lowercase()),
        }
    }
    codes.replace("am/pm", "").replace("general", "")
}

/// Words that a format of one section puts before and after its codes, as in `"circa "yyyy`, and those codes.
fn without_words(format: &str) -> Option<(String, &str, String)> {
    if format.len() > LONGEST_FORMAT {
        return None;
    }
    let format = format.strip_suffix(";@").unwrap_or(format);
    let (mut before, mut after, mut span) = (String::new(), String::new(), None::<Range<usize>>);
    let mut characters = format.char_indices();
    while let Some((at, c)) = characters.next() {
        let words = if span.is_none() { &mut before } else { &mut after };
        match c {
            ';' => return None,
            '\\' => words.extend(characters.next().map(|(_, c)| c)),
            '"' => words.extend(characters.by_ref().map(|(_, c)| c).take_while(|c| *c != '"')),
            ' ' | '-' => words.push(c),
            _ => {
                after.clear();
                span = Some(span.map_or(at, |span| span.start)..at + c.len_utf8());
            }
        }
    }
    // Other scripts' words, such as 日, are part of the date.
    let is_word = |text: &str| text.contains(|c: char| c.is_ascii_alphabetic() || c == '?');
    (is_word(&before) || is_word(&after)).then_some((before, &format[span?], after))
}

pub(super) fn shown(number: f64, format: &str, is_1904: bool) -> String {
    match without_words(format) {
        Some((before, codes, after)) => format!("{before}{}{after}", by_codes(number, codes, is_1904)).trim().into(),
        None => by_codes(number, format, is_1904),
    }
}

fn by_codes(number: f64, format: &str, is_1904: bool) -> String {
    // Spreadsheets show fifteen digits, which hides binary noise.
    let plain = || format!("{number:.14e}").parse().unwrap_or(number).to_string();
    if is_general(format) || !number.is_finite() || number.abs() >= 1e15 || format.len() > LONGEST_FORMAT {
        return plain();
    }
    let codes = codes(format);
    let has_time = codes.contains(['h', 's']);
    if codes.contains('y') {
        return day(number, &codes, is_1904).unwrap_or_else(plain);
    }
    if has_time && !codes.contains('d') && number >= 0.0 {
        let seconds = (number * 86_400.0).round() as u64;
        if format.to_ascii_lowercase().starts_with("[m") {
            return format!("{:02}:{:02}", seconds / 60, seconds % 60);
        }
        return format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    // The year that `4-Mar` hides is mostly the year that it was typed in.
    if codes.contains(['d', 'm']) && !codes.contains(['0', '#']) {
        let day = day(number, "ymd", is_1904).and_then(|day| day.parse::<NaiveDate>().ok());
        let shown = if codes.contains('d') { "%-d-%b" } else { "%B" };
        return day.map_or_else(plain, |day| day.format(shown).to_string());
    }
    ssfmt::format_default(number, format).map_or_else(|_| plain(), |text| text.trim().to_owned())
}

fn day(serial: f64, codes: &str, is_1904: bool) -> Option<String> {
    let seconds = (serial * 86_400.0).round() as i64;
    let (days, time) = (seconds.div_euclid(86_400), seconds.rem_euclid(86_400));
    // Excel counts a 29 February 1900. Days before 1900 are written only by programs that do not.
    let epoch = match days {
        _ if is_1904 => NaiveDate::from_ymd_opt(1904, 1, 1)?,
        1..60 => NaiveDate::from_ymd_opt(1899, 12, 31)?,
        _ => NaiveDate::from_ymd_opt(1899, 12, 30)?,
    };
    let day = epoch.checked_add_signed(TimeDelta::try_days(days)?);
    let day = day.filter(|day| (1..=9999).contains(&day.year()))?.to_string();
    Some(match () {
        () if time > 0 && codes.contains('h') => {
            format!("{day}T{:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60)
        }
        () if codes.contains('d') => day,
        () if codes.contains('m') => day.get(..7)?.into(),
        () => day.get(..4)?.into(),
    })
}

#[test]
fn shows_numbers_and_dates() {
    assert_eq!([shown_text("0099", "\"P-\"@"), shown_text("n.d.", "\"circa \"yyyy")], ["P-0099", "n.d."]);
    for (number, format, expected) in [
        (2003.1, "0.00", "2003.10"),
        (7.0, "000", "007"),
        (12.0, "\"MS \"0", "MS 12"),
        (0.1 + 0.2, "General", "0.3"),
        (31048.0, "m/d/yy", "1985-01-01"),
        (31048.5, "m/d/yy", "1985-01-01"),
        (31048.5, "m/d/yy h:mm", "1985-01-01T12:00:00"),
        (31079.0, "[$-409]mmmm\\ yyyy;@", "1985-02"),
        (31048.0, "yyyy", "1985"),
        (45415.0, "d-mmm", "3-May"),
        (45415.0, "mmmm", "May"),
        (1.0, "yyyy-mm-dd", "1900-01-01"),
        (-1.0, "yyyy-mm-dd", "1899-12-29"),
        (1.5, "[h]:mm:ss", "36:00:00"),
        (3725.0 / 86_400.0, "[mm]:ss", "62:05"),
        (31048.0, "\"circa \"yyyy;@", "circa 1985"),
        (31048.0, "yyyy\"?\"", "1985?"),
        (31048.0, "yyyy\"年\"m\"月\"d\"日\"", "1985-01-01"),
        (8.5, "# ?/?\" in.\"", "8 1/2 in."),
        (99.0, "\\P\\-0000", "P-0099"),
        (99.0, "\"P-\"General", "P-99"),
    ] {
        assert_eq!(shown(number, format, false), expected, "{format}");
    }
}
