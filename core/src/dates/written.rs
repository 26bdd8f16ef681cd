//! Dates as people write them, read into EDTF. Where there is more than one reading, all are given.

use super::Form;
use super::figures::point;
use super::formal::parse;
use super::idioms;
use super::ranges::range;
use super::scripts::into_figures;
use super::translate::into_english;
use crate::neighbours::DayOrder;
use crate::recent::Recent;
use crate::syntax::placeholder::is_placeholder;
use crate::text::{collapse_spaces, is_digits};

#[derive(Clone, Debug, PartialEq)]
pub struct Readings {
    /// Valid EDTF, level 0 or 1, in the 2019 spelling.
    pub options: Vec<String>,
    /// There is one reading, and it loses nothing.
    pub certain: bool,
    /// There is evidence for the first reading.
    pub likely: bool,
    /// The habit that the text follows, where profiles have a name for it.
    pub form: Option<Form>,
}

impl Readings {
    pub(super) fn sure(option: String) -> Readings {
        Readings { certain: true, ..Readings::probably(option) }
    }

    /// One reading that drops or supplies something.
    pub(super) fn probably(option: String) -> Readings {
        Readings { options: vec![option], certain: false, likely: true, form: None }
    }

    pub(super) fn choice(options: impl IntoIterator<Item = String>) -> Readings {
        Readings { options: options.into_iter().collect(), certain: false, likely: false, form: None }
    }

    pub(super) fn in_form(self, form: Form) -> Readings {
        Readings { form: Some(form), ..self }
    }

    pub(super) fn unsettled(self) -> Readings {
        Readings { likely: false, ..self.doubted() }
    }

    pub(super) fn doubted(self) -> Readings {
        Readings { certain: false, form: None, ..self }
    }

