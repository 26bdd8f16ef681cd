//! What a record adds to the counts of values and headings, packed so that the record itself need not be kept.

use cardwright_core::{Key, Record};

use super::{index, values};

#[derive(Clone)]
pub(super) struct Countable {
    text: String,
    /// Where each part ends in `text`.
    ends: Vec<u32>,
    /// How many of the parts are the values'; the rest are the headings'.
    value_parts: usize,
}

impl Countable {
    pub fn of(record: &Record) -> Countable {
        let mut countable =
            Countable { text: String::with_capacity(1024), ends: Vec::with_capacity(96), value_parts: 0 };
        for value in values::counted(record) {
            match &value.key {
                Key::Term(term) => countable.push(&[term.name()]),
                local => countable.push(&[&local.to_string()]),
            }
            countable.push(&[&value.text]);
            countable.push(&values::manner(value));
        }
        countable.value_parts = countable.ends.len();
        for (kind, text, value) in index::headings(record) {
            let uri = value.uri.as_deref().filter(|_| value.text.trim() == text);
            let vocabulary = uri.and(value.vocabulary.as_deref());
            [kind, text, vocabulary.unwrap_or(""), uri.unwrap_or("")]
                .into_iter()
                .for_each(|part| countable.push(&[part]));
        }
        countable
    }

    fn push(&mut self, pieces: &[&str]) {
        pieces.iter().filter(|piece| !piece.is_empty()).for_each(|piece| self.text.push_str(piece));
        // A record is far smaller than 4 GB.
        self.ends.push(self.text.len() as u32);
    }

    fn parts<const N: usize>(&self, first: usize) -> [&str; N] {
        let start = |part: usize| part.checked_sub(1).map_or(0, |before| self.ends[before] as usize);
        std::array::from_fn(|at| &self.text[start(first + at)..start(first + at + 1)])
    }

    /// Each one's key, text and manner.
    pub fn values(&self) -> impl Iterator<Item = [&str; 3]> {
        (0..self.value_parts).step_by(3).map(|first| self.parts(first))
    }

    /// Each one's kind and text, and its vocabulary and authority, which may be empty.
    pub fn headings(&self) -> impl Iterator<Item = [&str; 4]> {
        (self.value_parts..self.ends.len()).step_by(4).map(|first| self.parts(first))
    }
}
