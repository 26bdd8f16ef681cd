//! W3CDTF, ISO 8601 and EDTF. The `edtf-core` crate judges the 2019 standard; other spellings are rewritten for it.

use edtf_core::{Bound, Edtf, IntervalEndpoint};

use super::Form;
use crate::text::is_digits;

pub type Day = edtf_core::BoundDate;

#[derive(Clone, Debug, PartialEq)]
pub struct Date {
    /// `None` for an interval that is open at both ends.
    pub(super) edtf: Option<Edtf>,
    /// `hh:mm`, where a time was given.
    pub(super) time: Option<String>,
    /// The narrowest scheme that it is written in.
    pub form: Form,
    /// Its EDTF level.
    pub level: u8,
    is_edtf: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum DateError {
    #[error("the calendar has no such day")]
    NoSuchDay,
    #[error("the range ends before it begins")]
    Reversed,
    #[error("it is not written as a date")]
    Malformed,
}

impl Date {
    /// Whether it is valid under a scheme; the schemes overlap.
    pub fn is_in(&self, scheme: Form) -> bool {
        match scheme {
            Form::Edtf => self.is_edtf && self.level < 2,
            Form::Iso8601 => matches!(self.form, Form::W3cdtf | Form::Iso8601 | Form::Interval),
            scheme => scheme == self.form,
        }
    }

    pub fn first_day(&self) -> Option<Day> {
        day(self.edtf.as_ref()?.bounds().earliest)
    }

    pub fn last_day(&self) -> Option<Day> {
        day(self.edtf.as_ref()?.bounds().latest)
    }

    /// Where it begins and ends, each only as precise as it was stated.
    pub fn edges(&self) -> [Option<String>; 2] {
        let standard = self.standard();
        let (start, end) = standard.split_once('/').unwrap_or((&standard, &standard));
        [(self.first_day(), start), (self.last_day(), end)].map(|(day, stated)| {
            let Day { year, month, day } = day?;
            Some(match stated.trim_start_matches(['Y', '-']).matches('-').count() {
                0 => format!("{year:04}"),
                1 => format!("{year:04}-{month:02}"),
                _ => format!("{year:04}-{month:02}-{day:02}"),
            })
        })
    }

