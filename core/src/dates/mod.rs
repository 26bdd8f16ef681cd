//! Dates: the formal schemes, the ways people write them, and what they mean.

mod describe;
mod figures;
mod formal;
mod idioms;
mod ranges;
mod scripts;
mod translate;
mod written;

use serde::{Deserialize, Serialize};

pub use formal::{Date, DateError, Day, parse};
pub use written::{Readings, read, read_in_order};

/// A way of writing dates that a profile can accept or tolerate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    W3cdtf,
    /// `19970716`, times without a zone, week and ordinal dates
    Iso8601,
    /// `199707`, which ISO 8601 itself forbids
    BasicMonth,
    /// Two W3CDTF dates with a slash between
    Interval,
    /// EDTF levels 0 and 1, in either spelling
    Edtf,
    /// `circa 1999`
    Circa,
    /// `1900-1920`
    HyphenRange,
    /// `19??`
    QuestionMarks,
    /// `1901; 1902; 1903`
    YearList,
    /// `1970s`
    Decade,
    /// `1892 or 1893`
    Either,
    /// `before 1867`, `after 1867`
    BeforeAfter,
}

/// Which edition of EDTF a fix writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Spelling {
    #[serde(rename = "2012")]
    Draft,
    #[default]
    #[serde(rename = "2019")]
    Standard,
}

impl Spelling {
    /// Rewrites a date of the 2019 standard.
    pub fn write(self, standard: &str) -> String {
        if self == Spelling::Standard {
            return standard.to_owned();
        }
        let draft = standard.replace('X', "u").replace('%', "?~");
        match draft.split_once('/') {
            Some(("" | "..", end)) => format!("unknown/{end}"),
            Some((start, "..")) => format!("{start}/open"),
            Some((start, "")) => format!("{start}/unknown"),
            _ => draft,
        }
    }
}

/// A formal date of a level that hubs read.
fn readable(text: &str) -> Option<Date> {
    parse(text).ok().filter(|date| date.level < 2)
}

/// "about 1914", "the 1940s"
pub fn meaning(text: &str) -> Option<String> {
    readable(text).map(|date| describe::describe(&date))
}

/// The text in EDTF, if it is that already or has one reading.
pub fn as_edtf(text: &str) -> Option<String> {
    if parse(text).is_ok_and(|date| matches!(date.form, Form::W3cdtf | Form::Interval | Form::Edtf)) {
        return Some(text.into());
    }
    read(text).filter(|readings| readings.certain)?.options.into_iter().next()
}

/// The date that this text states, formally or in words that have one reading.
pub fn interpret(text: &str) -> Option<Date> {
    readable(text).or_else(|| {
        let readings = read(text).filter(|readings| readings.certain)?;
        parse(readings.options.first()?).ok()
    })
}

/// The day that a spreadsheet means by this number, from 1905 to 2036; a smaller one is likelier a year.
pub fn from_serial(text: &str) -> Option<String> {
    let serial: i64 =
        text.parse().ok().filter(|serial| (2101..50_000).contains(serial) && !text.starts_with(['+', '0']))?;
    // Day 1 is 1 January 1900, and Excel counts a 29 February that year, so every fourth year is a leap year.
    let (cycles, left) = ((serial - 1) / 1461, (serial - 1) % 1461);
    let (year, day) = if left < 366 { (0, left) } else { ((left - 1) / 365, (left - 1) % 365) };
    Some(parse(&format!("{}-{:03}", 1900 + cycles * 4 + year, day + 1)).ok()?.standard())
}

/// The year to file a date under.
pub fn year(text: &str) -> Option<i64> {
    let date = readable(text).or_else(|| parse(read(text)?.options.first()?).ok())?;
    date.first_day().or(date.last_day()).map(|day| day.year)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_serial_numbers_as_excel_does() {
        for (serial, day) in
            [("31048", "1985-01-01"), ("36585", "2000-02-29"), ("36891", "2000-12-31"), ("45291", "2023-12-31")]
        {
            assert_eq!(from_serial(serial).as_deref(), Some(day));
        }
        assert_eq!(from_serial("1985"), None);
    }

    #[test]
    fn says_what_dates_mean() {
        for (text, said) in [
            ("1914~", "about 1914"),
            ("1886?", "perhaps 1886"),
            ("194u", "the 1940s"),
            ("19XX", "the years 1900 to 1999"),
            ("19970716", "16 July 1997"),
            ("1997-07-16T19:20+01:00", "16 July 1997 at 19:20"),
            ("2001-21", "spring 2001"),
            ("1984/2004-06~", "1984 to about June 2004"),
            ("1985/open", "from 1985 onwards"),
            ("unknown/2006", "up to 2006"),
            ("1999-01-uu", "some day in January 1999"),
            ("1984?~", "perhaps about 1984"),
            ("-0099", "100 BCE"),
        ] {
            assert_eq!(meaning(text).as_deref(), Some(said));
        }
    }
}
