//! Ways of writing a date that come down to a plainer one.

use crate::text::is_digits;

/// Each beginning, what stands for it, and whether that says just the same.
const STARTS: &[(&str, &str, bool)] = &[
    ("c.a.", "circa ", true),
    ("cir.", "circa ", true),
    ("circ.", "circa ", true),
    ("est.", "circa ", false),
    ("estimated ", "circa ", true),
    ("date:", "", true),
    ("created ", "", false),
    ("undated", "", false),
    ("n.d.", "", false),
    (">", "after ", true),
    ("<", "before ", true),
    ("christmas day", "december 25 ", true),
    ("christmas eve", "december 24 ", true),
    ("christmas", "december 25 ", false),
    ("xmas", "december 25 ", false),
    ("new year's day", "january 1 ", true),
    ("new years day", "january 1 ", true),
    ("new year's eve", "december 31 ", true),
    ("fourth of july", "july 4 ", true),
    ("halloween", "october 31 ", false),
    ("valentine's day", "february 14 ", true),
    // These move, so only the year is kept.
    ("easter sunday", "", false),
    ("easter", "", false),
    ("thanksgiving day", "", false),
    ("thanksgiving", "", false),
    ("labor day", "", false),
    ("memorial day", "", false),
];
/// Each ending, and the words that say the same before the date.
const ENDS: &[(&str, &str)] = &[
    ("approximately", "circa "),
    ("approx.", "circa "),
    ("approx", "circa "),
    ("estimated", "circa "),
    ("est.", "circa "),
    ("ish", "circa "),
    ("or so", "circa "),
    ("or later", "not before "),
    ("or after", "not before "),
    ("+", "not before "),
    ("or earlier", "not after "),
    ("or before", "not after "),
];
const ORDINALS: [&str; 7] =
    ["fifteenth", "sixteenth", "seventeenth", "eighteenth", "nineteenth", "twentieth", "twenty-first"];

/// Lower-case text in a plainer form, and whether that says just the same.
pub(super) fn plainer(text: &str) -> Option<(String, bool)> {
    let rest_of = |rest: &str| rest.trim_matches([' ', ',', '-', ':', '(']).to_owned();
    if let Some((rest, plain, is_same)) =
        STARTS.iter().find_map(|(start, plain, is_same)| Some((text.strip_prefix(start)?, plain, is_same)))
    {
        return Some((format!("{plain}{}", rest.trim_start_matches([' ', ',', ':'])), *is_same));
    }
    let bare = text.trim_end_matches(')');
    if let Some(plain) =
        ENDS.iter().find_map(|(end, plain)| Some(format!("{plain}{}", rest_of(bare.strip_suffix(end)?))))
    {
        return Some((plain, true));
    }
    century(text)
        .or_else(|| loosened(text))
        .or_else(|| with_gaps(text))
        .or_else(|| respaced(text))
        .or_else(|| roman_year(text))
        .or_else(|| {
            // Typewriters had no figure one.
            let figures = text.replace('l', "1").replace('o', "0");
            (text.len() == 4 && is_digits(&figures) && text.bytes().filter(u8::is_ascii_digit).count() == 3)
                .then_some((figures, false))
        })
}

/// `nineteenth century`, `19th c.`
fn century(text: &str) -> Option<(String, bool)> {
    let nth = [" century", " cent", " c"]
        .iter()
        .find_map(|word| text.strip_suffix(word))
        .filter(|nth| nth.ends_with(['h', 't']))?;
    let in_figures =
        ORDINALS.iter().zip(15..).fold(nth.to_owned(), |nth, (word, number)| nth.replace(word, &format!("{number}th")));
    Some((format!("{in_figures} century"), true)).filter(|(plain, _)| plain != text)
}

/// `1950 and 1951`, `early March 1950`, `March 4, 1950 10:30 am`
fn loosened(text: &str) -> Option<(String, bool)> {
    if let Some((one, other)) = text.split_once(" and ").or(text.split_once(" & ")) {
        return Some((format!("{one}, {other}"), true)).filter(|_| is_digits(one) && is_digits(other));
    }
    let month = ["early ", "mid-", "mid ", "late "].iter().find_map(|part| text.strip_prefix(part));
    let day =
        || text.trim_end_matches(" am").trim_end_matches(" pm").rsplit_once(' ').filter(|(_, time)| time.contains(':'));
    Some((month.or_else(|| Some(day()?.0.trim_end_matches(" at")))?.into(), false))
}

/// `1914-12-??`, `12/??/1914`. With no year there is nothing to say.
fn with_gaps(text: &str) -> Option<(String, bool)> {
    let is_gap = |part: &str| matches!(part, "?" | "??" | "xx" | "__");
    let plain = match text.split(['-', '/']).collect::<Vec<_>>()[..] {
        [year, a, b] | [a, b, year] if year.len() == 4 && is_gap(a) && is_gap(b) => year.to_owned(),
        [year, month, gap] | [month, gap, year] | [gap, month, year] if year.len() == 4 && is_gap(gap) => {
            format!("{month}/{year}")
        }
        _ => return None,
    };
    Some((plain, true))
}

/// `1950_03_04`, `1950 03 04`, `04mar1950`, `ca1920`, `4th day of march`
fn respaced(text: &str) -> Option<(String, bool)> {
    if let [year, month, day] = text.split(['_', ' ']).collect::<Vec<_>>()[..]
        && year.len() == 4
        && [year, month, day].into_iter().all(is_digits)
    {
        return Some((format!("{year}-{month}-{day}"), true));
    }
    let letters = text.trim_matches(|c: char| c.is_ascii_digit());
    let is_run_together = (2..=9).contains(&letters.len()) && letters.bytes().all(|byte| byte.is_ascii_lowercase());
    let spaced = if is_run_together && letters.len() < text.len() {
        text.replace(letters, &format!(" {letters} "))
    } else {
        text.replace(" day of ", " of ")
    };
    (spaced != text).then(|| (spaced.trim().to_owned(), true))
}

/// `MDCCCXLVIII`, or with the points of a title page.
fn roman_year(text: &str) -> Option<(String, bool)> {
    let value = |c: char| "ivxlcdm".find(c).map(|at| [1, 5, 10, 50, 100, 500, 1000][at]);
    let values: Vec<i32> = text.chars().filter(|c| !matches!(c, '.' | ' ')).map(value).collect::<Option<_>>()?;
    let signed =
        |(at, value): (usize, &i32)| if values.get(at + 1).is_some_and(|next| next > value) { -value } else { *value };
    let year: i32 = values.iter().enumerate().map(signed).sum();
    // `MD` and `MIX` are likelier words.
    (text.starts_with('m') && values.len() > 2 && (1400..=2100).contains(&year)).then(|| (year.to_string(), false))
}
