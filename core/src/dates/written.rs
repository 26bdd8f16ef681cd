//! Dates as people write them, read into EDTF. Where there is more than one reading, all are given.

use super::Form;
use super::describe::MONTHS;
use super::formal::parse;
use crate::syntax::placeholder::is_placeholder;
use crate::text::{collapse_spaces, is_digits, strip_prefix_ignoring_case};

#[derive(Clone, Debug, PartialEq)]
pub struct Readings {
    /// Valid EDTF, level 0 or 1, in the 2019 spelling.
    pub options: Vec<String>,
    /// There is one reading, and it loses nothing.
    pub certain: bool,
    /// The habit that the text follows, where profiles have a name for it.
    pub form: Option<Form>,
}

impl Readings {
    fn sure(option: String) -> Readings {
        Readings { options: vec![option], certain: true, form: None }
    }

    fn choice(options: impl IntoIterator<Item = String>) -> Readings {
        Readings { options: options.into_iter().collect(), certain: false, form: None }
    }

    fn in_form(self, form: Form) -> Readings {
        Readings { form: Some(form), ..self }
    }

    fn doubted(self) -> Readings {
        Readings { certain: false, form: None, ..self }
    }

    fn valid(mut self) -> Option<Readings> {
        self.options.retain(|option| parse(option).is_ok_and(|date| date.level < 2));
        self.options.dedup();
        self.certain &= self.options.len() == 1;
        (!self.options.is_empty()).then_some(self)
    }

    /// Marks every date in every option as approximate (`~`) or uncertain (`?`).
    fn qualified(mut self, mark: char) -> Readings {
        let qualify = |date: &str| match date.strip_suffix(['~', '?', '%']) {
            _ if matches!(date, "" | "..") || date.ends_with(mark) => date.to_owned(),
            Some(bare) => format!("{bare}%"),
            None => format!("{date}{mark}"),
        };
        for option in &mut self.options {
            // Level 1 cannot qualify `194X`, but it can the span.
            let span = if option.len() == 4 && option.ends_with('X') { span_of(option) } else { option.clone() };
            *option = span.split('/').map(qualify).collect::<Vec<_>>().join("/");
        }
        self
    }
}

fn span_of(masked: &str) -> String {
    format!("{}/{}", masked.replace('X', "0"), masked.replace('X', "9"))
}

pub fn read(text: &str) -> Option<Readings> {
    if !text.bytes().any(|byte| byte.is_ascii_digit()) || text.len() > 4000 {
        return None;
    }
    let mut lower = collapse_spaces(text).to_lowercase();
    if !lower.is_ascii() {
        lower = lower.replace(['–', '—', '‐', '‑', '−'], "-").replace('’', "'");
    }
    let bare = lower.trim_matches([';', ',', ' ']);
    let bare = bare.strip_suffix('.').filter(|rest| !rest.ends_with('.')).unwrap_or(bare);
    if let Some(list) = year_list(bare) {
        return list.valid();
    }
    // A year before the common era and an open-ended set are EDTF, gone wrong or not; neither is a guess of ours to make.
    if bare.len() > 80 || bare.contains("/-") || bare.starts_with("[..") || bare.ends_with("..]") {
        return None;
    }
    if !bare.contains(['[', ']', '(', ')']) {
        return phrase(bare, 0)?.valid();
    }
    let inner = bare.replace(['[', ']', '(', ')'], "");
    let readings = Readings { form: None, ..phrase(inner.trim().trim_end_matches('.'), 0)?.valid()? };
    // Brackets say that the date was inferred, which only a date that is already vague goes on saying.
    if readings.options.iter().all(|option| option.contains(['~', '?', '%', 'X', '/'])) {
        return Some(readings);
    }
    let inferred = readings.clone().qualified('?').options;
    Readings::choice(readings.options.into_iter().chain(inferred)).valid()
}

fn year_list(text: &str) -> Option<Readings> {
    let years = text.split([';', ',', ' ']).filter(|part| !part.is_empty()).map(year).collect::<Option<Vec<u32>>>()?;
    let (first, last) = (*years.iter().min().filter(|_| years.len() > 1)?, *years.iter().max()?);
    let span = if first == last { format!("{first:04}") } else { format!("{first:04}/{last:04}") };
    let unbroken = (first..=last).all(|year| years.contains(&year));
    let readings = if unbroken { Readings::sure(span) } else { Readings::choice([span, format!("{first:04}")]) };
    Some(if text.contains(';') { readings.in_form(Form::YearList) } else { readings })
}

