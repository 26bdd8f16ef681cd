//! Where each column or element of a source went.

use cardwright_core::text::shorten;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Line {
    pub heading: String,
    pub destination: String,
    /// What a matching would say of it, where a person may match it.
    pub choice: Option<String>,
    /// It is kept in a local field that the profile does not have.
    pub stays_local: bool,
    /// Its cells or elements that are not empty.
    pub values: i64,
    pub samples: Vec<String>,
}

impl Line {
    pub(crate) fn count(&mut self, text: &str) {
        self.values += 1;
        if self.choice.is_some() && self.samples.len() < 3 && self.values < 40 {
            let sample = shorten(text, 80);
            if !self.samples.iter().any(|known| *known == sample) {
                self.samples.push(sample.into_owned());
            }
        }
    }
}

/// A long source gives several, each for the records since the last.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Account {
    /// The systems that were recognised.
    pub systems: Vec<String>,
    pub lines: Vec<Line>,
}

const MOST_LINES: usize = 2000;

impl Account {
    pub fn absorb(&mut self, later: Account) {
        for system in later.systems {
            if !self.systems.contains(&system) {
                self.systems.push(system);
            }
        }
        for mut line in later.lines {
            if self.lines.len() >= MOST_LINES {
                (line.heading, line.destination) = ("Further columns".into(), "various places".into());
            }
            let same = |known: &&mut Line| (&known.heading, &known.destination) == (&line.heading, &line.destination);
            match self.lines.iter_mut().find(same) {
                Some(known) => known.values += line.values,
                None => self.lines.push(line),
            }
        }
    }
}
