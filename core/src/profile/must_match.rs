//! A field's own pattern. It is checked in the browser too, so it has the small engine, whose classes are ASCII.

use std::cell::RefCell;

use regex_lite::{Regex, RegexBuilder};

const LONGEST: usize = 1000;
const MOST_KEPT: usize = 64;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PatternError {
    #[error("it is over the limit of 1,000 characters")]
    TooLong,
    #[error("{0}")]
    Syntax(String),
}

fn compile(pattern: &str) -> Result<Regex, PatternError> {
    let build = |pattern: &str| {
        RegexBuilder::new(pattern).size_limit(1 << 20).build().map_err(|error| PatternError::Syntax(error.to_string()))
    };
    if pattern.chars().count() > LONGEST {
        return Err(PatternError::TooLong);
    }
    // Alone first, since a stray parenthesis could close the group around it.
    build(pattern)?;
    build(&format!("\\A(?:{pattern})\\z"))
}

/// Whether the pattern matches the text from end to end.
pub fn matches_whole(pattern: &str, text: &str) -> Result<bool, PatternError> {
    thread_local!(static KEPT: RefCell<Vec<(String, Regex)>> = const { RefCell::new(Vec::new()) });
    KEPT.with_borrow_mut(|kept| {
        if let Some((_, regex)) = kept.iter().find(|(known, _)| known == pattern) {
            return Ok(regex.is_match(text));
        }
        kept.truncate(MOST_KEPT - 1);
        kept.insert(0, (pattern.into(), compile(pattern)?));
        Ok(kept[0].1.is_match(text))
    })
}

#[test]
fn the_whole_value_must_match() {
    for (pattern, text, expected) in [
        ("PH\\d{4}", "PH0042", Some(true)),
        ("PH\\d{4}", "PH00421", Some(false)),
        ("^PH\\d{4}$", "PH0042\n", Some(false)),
        ("a|b", "ab", Some(false)),
        ("a)|(b", "a", None),
        ("[", "", None),
    ] {
        assert_eq!(matches_whole(pattern, text).ok(), expected, "{pattern}");
    }
}
