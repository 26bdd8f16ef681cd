//! English words, American and British, with those of the built-in headings.
//!
//! SCOWL gives each form of a word with how common it is, which is what ranks corrections. An affix dictionary does not.

use std::io::Read;
use std::sync::LazyLock;

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64;

fn unpack(packed: &[u8]) -> String {
    let mut text = String::new();
    flate2::read::GzDecoder::new(packed).read_to_string(&mut text).map(|_| text).unwrap_or_default()
}

/// Words are kept as hashes, so that a look-up reads memory once.
fn key(word: &str) -> u64 {
    xxh3_64(word.as_bytes())
}

/// From 0 for the thousand commonest words to 4. `None` for a rarer word, and for what is no word.
pub(crate) fn rank(word: &str) -> Option<u8> {
    static RANKS: LazyLock<HashMap<u64, u8>> = LazyLock::new(|| {
        let text = unpack(include_bytes!("../data/common-words.txt.gz"));
        let lines = text.lines().filter_map(|line| line.split_at_checked(line.len().checked_sub(1)?));
        lines.filter_map(|(word, rank)| Some((key(word), rank.parse().ok()?))).collect()
    });
    RANKS.get(&key(word)).copied()
}

/// Takes lower-case ASCII.
pub(crate) fn has(word: &str) -> bool {
    static RARE: LazyLock<HashSet<u64>> = LazyLock::new(|| {
        let keys: Vec<u64> = unpack(include_bytes!("../data/rare-words.txt.gz")).lines().map(key).collect();
        HashSet::from_iter(keys)
    });
    rank(word).is_some() || RARE.contains(&key(word))
}

/// What a slip did to a word, the likeliest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Slip {
    Doubled,
    Swapped,
    Dropped,
    Added,
    Changed,
}

pub(crate) struct Near {
    pub word: String,
    pub rank: u8,
    pub slip: Slip,
    /// Where the two words first differ.
    pub at: usize,
}

/// The common words that are one slip from this lower-case ASCII one, the likeliest first.
pub(crate) fn near(word: &str) -> Vec<Near> {
    let (mut found, mut candidate) = (Vec::<Near>::new(), String::new());
    let mut consider = |parts: &[&str], slip: Slip| {
        candidate.clear();
        parts.iter().for_each(|part| candidate.push_str(part));
        if let Some(rank) = rank(&candidate).filter(|_| found.iter().all(|known| known.word != candidate)) {
            let at = word.bytes().zip(candidate.bytes()).take_while(|(one, other)| one == other).count();
            found.push(Near { word: candidate.clone(), rank, slip, at });
        }
    };
    const LETTERS: &str = "abcdefghijklmnopqrstuvwxyz";
    for at in 0..=word.len() {
        let (before, rest) = word.split_at(at);
        if rest.len() > 1 {
            consider(&[before, &rest[1..2], &rest[..1], &rest[2..]], Slip::Swapped);
        }
        if !rest.is_empty() {
            consider(
                &[before, &rest[1..]],
                if rest[1..].starts_with(&rest[..1]) { Slip::Doubled } else { Slip::Added },
            );
        }
        for letter in (0..LETTERS.len()).map(|index| &LETTERS[index..=index]) {
            consider(&[before, letter, rest], Slip::Dropped);
            if !rest.is_empty() {
                consider(&[before, letter, &rest[1..]], Slip::Changed);
            }
        }
    }
    // People seldom miss a word's first letter.
    found.sort_by_key(|near| (near.at == 0, near.rank + near.slip as u8, near.slip));
    found
}