fn year(text: &str) -> Option<u32> {
    (text.len() == 4 && is_digits(text)).then(|| text.parse().ok()).flatten()
}

fn after_any<'a>(text: &'a str, prefixes: &[&str]) -> Option<&'a str> {
    prefixes.iter().find_map(|prefix| text.strip_prefix(prefix)).map(str::trim_start)
}

/// The words around a date or a range.
fn phrase(text: &str, depth: u8) -> Option<Readings> {
    let inner = |text: &str| (depth < 4).then(|| phrase(text.trim(), depth + 1)).flatten();
    if let Some((dates, _)) =
        text.rsplit_once([',', ';']).or(text.rsplit_once(" and ")).filter(|(_, last)| is_placeholder(last.trim()))
    {
        return inner(dates).map(Readings::doubted);
    }
    if let Some(rest) =
        after_any(text, &["circa", "ca.", "ca ", "c.", "approximately", "approx.", "approx ", "about ", "around ", "~"])
    {
        let readings = inner(rest)?.qualified('~');
        let is_plain = parse(rest).is_ok() || readings.form == Some(Form::HyphenRange);
        return Some(Readings { form: is_plain.then_some(Form::Circa), ..readings });
    }
    if let Some(rest) = text.strip_suffix("circa").or(text.strip_suffix("ca")) {
        return Some(Readings { form: None, ..inner(rest.trim_end_matches([',', ' ']))?.qualified('~') });
    }
    // Catalogers write `c1920` for a copyright date, and others for circa.
    if let Some(year) = after_any(text, &["c", "©"]).and_then(year) {
        return Some(Readings::choice([format!("{year:04}"), format!("{year:04}~")]));
    }
    if let Some(rest) = after_any(text, &["probably ", "possibly ", "perhaps "])
        .or(text.strip_suffix('?').filter(|_| masked(text).is_none()))
    {
        return Some(Readings { form: None, ..inner(rest)?.qualified('?') });
    }
    if let Some(rest) = after_any(text, &["before ", "pre-", "prior to "]) {
        return open_range(rest, -1, |date| format!("/{date}"));
    }
    if let Some(rest) = after_any(text, &["after ", "post-"]) {
        return open_range(rest, 1, |date| format!("{date}/"));
    }
    if let Some(rest) = after_any(text, &["between ", "from "]) {
        return range(&rest.replacen(" and ", " to ", 1));
    }
    if let Some((one, other)) = text.split_once(" or ") {
        let (one, other) = (single(one)?, single(other)?);
        return Some(
            Readings::choice([format!("{one}/{other}"), format!("{one}?"), format!("{other}?")]).in_form(Form::Either),
        );
    }
    period(text).or_else(|| point(text).and_then(Readings::valid)).or_else(|| range(text))
}

fn single(text: &str) -> Option<String> {
    point(text.trim())?.valid().filter(|readings| readings.certain)?.options.pop()
}

/// Whether "before 1920" takes in 1920 is for a person to say.
fn open_range(text: &str, step: i64, write: impl Fn(&str) -> String) -> Option<Readings> {
    let date = single(text)?;
    let beyond = year(&date).map(|year| write(&format!("{:04}", i64::from(year) + step)));
    Some(Readings::choice(beyond.into_iter().chain([write(&date)])).in_form(Form::BeforeAfter))
}

/// `19??`, `194-`, `19--?`, `194x`
fn masked(text: &str) -> Option<String> {
    let known = text.bytes().take_while(u8::is_ascii_digit).count();
    let is_mask =
        text.len() == 4 && (2..=3).contains(&known) && text[known..].bytes().all(|byte| b"?-_xu".contains(&byte));
    is_mask.then(|| format!("{:X<4}", &text[..known]))
}

