//! Library spellings, made into words that a search can find.

use std::borrow::Cow;

use cardwright_core::text::fold;

/// With the ʻokina, and the ayn, alif and primes of romanised text.
fn is_apostrophe(c: char) -> bool {
    matches!(c, '\'' | '‘' | '’' | 'ʹ'..='ʽ' | 'ʾ' | 'ʿ')
}

/// Thai, Lao, Burmese and Khmer.
fn has_no_spaces(c: char) -> bool {
    matches!(c, '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}')
}

/// Where words are not set apart, each pair of letters counts as one.
fn in_pairs(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || !text.contains(has_no_spaces) {
        return text.into();
    }
    let letters: Vec<char> = fold(text).chars().collect();
    let mut paired = String::new();
    for run in letters.chunk_by(|a, b| has_no_spaces(*a) == has_no_spaces(*b)) {
        let size = if has_no_spaces(run[0]) { run.len().min(2) } else { run.len() };
        run.windows(size).for_each(|word| paired.extend(word.iter().chain([&' '])));
    }
    paired.into()
}

/// `O'Brien` is found by `obrien` and by `brien`.
pub(super) fn as_indexed(text: &str) -> Cow<'_, str> {
    let is_plain = text.is_ascii() && !text.contains('\'');
    if is_plain {
        return text.into();
    }
    if !text.contains(is_apostrophe) {
        return in_pairs(text);
    }
    let mut both = text.replace(is_apostrophe, " ");
    for word in text.split_whitespace().filter(|word| word.contains(is_apostrophe)) {
        both.push(' ');
        both.extend(word.split(is_apostrophe));
    }
    in_pairs(&both).into_owned().into()
}

pub(super) fn as_sought(search: &str) -> String {
    in_pairs(&search.replace(is_apostrophe, "")).into_owned()
}