    pub(super) fn valid(mut self) -> Option<Readings> {
        self.options.retain(|option| parse(option).is_ok_and(|date| date.level < 2));
        self.options.dedup();
        self.certain &= self.options.len() == 1;
        self.likely |= self.certain;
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

/// With the habit of a record's neighbours as evidence for `3/4/1950`.
pub fn read_in_order(text: &str, order: Option<DayOrder>) -> Option<Readings> {
    let mut readings = read(text)?;
    let parts: Vec<&str> = text.split(['/', '-', '.']).collect();
    if let (Some(order), [_, _, last], 2) = (order, &parts[..], readings.options.len())
        && year(last).is_some()
        && parts.iter().all(|part| is_digits(part))
    {
        readings.options.rotate_left(usize::from(order == DayOrder::DayFirst));
        readings.likely = true;
    }
    Some(readings)
}

pub fn read(text: &str) -> Option<Readings> {
    thread_local!(static RECENT: Recent<Option<Readings>> = const { Recent::new() });
    Recent::or_work_out(&RECENT, text, read_in_any_language)
}

fn read_in_any_language(text: &str) -> Option<Readings> {
    if let Some(rewritten) = into_figures(text) {
        let formal = parse(&rewritten.text).ok().map(|date| Readings::sure(date.standard()));
        let readings = formal.and_then(Readings::valid).or_else(|| read_english(&rewritten.text))?;
        return Some(if rewritten.is_doubtful { readings.doubted() } else { Readings { form: None, ..readings } });
    }
    let translated = || read_english(&into_english(&text.to_lowercase())?);
    let has_figures = text.len() <= 80 && text.contains(|c: char| c.is_ascii_digit() || matches!(c, 'X' | 'x'));
    // `1914-12-??` would be misread as a range.
    let has_gap = text.split(['-', '/']).count() == 3 && text.split(['-', '/']).any(|part| part.starts_with("??"));
    let plain = if has_gap { None } else { read_english(text) };
    plain.or_else(|| read_idiom(text)).or_else(|| (has_figures && !has_gap).then(translated).flatten())
}

fn read_idiom(text: &str) -> Option<Readings> {
    let lower = (text.len() <= 80).then(|| collapse_spaces(text).to_lowercase().replace('’', "'"))?;
    let (plainer, is_same) = idioms::plainer(lower.trim_end_matches(['.', ';', ',']))?;
    let readings = Readings { form: None, ..read_english(&plainer)? };
    Some(if is_same { readings } else { readings.doubted() })
}

fn read_english(text: &str) -> Option<Readings> {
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
    if let Some((_, corrected)) = bare.split_once("[i.e") {
        let corrected = corrected.trim_matches(['.', ',', ' ', ']']);
        return phrase(corrected, 0).filter(|_| corrected.len() >= 4)?.doubted().valid();
    }
    let is_enclosed = bare.starts_with(['[', '('])
        && bare.trim_end_matches(['?', '.']).ends_with([']', ')'])
        && bare.matches(['[', '(']).count() == 1;
    if let Some(readings) = range(bare).filter(|_| !is_enclosed) {
        return Readings { form: None, ..readings }.valid();
    }
    let inner = bare.replace("[sic]", "").replace(['[', ']', '(', ')'], "");
    let readings = Readings { form: None, ..phrase(inner.trim().trim_end_matches('.'), 0)?.valid()? };
    // Brackets say that the date was inferred, which only a date that is already vague goes on saying.
    let is_vague = |option: &String| option.contains(['~', '?', '%', 'X']) || inner.starts_with("between");
    if readings.options.iter().all(is_vague) {
        return Some(if is_enclosed { readings } else { readings.doubted() });
    }
    let inferred = readings.clone().qualified('?').options;
    Readings { likely: readings.likely, ..Readings::choice(readings.options.into_iter().chain(inferred)) }.valid()
}

fn year_list(text: &str) -> Option<Readings> {
    let years = text.split([';', ',', ' ']).filter(|part| !part.is_empty()).map(year).collect::<Option<Vec<u32>>>()?;
    let (first, last) = (*years.iter().min().filter(|_| years.len() > 1)?, *years.iter().max()?);
    let span = if first == last { format!("{first:04}") } else { format!("{first:04}/{last:04}") };
    let unbroken = (first..=last).all(|year| years.contains(&year));
    let readings = if unbroken { Readings::sure(span) } else { Readings::choice([span, format!("{first:04}")]) };
    Some(if text.contains(';') { readings.in_form(Form::YearList) } else { readings })
}

pub(super) fn year(text: &str) -> Option<u32> {
    (text.len() == 4 && is_digits(text)).then(|| text.parse().ok()).flatten()
}

pub(super) fn after_any<'a>(text: &'a str, prefixes: &[&str]) -> Option<&'a str> {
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
        let readings = inner(rest.trim_start_matches(['=', ':', '.']))?.qualified('~');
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
    // The date is plain, but what it is the date of would be lost.
    let events =
        ["copyright", "cop.", "copr.", "published", "printed", "postmarked", "dated", "taken", "recorded", "p"];
    if let Some(readings) = after_any(text, &events).and_then(|rest| inner(rest.trim_start_matches([':', '©', ' ']))) {
        return Some(readings.doubted());
    }
    if let Some(readings) = era(text) {
        return Some(readings);
    }
    if let Some(date) = after_any(text, &["not before ", "no earlier than "]).and_then(single) {
        return Some(Readings::sure(format!("{date}/")));
    }
    if let Some(date) = after_any(text, &["not after ", "no later than ", "until ", "up to ", "by "]).and_then(single) {
        return Some(Readings::probably(format!("/{date}")));
    }
    if let Some(date) = after_any(text, &["since "]).and_then(single) {
        return Some(Readings::probably(format!("{date}/..")));
    }
    // At the end of a range, a question mark may be for its last year alone.
    let is_range = || {
        range(text)
            .filter(|_| masked(text.trim_end_matches('?')).is_none() && point(text.trim_end_matches('?')).is_none())
    };
    if let Some(readings) = text.ends_with('?').then(is_range).flatten() {
        return Some(readings);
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

/// `500 BCE`, `500-400 B.C.`, `AD 79`. EDTF has a year 0, so 500 BCE is -0499.
fn era(text: &str) -> Option<Readings> {
    let plain = text.replace(['.', ' '], "");
    let number = |text: &str| {
        (is_digits(text) && text.len() <= 4).then(|| text.parse::<i32>().ok().filter(|year| *year > 0)).flatten()
    };
    let (years, is_before) = match plain.strip_suffix("bce").or(plain.strip_suffix("bc")) {
        Some(years) => (years, true),
        None => (plain.strip_suffix("ce").or(plain.strip_suffix("ad")).or(plain.strip_prefix("ad"))?, false),
    };
    let write = |text: &str| {
        number(text).map(|year| match (is_before, year) {
            (false, _) => format!("{year:04}"),
            (true, 1) => "0000".into(),
            (true, _) => format!("-{:04}", year - 1),
        })
    };
    let dates = years.splitn(2, '-').map(write).collect::<Option<Vec<_>>>()?;
    Some(Readings::probably(dates.join("/")))
}

pub(super) fn single(text: &str) -> Option<String> {
    point(text.trim())?.valid().filter(|readings| readings.certain)?.options.pop()
}

/// Whether "before 1920" takes in 1920 is for a person to say.
fn open_range(text: &str, step: i64, write: impl Fn(&str) -> String) -> Option<Readings> {
    let date = single(text)?;
    let beyond = year(&date).map(|year| write(&format!("{:04}", i64::from(year) + step)));
    Some(Readings::choice(beyond.into_iter().chain([write(&date)])).in_form(Form::BeforeAfter))
}

/// `19??`, `194-`, `19--?`, `194x`
pub(super) fn masked(text: &str) -> Option<String> {
    let known = text.bytes().take_while(u8::is_ascii_digit).count();
    let is_mask =
        text.len() == 4 && (2..=3).contains(&known) && text[known..].bytes().all(|byte| b"?-_xu".contains(&byte));
    is_mask.then(|| format!("{:X<4}", &text[..known]))
}

/// Decades and centuries.
pub(super) fn period(text: &str) -> Option<Readings> {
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
            // The late 1800s are seldom the years around 1808.
            start if start % 100 == 0 && part.is_some() => (start, &[100, 10]),
            start if start % 100 == 0 => (start, &[10, 100]),
            start => (start, &[10]),
        },
    };
    let options = lengths.iter().map(|length| match part {
        Some((_, from, to)) => format!("{:04}~/{:04}~", start + from * length / 10, start + (to + 1) * length / 10 - 1),
        None if *length == 10 => format!("{:03}X", start / 10),
        None => format!("{:02}XX", start / 100),
    });
    let readings = Readings {
        certain: part.is_none() && lengths.len() == 1,
        likely: lengths.len() == 1,
        ..Readings::choice(options)
    };
    Some(if part.is_none() && name.ends_with('s') { readings.in_form(Form::Decade) } else { readings })
}