/// Decades and centuries.
fn period(text: &str) -> Option<Readings> {
    if let Some(mask) = masked(text) {
        return Some(Readings { form: text.ends_with('?').then_some(Form::QuestionMarks), ..Readings::sure(mask) });
    }
    let text = text.strip_prefix("the ").unwrap_or(text);
    let parts = [("early", 0, 3), ("mid", 3, 6), ("late", 6, 9)];
    let part = parts
        .into_iter()
        .find_map(|(word, from, to)| Some((text.strip_prefix(word)?.trim_start_matches(['-', ' ']), from, to)));
    let name = part.map_or(text, |(rest, ..)| rest);
    let (start, lengths): (u32, &[u32]) = match name.strip_suffix(" century").or(name.strip_suffix("-century")) {
        Some(ordinal) => {
            (without_ordinal(ordinal).parse::<u32>().ok().filter(|nth| (1..=21).contains(nth))? * 100 - 100, &[100])
        }
        None => match year(name.strip_suffix("'s").or(name.strip_suffix('s'))?).filter(|year| year % 10 == 0)? {
            start if start % 100 == 0 => (start, &[10, 100]),
            start => (start, &[10]),
        },
    };
    let options = lengths.iter().map(|length| match part {
        Some((_, from, to)) => format!("{:04}~/{:04}~", start + from * length / 10, start + (to + 1) * length / 10 - 1),
        None if *length == 10 => format!("{:03}X", start / 10),
        None => format!("{:02}XX", start / 100),
    });
    let readings = Readings { certain: part.is_none() && lengths.len() == 1, ..Readings::choice(options) };
    Some(if part.is_none() && name.ends_with('s') { readings.in_form(Form::Decade) } else { readings })
}

fn without_ordinal(word: &str) -> &str {
    ["st", "nd", "rd", "th"]
        .iter()
        .find_map(|suffix| word.strip_suffix(suffix))
        .filter(|rest| is_digits(rest))
        .unwrap_or(word)
}

/// One date, in figures or with its month named.
fn point(text: &str) -> Option<Readings> {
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
    figures(text).or_else(|| Some(Readings::sure(Partial::read(text)?.write()?)))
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
        [year, "00", "00"] if year.len() == 4 => Readings::sure(year.into()),
        [year, month, "00"] if year.len() == 4 && is_month(month) => Readings::sure(format!("{year}-{month:0>2}")),
        [year, month, date] if year.len() == 4 && is_month(month) => Readings::sure(day(year, month, date)),
        [year, date, month] if year.len() == 4 => Readings::choice([day(year, month, date)]),
        [a, b, year] if year.len() == 4 => Readings { certain: true, ..Readings::choice(either_order(year, a, b)) },
        [a, b, short] if short.len() == 2 && a.len() <= 2 => {
            let centuries = if short <= "30" { ["19", "20"] } else { ["19", "18"] };
            Readings::choice(centuries.iter().flat_map(|century| either_order(&format!("{century}{short}"), a, b)))
        }
        [month, year] if year.len() == 4 && is_month(month) => Readings::sure(format!("{year}-{month:0>2}")),
        [year, month] if year.len() == 4 && is_month(month) && separator != '-' => {
            Readings::choice([format!("{year}-{month:0>2}"), format!("{year}/{}{month:0>2}", &year[..2])])
        }
        [year, month] if year.len() == 4 && is_month(month) => Readings::sure(format!("{year}-{month:0>2}")),
        _ => return None,
    })
}

/// What one end of a range states; it borrows the rest from the other end.
#[derive(Clone, Copy, Default)]
struct Partial {
    year: Option<u32>,
    /// 21 to 24 are the seasons.
    month: Option<usize>,
    day: Option<u32>,
}

