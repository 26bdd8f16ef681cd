//! Personal and corporate names, with their dates and roles.

use std::sync::LazyLock;

use crate::text::{WordList, is_digits, is_one_of, without_trailing_punctuation, words};
use crate::vocab::relators;

const CORPORATE: &str = "academy administration agency and archives army associates association bank board bros \
    brothers bureau center centre church city club co college collection commission committee company corp \
    corporation council county department dept district division estate family foundation fund gallery group hospital \
    inc institute laboratory library llc ltd museum of office orchestra park photo press printing publishing railroad \
    school service society sons studio studios survey the trust union university works";

static GIVEN: LazyLock<WordList> = LazyLock::new(|| WordList::new(include_str!("../../data/given-names.txt")));

/// Whether it begins with a common given name, or an initial.
pub fn is_given(names: &str) -> bool {
    names.split(' ').next().is_some_and(|first| GIVEN.contains(first) || (first.len() == 2 && first.ends_with('.')))
}

pub fn without_role(text: &str) -> &str {
    role(text).map_or(text, |role| role.name)
}

/// The year in which a person was born, where their name gives it outright.
pub(crate) fn birth(name: &str) -> Option<i64> {
    let mut parts = name.split(", ").skip(1);
    let year = parts.find_map(|part| part.split_once('-').map(|(year, _)| year).or(part.strip_prefix("b. ")))?;
    year.trim_end_matches('.').parse().ok().filter(|year| *year > 1000 && !is_corporate(name))
}

pub fn is_corporate(name: &str) -> bool {
    static KNOWN: LazyLock<WordList> = LazyLock::new(|| WordList::new(CORPORATE));
    name.contains('&') || words(name).any(|word| KNOWN.contains(word))
}

/// Inverted names, and those in direct order that are plainly a person's.
pub fn is_personal(name: &str) -> bool {
    let name = without_role(name);
    let before_comma = name.split_once(',').map(|(surname, _)| surname);
    let inverted = before_comma.is_some_and(|surname| !surname.contains(['.', '(']));
    (inverted && !is_corporate(name)) || invert(name).is_some()
}

/// `Jane Q. Smith` as `Smith, Jane Q.`, only where a given name or an initial shows that it is a person.
pub fn invert(name: &str) -> Option<String> {
    if name.len() > 50 || name.contains(',') {
        return None;
    }
    let parts: Vec<&str> = name.split(' ').collect();
    let (surname, given) = parts.split_last().filter(|(_, given)| (1..=3).contains(&given.len()))?;
    let is_initial = |part: &str| part.len() == 2 && part.ends_with('.');
    let is_word = |part: &str| part.len() > 1 && part.chars().all(|c| c.is_alphabetic() || "-'’".contains(c));
    let is_given = |part: &str| GIVEN.contains(part) && part.ends_with(char::is_lowercase);
    let plausible = parts.iter().all(|part| part.starts_with(char::is_uppercase))
        && is_word(surname)
        && !is_one_of(surname, &["Jr", "Sr"])
        && !surname.chars().all(|c| "IVX".contains(c))
        && given.iter().all(|part| is_initial(part) || is_word(part))
        && given.iter().skip(1).all(|part| is_initial(part) || is_given(part))
        && given.iter().any(|part| is_initial(part) || is_given(part))
        && (given.len() == 1 || given.iter().any(|part| is_initial(part)) || is_given(given[0]))
        && !name.starts_with("U. S.");
    (plausible && !is_corporate(name)).then(|| format!("{surname}, {}", given.join(" ")))
}

#[derive(Debug, PartialEq)]
pub struct Role<'a> {
    pub name: &'a str,
    pub written: &'a str,
    /// The relator term, spelt out.
    pub term: &'static str,
    pub is_code: bool,
    pub after_comma: bool,
}

impl Role<'_> {
    /// A code that is also a given name or a title, as `ann` and `rev` are.
    pub fn is_doubtful(&self) -> bool {
        let words =
            ["ann", "art", "col", "rev", "pat", "sec", "len", "lee", "com", "cor", "res", "pre", "mon", "rap", "act"];
        self.is_code && words.contains(&self.written)
    }
}

/// A MARC relator at the end of a name: `, photographer`, `[photographer]`, `(Author)` or `, pht`.
pub fn role(text: &str) -> Option<Role<'_>> {
    let text = text.trim_end_matches(['.', ' ']);
    let (name, written, after_comma) = match text.strip_suffix([')', ']']) {
        Some(inner) => inner.rsplit_once(['(', '[']).map(|(name, role)| (name, role.trim(), false))?,
        None => text.rsplit_once(',').map(|(name, role)| (name, role.trim(), true))?,
    };
    // `Smith, Art` and `Hand, Judge` are names: a capital after the only comma is no role.
    if after_comma && !name.contains(',') && !written.starts_with(char::is_lowercase) && !is_corporate(name) {
        return None;
    }
    // `Smith, ann` is a name in want of a capital.
    let code = relators::by_code(written).filter(|_| name.contains(',') || !after_comma || is_corporate(name));
    let term = code.or_else(|| relators::by_term(written))?;
    let name = name.trim_end_matches([',', ' ']);
    (!name.is_empty()).then_some(Role { name, written, term, is_code: code.is_some(), after_comma })
}

fn is_life_dates(part: &str) -> bool {
    let qualifiers = ["b", "d", "ca", "fl", "or", "born", "died", "active", "approximately", "circa"];
    let has_year = words(part).any(|word| is_digits(word) && (3..=4).contains(&word.len()));
    has_year && words(part).all(|word| is_digits(word) || is_one_of(word, &qualifiers))
}

/// `Aggens, Steffen Heinrich, 1834-1888` without its dates.
pub fn undated(name: &str) -> String {
    let without_brackets = match name.strip_suffix(')').and_then(|inner| inner.rsplit_once('(')) {
        Some((before, inner)) if is_life_dates(inner) => before.trim_end(),
        _ => name,
    };
    let parts = without_brackets.split(',').enumerate().filter(|(index, part)| *index == 0 || !is_life_dates(part));
    let joined = parts.map(|(_, part)| part).collect::<Vec<_>>().join(",");
    without_trailing_punctuation(&joined).to_owned()
}

/// The first pair of years in a name: what precedes them, the years, and what follows.
pub fn life_dates(name: &str) -> Option<(&str, &str, &str, &str)> {
    let start = name.bytes().position(|byte| byte.is_ascii_digit())?;
    let birth = name.get(start..start + 4).filter(|year| is_digits(year))?;
    let rest = name[start + 4..].trim_start().strip_prefix(['-', '–', '—'])?.trim_start();
    let death = rest.get(..4).filter(|year| is_digits(year))?;
    Some((&name[..start], birth, death, &rest[4..]))
}