pub(super) fn without_ordinal(word: &str) -> &str {
    ["st", "nd", "rd", "th"]
        .iter()
        .find_map(|suffix| word.strip_suffix(suffix))
        .filter(|rest| is_digits(rest))
        .unwrap_or(word)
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
            ("late 1800s", "? 1860~/1899~ 1806~/1809~"),
            ("1741/42", "? 1741/1742 1741 1742"),
            ("1880s-1890s", "= 1880/1899"),
            ("[19--]", "= 19XX"),
            ("Late 19th century", "? 1860~/1899~"),
            ("July 4-10, 1776", "= 1776-07-04/1776-07-10"),
            ("1776 Jul.-Sept.", "= 1776-07/1776-09"),
            ("Fall 1952", "= 1952-23"),
            ("1920/1900", "? 1900/1920"),
            ("1997-13-01", "? 1997-01-13"),
            ("1950-", "? 1950/.. 1950/"),
            ("?-1950", "? /1950"),
            ("1914-19uu", "? 1914/"),
            ("1903-4", "? 1903/1904 1903-04"),
            ("1998-00", "? 1998/2000"),
            ("1920-1930?", "? 1920/1930? 1920?/1930?"),
            ("[ca. 1920]-1930", "= 1920~/1930"),
            ("[1920-1930]", "? 1920/1930 1920?/1930?"),
            ("Winter 1942-1943", "? 1942-24 1942-12/1943-02"),
            ("Dec. 28-Jan. 3, 1943", "? 1942-12-28/1943-01-03"),
            ("Wednesday, July 16, 1997", "= 1997-07-16"),
            ("Monday, July 16, 1997", "? 1997-07-16"),
            ("1er août 1914", "= 1914-08-01"),
            ("5 de mayo de 1862", "= 1862-05-05"),
            ("3. März 1921", "= 1921-03-03"),
            ("14.VII.1918", "= 1918-07-14"),
            ("vers 1900", "= 1900~"),
            ("siglo XIX", "= 18XX"),
            ("1920er", "= 192X"),
            ("44 B.C.", "? -0043"),
            ("1923 [i.e. 1932]", "? 1932"),
            ("MDCCCXLVIII", "? 1848"),
            ("Christmas Day 1914", "= 1914-12-25"),
            ("Christmas, 1914", "? 1914-12-25"),
            ("Easter 1916", "? 1916"),
            ("1914-12-??", "= 1914-12"),
            ("??/??/1914", "= 1914"),
            ("1920 (approx.)", "= 1920~"),
            ("1920-ish", "= 1920~"),
            ("1920 or later", "= 1920/"),
            ("late nineteenth century", "? 1860~/1899~"),
            ("19th c.", "= 18XX"),
            ("04MAR1950", "= 1950-03-04"),
            ("1950_03_04", "= 1950-03-04"),
            ("the 4th day of March, 1950", "= 1950-03-04"),
            ("n.d. [1950?]", "? 1950?"),
            ("1950 & 1951", "= 1950/1951"),
            ("early March 1950", "? 1950-03"),
            ("March 4, 1950 10:30 AM", "? 1950-03-04"),
            ("l950", "? 1950"),
            ("postmarked 1908", "? 1908"),
            ("16-Jul-97", "? 1997-07-16 1897-07-16"),
        ] {
            let readings = read(text).unwrap_or_else(|| panic!("{text}"));
            assert_eq!(
                format!("{} {}", if readings.certain { '=' } else { '?' }, readings.options.join(" ")),
                expected,
                "{text}"
            );
        }
        for text in ["Mission period", "February 30, 1900", "1900-02-29", "box 12", "????-12-??", "Mix", "Eastern 1950"]
        {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