impl Partial {
    fn read(text: &str) -> Option<Partial> {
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
        for word in text.split(separators).filter(|word| !matches!(*word, "" | "of" | "the") && !is_weekday(word)) {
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

    fn completed_by(self, other: Partial) -> Partial {
        Partial {
            year: self.year.or(other.year),
            month: self.month.or(other.month.filter(|_| self.day.is_some())),
            ..self
        }
    }

    fn write(self) -> Option<String> {
        match (self.year?, self.month, self.day) {
            (year, Some(month), Some(day)) => Some(format!("{year:04}-{month:02}-{day:02}")),
            (year, Some(month), None) => Some(format!("{year:04}-{month:02}")),
            (year, None, None) => Some(format!("{year:04}")),
            (_, None, Some(_)) => None,
        }
    }
}

fn is_weekday(word: &str) -> bool {
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"].contains(&word)
}

fn range(text: &str) -> Option<Readings> {
    let separators = [" to ", " through ", " thru ", " - ", "--", "-", "/"];
    let mut cuts = separators.into_iter().flat_map(|separator| text.match_indices(separator));
    cuts.find_map(|(at, separator)| {
        let (start, end) = (text[..at].trim(), text[at + separator.len()..].trim());
        let readings = ends(start, end)?.valid()?;
        let is_plain = readings.certain && separator.contains('-') && parse(start).is_ok() && parse(end).is_ok();
        Some(if is_plain { readings.in_form(Form::HyphenRange) } else { readings })
    })
}

fn ends(start: &str, end: &str) -> Option<Readings> {
    if matches!(end, "" | "present" | "ongoing") {
        let start = single(start)?;
        let open = Readings::sure(format!("{start}/.."));
        return Some(if end.is_empty() {
            Readings::choice([format!("{start}/.."), format!("{start}/")])
        } else {
            open
        });
    }
    if year(start).is_some() && end.len() == 2 && is_digits(end) {
        let span = format!("{start}/{}{end}", &start[..2]);
        // From 21 to 41, EDTF reads the figures as a part of the year.
        return Some(if ("21"..="41").contains(&end) { Readings::choice([span]) } else { Readings::sure(span) });
    }
    let edge = |text: &str, digit: &str| {
        let circa = after_any(text, &["circa", "ca.", "c."]);
        let date =
            single(circa.unwrap_or(text)).or_else(|| period(text).filter(|period| period.certain)?.options.pop());
        date.map(|date| date.replace('X', digit) + circa.map_or("", |_| "~")).filter(|date| !date.contains('/'))
    };
    let (first, last) = edge(start, "0").zip(edge(end, "9")).or_else(|| {
        let (start, end) = (Partial::read(start)?, Partial::read(end)?);
        start.completed_by(end).write().zip(end.completed_by(start).write())
    })?;
    Some(if first <= last {
        Readings::sure(format!("{first}/{last}"))
    } else {
        Readings::choice([format!("{last}/{first}")])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `=` marks the one safe reading, `?` a choice.
    #[test]
    fn reads_written_dates() {
        for (text, expected) in [
            ("July 16, 1997", "= 1997-07-16"),
            ("16 July 1997", "= 1997-07-16"),
            ("16-Jul-1997", "= 1997-07-16"),
            ("1923 March 4", "= 1923-03-04"),
            ("Sept. 21st, 1923", "= 1923-09-21"),
            ("7/16/1997", "= 1997-07-16"),
            ("4/4/1950", "= 1950-04-04"),
            ("1997/7/16", "= 1997-07-16"),
            ("1997-07-16 00:00:00", "= 1997-07-16"),
            ("3/4/1950", "? 1950-03-04 1950-04-03"),
            ("5/6/07", "? 1907-05-06 1907-06-05 2007-05-06 2007-06-05"),
            ("1900–1920", "= 1900/1920"),
            ("1771-76", "= 1771/1776"),
            ("1900; 1901; 1902", "= 1900/1902"),
            ("1900; 1905", "? 1900/1905 1900"),
            ("c. 1920", "= 1920~"),
            ("c1920", "? 1920 1920~"),
            ("[ca. 1920]", "= 1920~"),
            ("[1920?]", "= 1920?"),
            ("[1920]", "? 1920 1920?"),
            ("ca. 1920-1930", "= 1920~/1930~"),
            ("Before 1920", "? /1919 /1920"),
            ("[between 1920 and 1930]", "= 1920/1930"),
            ("1920-1930, undated", "? 1920/1930"),
            ("1940s", "= 194X"),
            ("1900s", "? 190X 19XX"),
            ("1880s-1890s", "= 1880/1899"),
            ("[19--]", "= 19XX"),
            ("Late 19th century", "? 1860~/1899~"),
            ("July 4-10, 1776", "= 1776-07-04/1776-07-10"),
            ("1776 Jul.-Sept.", "= 1776-07/1776-09"),
            ("Fall 1952", "= 1952-23"),
            ("1920/1900", "? 1900/1920"),
            ("1997-13-01", "? 1997-01-13"),
        ] {
            let readings = read(text).unwrap_or_else(|| panic!("{text}"));
            assert_eq!(
                format!("{} {}", if readings.certain { '=' } else { '?' }, readings.options.join(" ")),
                expected,
                "{text}"
            );
        }
        for text in ["Mission period", "February 30, 1900", "1900-02-29", "box 12"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