    /// In the 2019 standard's extended form, without a time.
    pub fn standard(&self) -> String {
        self.edtf.as_ref().map_or_else(|| "../..".into(), Edtf::to_string)
    }
}

fn day(bound: Bound) -> Option<Day> {
    match bound {
        Bound::Date(day) => Some(day),
        _ => None,
    }
}

pub fn parse(text: &str) -> Result<Date, DateError> {
    // Most text that is no date has a letter that no scheme uses, and is turned away here.
    let is_foreign = |byte: u8| byte.is_ascii_alphabetic() && !b"TZWXYESunkowpexy".contains(&byte);
    // A season's qualifier may be any word.
    let mut before_qualifier = text.bytes().take_while(|byte| *byte != b'^');
    if text.len() > 200 || !text.is_ascii() || before_qualifier.any(is_foreign) {
        return Err(DateError::Malformed);
    }
    if let Some((start, end)) = text.split_once('/').filter(|(start, end)| is_iso_only(start) || is_iso_only(end)) {
        return iso_interval(start, end);
    }
    if let Some((day, time)) = text.split_once('T') {
        return with_time(day, time);
    }
    match extended(text) {
        Some((extended, form)) => Ok(Date { form, is_edtf: false, ..edtf(&extended)? }),
        None => edtf(text),
    }
}

fn is_iso_only(text: &str) -> bool {
    text.contains('T') || (text.len() == 8 && is_digits(text))
}

fn iso_interval(start: &str, end: &str) -> Result<Date, DateError> {
    let (start, end) = (parse(start)?, parse(end)?);
    if ![&start, &end].iter().all(|date| matches!(date.form, Form::W3cdtf | Form::Iso8601)) {
        return Err(DateError::Malformed);
    }
    let form = if (start.form, end.form) == (Form::W3cdtf, Form::W3cdtf) { Form::Interval } else { Form::Iso8601 };
    Ok(Date { form, is_edtf: false, ..edtf(&format!("{}/{}", start.standard(), end.standard()))? })
}

/// ISO 8601's other ways to write a day, in the usual one.
fn extended(text: &str) -> Option<(String, Form)> {
    let (year, rest) = text.split_at_checked(4).filter(|(year, rest)| is_digits(year) && !rest.is_empty())?;
    let nth_day = |year: &str, nth: i64| {
        let year: i64 = year.parse().ok()?;
        let leap = i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
        let mut left = nth;
        let month = [31, 28 + leap, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31].into_iter().position(|days| {
            let within = left <= days;
            left -= if within { 0 } else { days };
            within
        })?;
        Some((format!("{year:04}-{:02}-{left:02}", month + 1), Form::Iso8601))
    };
    match (rest.len(), rest.strip_prefix("-W")) {
        (4, None) if is_digits(rest) => Some((format!("{year}-{}-{}", &rest[..2], &rest[2..]), Form::Iso8601)),
        (2, None) if is_digits(rest) && rest <= "12" => Some((format!("{year}-{rest}"), Form::BasicMonth)),
        (4, None) => nth_day(year, rest.strip_prefix('-').filter(|nth| is_digits(nth))?.parse().ok()?),
        (6, Some(week_and_day)) => {
            let (week, weekday) =
                week_and_day.split_once('-').filter(|(week, day)| is_digits(week) && ("1"..="7").contains(day))?;
            let before = year.parse::<i64>().ok()? - 1;
            let fourth_of_january = (before * 365 + before / 4 - before / 100 + before / 400 + 3).rem_euclid(7);
            let week: i64 = week.parse().ok().filter(|week| (1..=53).contains(week))?;
            // The few week dates that fall in a neighbouring year are filed under the nearest day of their own.
            nth_day(year, (week * 7 + weekday.parse::<i64>().ok()? - fourth_of_january - 4).clamp(1, 365))
        }
        _ => None,
    }
}

fn with_time(day: &str, time: &str) -> Result<Date, DateError> {
    let date = parse(day)?;
    let (clock, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let (clock, fraction) = clock.split_once(['.', ',']).map_or((clock, None), |(clock, digits)| (clock, Some(digits)));
    let fields = two_digit_fields(clock, &[23, 59, 60]).ok_or(DateError::Malformed)?;
    let zone_fields = match zone {
        "" | "Z" => 0,
        _ => zone
            .strip_prefix(['+', '-'])
            .and_then(|offset| two_digit_fields(offset, &[14, 59]))
            .ok_or(DateError::Malformed)?,
    };
    let is_whole_day = match date.edtf {
        Some(Edtf::Date(date)) => {
            date.day.is_some() && !date.has_unspecified() && !date.is_uncertain() && !date.is_approximate()
        }
        _ => false,
    };
    if !is_whole_day || fraction.is_some_and(|digits| !is_digits(digits)) {
        return Err(DateError::Malformed);
    }
    let has_colons = clock.contains(':') && (zone_fields < 2 || zone.contains(':'));
    let is_w3cdtf = date.form == Form::W3cdtf
        && has_colons
        && (zone == "Z" || zone_fields == 2)
        && (fraction.is_none() || fields == 3);
    let digits = clock.replace(':', "");
    Ok(Date {
        time: Some(format!("{}:{}", &digits[..2], digits.get(2..4).unwrap_or("00"))),
        form: if is_w3cdtf {
            Form::W3cdtf
        } else if date.form == Form::Edtf {
            Form::Edtf
        } else {
            Form::Iso8601
        },
        is_edtf: date.is_edtf && has_colons && fields == 3 && fraction.is_none(),
        ..date
    })
}

/// How many two-digit fields `hh:mm:ss` or `hhmmss` has, if each is within its limit.
fn two_digit_fields(text: &str, limits: &[u8]) -> Option<usize> {
    let step = if text.contains(':') { 3 } else { 2 };
    let fields = text.as_bytes().chunks(step);
    let count = fields.len();
    let sound = fields.zip(limits).all(|(field, limit)| match field {
        [tens @ b'0'..=b'9', ones @ b'0'..=b'9', rest @ ..] => {
            (tens - b'0') * 10 + (ones - b'0') <= *limit && rest.iter().all(|byte| *byte == b':')
        }
        _ => false,
    });
    (sound && (1..=limits.len()).contains(&count) && !text.ends_with(':')).then_some(count)
}

fn edtf(text: &str) -> Result<Date, DateError> {
    let plain = text.bytes().all(|byte| byte.is_ascii_digit() || matches!(byte, b'-' | b'/'));
    let (respelt, least_level) = if plain { (text.to_owned(), 0) } else { respell(text)? };
    if matches!(respelt.as_str(), "/.." | "../" | "../..") {
        return Ok(Date { edtf: None, time: None, form: Form::Edtf, level: 1, is_edtf: true });
    }
    let parsed = Edtf::parse(&respelt).map_err(|error| match error.message {
        message if message.contains("precedes") => DateError::Reversed,
        message if message.contains("out of range") || message.starts_with("month must be 01") => DateError::NoSuchDay,
        _ => DateError::Malformed,
    })?;
    let level = parsed.level().max(least_level);
    let form = match &parsed {
        Edtf::Interval(interval) => {
            // `1950-06/1950` ends no earlier than it begins, but its end starts first.
            if let (IntervalEndpoint::Date(start), IntervalEndpoint::Date(end), 0..2) =
                (interval.start, interval.end, level)
            {
                let earliest = |date| day(Edtf::Date(date).bounds().earliest);
                if earliest(start) > earliest(end) {
                    return Err(DateError::Reversed);
                }
            }
            if level == 0 { Form::Interval } else { Form::Edtf }
        }
        _ if level == 0 => Form::W3cdtf,
        _ => Form::Edtf,
    };
    Ok(Date { edtf: Some(parsed), time: None, form, level, is_edtf: true })
}

/// The 2012 draft in the spelling of 2019, and the level that the draft's own features imply.
fn respell(text: &str) -> Result<(String, u8), DateError> {
    let is_set = text.starts_with(['[', '{']);
    let grouped = text.contains('(');
    if text.matches('(').count() != text.matches(')').count() || (grouped && !text.contains(['?', '~'])) {
        return Err(DateError::Malformed);
    }
    if text.contains('/') && !is_set && (text.contains('Y') || text.contains('y')) {
        return Err(DateError::Malformed);
    }
    // The crate judges by meaning, but these ways of writing it are level 2.
    let qualifies_a_part = text.split('/').any(|date| date.starts_with(['?', '~', '%']));
    let is_qualified_season =
        !text.contains('/') && text.trim_start_matches('-').get(4..6) == Some("-2") && text.ends_with(['?', '~', '%']);
    let is_level_2 = grouped || qualifies_a_part || is_qualified_season || text.contains(['^', 'x']);
    let least_level = if is_level_2 { 2 } else { 0 };
    let text = match text.split_once('^') {
        Some((season, _)) if season.len() == 7 && &season[5..6] == "2" => season,
        _ => text,
    };
    let text = text.strip_prefix("unknown/").map_or(text.to_owned(), |end| format!("/{end}"));
    let text = text.replace("/unknown", "/").replace("/open", "/..").replace("?~", "%");
    let text = if is_set { text.replace(", ", ",") } else { text };
    // The crate allows no unspecified digits before year 0; the standard's own examples do.
    let text = if text.contains(['u', 'X', 'x']) && !text.contains('/') {
        text.strip_prefix('-').unwrap_or(&text)
    } else {
        &text
    };
    let letters = text.chars().filter(|c| !(grouped && "()?~%".contains(*c))).map(|c| match c {
        'u' | 'x' => 'X',
        'y' => 'Y',
        'e' => 'E',
        'p' => 'S',
        c => c,
    });
    Ok((letters.collect(), least_level))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_the_scheme_and_level() {
        for (text, form, level) in [
            ("1997-07-16T19:20:30.45+01:00", Form::W3cdtf, 0),
            ("1985-04-12T23:20:30", Form::Iso8601, 0),
            ("19970716T19:20+01:00", Form::Iso8601, 0),
            ("19970716/19970801", Form::Iso8601, 0),
            ("199707", Form::BasicMonth, 0),
            ("1900/1920", Form::Interval, 0),
            ("1985/open", Form::Edtf, 1),
            ("1984%", Form::Edtf, 1),
            ("y170000002", Form::Edtf, 1),
            ("156u-12-25", Form::Edtf, 2),
            ("2004-(06)?-11", Form::Edtf, 2),
            ("[1667, 1760-12]", Form::Edtf, 2),
        ] {
            assert_eq!(parse(text).map(|date| (date.form, date.level)), Ok((form, level)), "{text}");
        }
        assert_eq!(parse("1997-197").unwrap().standard(), "1997-07-16");
        assert_eq!(parse("1997-W29-3").unwrap().standard(), "1997-07-16");
    }

    #[test]
    fn names_the_fault() {
        for (text, error) in [
            ("1900-02-29", DateError::NoSuchDay),
            ("1997-13-01", DateError::NoSuchDay),
            ("19970231", DateError::NoSuchDay),
            ("1920/1900", DateError::Reversed),
            ("1997-07-16T25:00Z", DateError::Malformed),
            ("1997T19:20Z", DateError::Malformed),
            ("97", DateError::Malformed),
        ] {
            assert_eq!(parse(text), Err(error), "{text}");
        }
    }
}
