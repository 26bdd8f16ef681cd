//! Finding the terms of a wording list in a text.

use std::cmp::Reverse;
use std::ops::Range;

use cardwright_core::knowledge::{Answer, WordingTerm};
use cardwright_core::text::{fold, words};
use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64;

/// A dismissal holds while this many words on each side of the term stay as they are.
const CONTEXT: usize = 3;

/// A short list to start from, written by a language model.
pub fn built_in_wording() -> Vec<WordingTerm> {
    let row = |line: &str| {
        let mut cells = line.split('\t');
        WordingTerm::from_cells(std::array::from_fn(|_| cells.next().unwrap_or_default()))
    };
    include_str!("../data/wording.tsv").lines().map(row).collect()
}

/// A dismissal is a term's key alone, for all its uses, or with a hash of one phrase.
pub fn term_of_dismissal(dismissal: &str) -> &str {
    dismissal.split('\t').next().unwrap_or_default()
}

#[derive(Debug, Default)]
pub struct Wording {
    /// By its first word, each term with its key. The longest come first.
    terms: HashMap<String, Vec<(String, WordingTerm)>>,
}

impl Wording {
    pub fn new(list: Vec<WordingTerm>) -> Wording {
        let mut terms = HashMap::<String, Vec<_>>::default();
        for term in list {
            let key = term.key();
            terms.entry(key.split(' ').next().unwrap_or_default().into()).or_default().push((key, term));
        }
        terms.values_mut().for_each(|alike| alike.sort_by_key(|(key, _)| Reverse(key.len())));
        Wording { terms }
    }

    /// One answer for each term that has a use which has not been dismissed.
    pub(crate) fn find(&self, text: &str, is_dismissed: impl Fn(&str) -> bool) -> Vec<Answer> {
        if !words(&fold(text)).any(|word| self.terms.contains_key(word)) {
            return Vec::new();
        }
        let (folded, places): (Vec<String>, Vec<Range<usize>>) = words_in_place(text).unzip();
        let (mut found, mut index) = (Vec::<Answer>::new(), 0);
        while index < folded.len() {
            let rest = &folded[index..];
            let begins_rest = |key: &str| key.split(' ').eq(rest.iter().take(key.split(' ').count()));
            let Some((key, term)) =
                self.terms.get(&rest[0]).and_then(|alike| alike.iter().find(|(key, _)| begins_rest(key)))
            else {
                index += 1;
                continue;
            };
            let end = index + key.split(' ').count();
            let phrase = folded[index.saturating_sub(CONTEXT)..folded.len().min(end + CONTEXT)].join(" ");
            let dismissal = format!("{key}\t{:x}", xxh3_64(phrase.as_bytes()));
            let span = places[index].start..places[end - 1].end;
            index = end;
            if is_dismissed(key) || is_dismissed(&dismissal) {
                continue;
            }
            match found.iter_mut().find(|answer| term_of_dismissal(&answer.dismissals[0]) == key) {
                Some(answer) => answer.dismissals.push(dismissal),
                None => found.push(answer(term, text, span, dismissal)),
            }
        }
        found
    }
}

fn words_in_place(text: &str) -> impl Iterator<Item = (String, Range<usize>)> {
    let mut from = 0;
    words(text).map(move |word| {
        let start = from + text[from..].find(word).unwrap_or_default();
        from = start + word.len();
        (fold(word), start..from)
    })
}

fn answer(term: &WordingTerm, text: &str, words: Range<usize>, dismissal: String) -> Answer {
    let mut letters = term.instead.chars();
    let instead = match letters.next() {
        Some(first) if text[words.clone()].starts_with(char::is_uppercase) => {
            Some(first.to_uppercase().chain(letters).collect())
        }
        first => first.map(|_| term.instead.clone()),
    };
    Answer { words, reason: term.reason.clone(), options: Vec::from_iter(instead), dismissals: vec![dismissal] }
}

#[test]
fn finds_the_longest_term_once_until_its_phrase_is_dismissed() {
    let list = [["aliens", "", ""], ["Illegal aliens", "undocumented immigrants", ""], ["mrs.", "", ""]];
    let wording = Wording::new(list.map(WordingTerm::from_cells).into());
    let text = "Illegal aliens--Utah; with Mrs. Reed and illegal  aliens, and no saliens";
    let found = wording.find(text, |_| false);
    assert_eq!(Vec::from_iter(found.iter().map(|answer| &text[answer.words.clone()])), ["Illegal aliens", "Mrs"]);
    assert_eq!(found[0].options, ["Undocumented immigrants"]);

    let is_dismissed = |key: &str| key == "mrs" || found[0].dismissals.iter().any(|known| known == key);
    assert_eq!(wording.find(&format!("{text}, seen in 1912"), is_dismissed), []);
    assert_eq!(wording.find("Illegal aliens--Idaho", is_dismissed).len(), 1);
}
