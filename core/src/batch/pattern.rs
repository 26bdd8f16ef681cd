//! Regular expressions. Only the server runs them; nothing in the browser reaches this code.

use std::borrow::Cow;
use std::cell::RefCell;

use regex::{Regex, RegexBuilder};

use super::EditError;
use crate::text::as_composed;

const LONGEST: usize = 1000;
/// A recipe's steps each have their own.
const MOST_KEPT: usize = 64;

/// Compiling takes far longer than matching one record, so each thread keeps what it has compiled.
pub fn with_pattern<T>(pattern: &str, match_case: bool, use_it: impl FnOnce(&Regex) -> T) -> Result<T, EditError> {
    thread_local! {
        static KEPT: RefCell<Vec<(bool, Regex)>> = const { RefCell::new(Vec::new()) };
    }
    KEPT.with_borrow_mut(|kept| {
        if let Some((_, regex)) = kept.iter().find(|(case, regex)| *case == match_case && regex.as_str() == pattern) {
            return Ok(use_it(regex));
        }
        if pattern.chars().count() > LONGEST {
            return Err(EditError::LongPattern);
        }
        let regex =
            RegexBuilder::new(pattern).case_insensitive(!match_case).size_limit(2 << 20).build().map_err(|error| {
                let said = error.to_string();
                EditError::Pattern(
                    pattern.into(),
                    said.lines().last().unwrap_or_default().trim_start_matches("error: ").into(),
                )
            })?;
        kept.truncate(MOST_KEPT - 1);
        kept.insert(0, (match_case, regex));
        Ok(use_it(&kept[0].1))
    })
}

/// The pattern that matches this text and no other.
pub fn exactly(text: &str) -> String {
    format!("^{}$", regex::escape(text))
}

/// The text with each accent in its letter, unless the pattern asks for the accents themselves.
fn as_matched<'a>(text: &'a str, pattern: &str) -> Cow<'a, str> {
    let names_marks =
        !text.is_ascii() && crate::text::contains_any(pattern, &["\\p{M", "\\pM", "\\x{3", "\\x{03", "\\u03", "\\u{3"]);
    if names_marks { text.into() } else { as_composed(text) }
}

pub fn is_match(pattern: &str, text: &str) -> bool {
    with_pattern(&as_composed(pattern), true, |regex| regex.is_match(&as_matched(text, pattern))).unwrap_or(false)
}

/// The replacement in the `regex` crate's own terms. There `$1st` is a group called `1st`, and an unknown group is nothing.
pub(super) fn replacement(with: &str, regex: &Regex) -> Result<String, EditError> {
    let (mut exact, mut rest) = (String::new(), with);
    while let Some((before, after)) = rest.split_once('$') {
        let digits = after.bytes().take_while(u8::is_ascii_digit).count();
        let word = after.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(after.len());
        let (name, length) = match after.strip_prefix('{').and_then(|inner| inner.split_once('}')) {
            Some((name, _)) => (name, name.len() + 2),
            None if digits > 0 => (&after[..digits], digits),
            None if word > 0 => (&after[..word], word),
            None => ("", usize::from(after.starts_with('$'))),
        };
        let is_group = name.parse().is_ok_and(|number: usize| number < regex.captures_len())
            || regex.capture_names().flatten().any(|known| known == name);
        if !name.is_empty() && !is_group {
            return Err(EditError::Group(name.into()));
        }
        exact.extend([before, &if name.is_empty() { "$$".into() } else { format!("${{{name}}}") }]);
        rest = &after[length..];
    }
    Ok(exact + rest)
}

/// `None` where nothing changes.
pub(super) fn replaced(typed: &str, pattern: &str, with: &str, match_case: bool) -> Option<String> {
    let text = &*as_matched(typed, pattern);
    let replace = |regex: &Regex| {
        let (with, mut result, mut end) = (replacement(with, regex).ok()?, String::new(), 0);
        for found in regex.captures_iter(text) {
            let whole = found.get(0)?;
            result.push_str(&text[end..whole.start()]);
            found.expand(&with, &mut result);
            end = whole.end();
            if result.len() > crate::record::MAX_VALUE_BYTES {
                break;
            }
        }
        Some(result + &text[end..]).filter(|result| result != typed && regex.is_match(text))
    };
    with_pattern(&as_composed(pattern), match_case, replace).ok().flatten().map(|result| result.trim().into())
}
