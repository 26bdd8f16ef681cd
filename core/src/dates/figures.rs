//! One date, in figures or with its month named.

use super::Form;
use super::describe::MONTHS;
use super::formal::parse;
use super::written::{Readings, without_ordinal, year};
use crate::text::{is_digits, strip_prefix_ignoring_case};

pub(super) fn point(text: &str) -> Option<Readings> {
    let upper = text.to_uppercase();
    if let Ok(date) = parse(text).or_else(|_| parse(&upper)) {
        let is_six_digits = date.form == Form::BasicMonth;
        let kept = if upper.contains('T') { upper } else { date.standard() };
        return (date.level < 2).then(|| Readings {
            certain: !is_six_digits || ("15".."21").contains(&&text[..2]),
            ..Readings::sure(kept)
        });
    }
    // A spreadsheet's timestamp: the day is sure, but the time is lost unless it is midnight.
    if let Some((day, time)) = text.split_once(' ').filter(|(_, time)| time.contains(':')) {
        let midnight = time.bytes().all(|byte| b"0:.".contains(&byte));
        return figures(day).map(|readings| if midnight { readings } else { readings.doubted() });
    }
    figures(text).or_else(|| with_short_year(text)).or_else(|| {
        let date = Partial::read(text)?;
        let readings = Readings::sure(date.write()?);
        let named = text.split([' ', ',', '.']).find_map(weekday);
        Some(if named.is_none_or(|named| date.weekday() == Some(named)) { readings } else { readings.unsettled() })
    })
}

fn centuries(short: &str) -> [&'static str; 2] {
    if short <= "30" { ["19", "20"] } else { ["19", "18"] }
}

/// `May-42` and `16-Jul-97`, as spreadsheets show dates.
fn with_short_year(text: &str) -> Option<Readings> {
    let (rest, short) = text.rsplit_once('-').filter(|(_, short)| short.len() == 2 && is_digits(short))?;
    Partial::read(rest).filter(|date| date.month.is_some() && date.year.is_none() && !rest.contains(' '))?;
    let options = centuries(short).map(|century| Partial::read(&format!("{rest}-{century}{short}"))?.write());
    Some(Readings::choice(options.into_iter().flatten()))
}

fn figures(text: &str) -> Option<Readings> {
    let separator = text.chars().find(|c| matches!(c, '/' | '-' | '.'))?;
    let parts: Vec<&str> = text.split(separator).map(str::trim).collect();
    if !parts.iter().all(|part| is_digits(part)) {
        return None;
    }
    let day = |year: &str, month: &str, day: &str| format!("{year}-{month:0>2}-{day:0>2}");
    let either_order = |year: &str, a: &str, b: &str| [day(year, a, b), day(year, b, a)];
    let is_month = |part: &str| part.len() <= 2 && part.parse::<u8>().is_ok_and(|month| (1..=12).contains(&month));
    Some(match parts[..] {
        ["0000", ..] | [.., "0000"] => return None,
        ["00" | "0", "00" | "0", year] if year.len() == 4 => Readings::sure(year.into()),
        [year, "00", "00"] if year.len() == 4 => Readings::sure(year.into()),
        [year, month, "00"] if year.len() == 4 && is_month(month) => Readings::sure(format!("{year}-{month:0>2}")),
        [year, month, date] if year.len() == 4 && is_month(month) => Readings::sure(day(year, month, date)),
        [year, date, month] if year.len() == 4 => Readings::choice([day(year, month, date)]),
        [a, b, year] if year.len() == 4 => Readings { certain: true, ..Readings::choice(either_order(year, a, b)) },
        [a, b, short] if short.len() == 2 && a.len() <= 2 => Readings::choice(
            centuries(short).iter().flat_map(|century| either_order(&format!("{century}{short}"), a, b)),
        ),
        [month, year] if year.len() == 4 && is_month(month) => Readings::sure(format!("{year}-{month:0>2}")),
        [year, month] if year.len() == 4 && is_month(month) && separator != '-' => {
            Readings::choice([format!("{year}-{month:0>2}"), format!("{year}/{}{month:0>2}", &year[..2])])
        }
        // `1901-2` is as likely two years as a February.
        [year, last] if year.len() == 4 && last.len() == 1 && last > &year[3..] => {
            Readings::choice([format!("{year}/{}{last}", &year[..3]), format!("{year}-0{last}")])
        }
        [year, month] if year.len() == 4 && is_month(month) => Readings::sure(format!("{year}-{month:0>2}")),
        _ => return None,
    })
}

/// What one end of a range states; it borrows the rest from the other end.
#[derive(Clone, Copy, Default)]
pub(super) struct Partial {
    pub year: Option<u32>,
    /// 21 to 24 are the seasons.
    pub month: Option<usize>,
    pub day: Option<u32>,
}

impl Partial {
    pub fn read(text: &str) -> Option<Partial> {
        let mut date = Partial::default();
        let named_month = |word: &str| {
            let word = if word == "fall" { "autumn" } else { word };
            let season = ["spring", "summer", "autumn", "winter"].iter().position(|season| *season == word);
            let month =
                MONTHS.iter().position(|month| word.len() >= 3 && strip_prefix_ignoring_case(month, word).is_some());
            season.map(|index| index + 21).or(month.map(|index| index + 1))
        };
        // `16-Jul-1997` is one date, but `4-10 July 1776` is two.
        let separators: &[char] = if text.contains(' ') { &[' ', ',', '.'] } else { &[',', '.', '-', '/'] };
        // A hyphen or slash at either end leaves a range open.
        if text.starts_with(['-', '/']) || text.ends_with(['-', '/']) || text.contains("--") {
            return None;
        }
        for word in text.split(separators).filter(|word| !matches!(*word, "" | "of" | "the") && weekday(word).is_none())
        {
            let word = without_ordinal(word);
            let repeated = match year(word) {
                Some(year) => date.year.replace(year).is_some(),
                None if is_digits(word) && word.len() <= 2 => date.day.replace(word.parse().ok()?).is_some(),
                None => date.month.replace(named_month(word)?).is_some(),
            };
            if repeated {
                return None;
            }
        }
        Some(date)
    }

    /// From Monday, by Zeller's congruence.
    fn weekday(self) -> Option<usize> {
        let (year, month, day) = (self.year? as usize, self.month?, self.day? as usize);
        let (year, month) = if month < 3 { (year.checked_sub(1)?, month + 12) } else { (year, month) };
        Some((day + 13 * (month + 1) / 5 + year + year / 4 - year / 100 + year / 400 + 5) % 7)
    }

    pub fn completed_by(self, other: Partial) -> Partial {
        Partial {
            year: self.year.or(other.year),
            month: self.month.or(other.month.filter(|_| self.day.is_some())),
            ..self
        }
    }

    pub fn write(self) -> Option<String> {
        match (self.year?, self.month, self.day) {
            (year, Some(month), Some(day)) => Some(format!("{year:04}-{month:02}-{day:02}")),
            (year, Some(month), None) => Some(format!("{year:04}-{month:02}")),
            (year, None, None) => Some(format!("{year:04}")),
            (_, None, Some(_)) => None,
        }
    }
}

fn weekday(word: &str) -> Option<usize> {
    let days = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
    days.iter().position(|day| word.len() >= 3 && day.starts_with(word))
}
