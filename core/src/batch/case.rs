//! Changes of letter case.

use serde::{Deserialize, Serialize};

use crate::text::is_one_of;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Case {
    Lower,
    Upper,
    Sentence,
    Title,
}

const SMALL_WORDS: &[&str] =
    &["a", "an", "and", "at", "by", "for", "from", "in", "of", "on", "or", "the", "to", "with"];

fn capitalised(word: &str) -> String {
    let mut is_due = true;
    let raise = |c: char| {
        let raised: String = if is_due { c.to_uppercase().collect() } else { c.into() };
        is_due = (is_due && !c.is_alphanumeric()) || c == '-';
        raised
    };
    word.chars().map(raise).collect()
}

impl Case {
    pub const ALL: [Case; 4] = [Case::Sentence, Case::Title, Case::Lower, Case::Upper];

    pub fn label(self) -> &'static str {
        match self {
            Case::Lower => "lower case",
            Case::Upper => "UPPER CASE",
            Case::Sentence => "Sentence case (names lose their capitals)",
            Case::Title => "Title Case",
        }
    }

    /// A link's case is part of it, so links stay as they are.
    pub(super) fn apply(self, text: &str) -> String {
        let mut starts = true;
        let change = |word: &str| {
            let lower = word.to_lowercase();
            let is_first = starts;
            starts = word.trim_end().ends_with(['.', '?', '!', ':']) || (starts && word.trim().is_empty());
            match self {
                _ if word.contains("://") => word.into(),
                Case::Upper => word.to_uppercase(),
                Case::Sentence if is_first => lower
                    .split_once('-')
                    .map_or(capitalised(&lower), |(first, rest)| format!("{}-{rest}", capitalised(first))),
                Case::Title if is_first || !is_one_of(lower.trim_end(), SMALL_WORDS) => capitalised(&lower),
                _ => lower,
            }
        };
        text.split_inclusive(char::is_whitespace).map(change).collect()
    }
}
