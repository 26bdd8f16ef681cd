//! What the other records of a collection say about one record's values.

use std::collections::BTreeSet;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::profile::Field;
use crate::record::Record;
use crate::term::Term;
use crate::text::is_digits;

/// This many records with one title are too many to be told apart.
pub const MANY: i64 = 10;
/// Fewer dates than this show no habit.
const ENOUGH_DATES: i64 = 5;
const MOST_TITLES: usize = 200_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Neighbours {
    pub shared_titles: BTreeSet<String>,
    /// Dates such as `2011-03` abound, and none is a span such as `1914-18`.
    pub writes_months: bool,
    pub day_order: Option<DayOrder>,
    pub source: Carries,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DayOrder {
    MonthFirst,
    DayFirst,
}

/// What the records' source has room for, from least to most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Carries {
    /// `oai_dc`
    Elements,
    #[default]
    Anything,
}

impl Carries {
    /// Whether a value from such a source could ever land in the field.
    pub(crate) fn could_fill(self, field: &Field, takes_parent: bool) -> bool {
        self == Carries::Anything || takes_parent || field.term.is_some_and(Term::is_element)
    }
}

/// Counts of the dates whose form can be read in only one way.
#[derive(Default)]
pub struct DateHabits {
    months: i64,
    spans: i64,
    month_first: i64,
    day_first: i64,
}

impl DateHabits {
    pub fn add(&mut self, text: &str, records: i64) {
        let mut parts = text.split(['-', '/', '.']);
        let mut next = || {
            parts.next().filter(|part| is_digits(part)).and_then(|part| Some((part.len(), part.parse::<u32>().ok()?)))
        };
        let counter = match (next(), next(), next()) {
            (Some((4, year)), Some((2, part)), None) if text.len() == 7 => match part {
                1..=12 if part <= year % 100 || part > year % 100 + 5 => &mut self.months,
                13.. => &mut self.spans,
                _ => return,
            },
            (Some((_, 1..=12)), Some((_, 13..=31)), Some(_)) => &mut self.month_first,
            (Some((_, 13..=31)), Some((_, 1..=12)), Some(_)) => &mut self.day_first,
            _ => return,
        };
        *counter += records;
    }

    pub fn conclude(&self, shared_titles: BTreeSet<String>, source: Carries) -> Neighbours {
        let is_habit = |count: i64, contrary: i64| count >= ENOUGH_DATES && contrary == 0;
        let day_order = is_habit(self.month_first, self.day_first).then_some(DayOrder::MonthFirst).or(is_habit(
            self.day_first,
            self.month_first,
        )
        .then_some(DayOrder::DayFirst));
        Neighbours { shared_titles, writes_months: is_habit(self.months, self.spans), day_order, source }
    }
}

/// Learns of records as they stream by, in bounded memory.
#[derive(Default)]
pub struct Census {
    titles: HashMap<u64, i64>,
    dates: DateHabits,
}

impl Census {
    pub fn add(&mut self, record: &Record) {
        for value in &record.values {
            match value.key.term() {
                Some(Term::Title) => *self.titles.entry(xxh3_64(value.text.trim().as_bytes())).or_default() += 1,
                Some(Term::Date | Term::Created | Term::Issued) => self.dates.add(value.text.trim(), 1),
                _ => {}
            }
        }
        if self.titles.len() > MOST_TITLES {
            self.titles.retain(|_, count| {
                *count /= 2;
                *count > 0
            });
        }
    }

    /// What is known so far that bears on these records.
    pub fn around<'a>(&self, records: impl Iterator<Item = &'a Record>, source: Carries) -> Neighbours {
        let is_shared = |title: &&str| self.titles.get(&xxh3_64(title.as_bytes())).is_some_and(|count| *count >= MANY);
        let titles = records.flat_map(|record| record.texts(Term::Title)).map(str::trim).filter(is_shared);
        self.dates.conclude(titles.map(String::from).collect(), source)
    }
}

#[test]
fn finds_habits_only_where_nothing_contradicts_them() {
    let habits = |dates: &str| {
        let mut habits = DateHabits::default();
        dates.split(' ').for_each(|date| habits.add(date, 3));
        let found = habits.conclude(BTreeSet::new(), Carries::Anything);
        (found.writes_months, found.day_order)
    };
    assert_eq!(habits("2011-03 2011-04 2011-12"), (true, None));
    assert_eq!(habits("2011-03 2011-04 1914-18"), (false, None));
    assert_eq!(habits("1901-02 1902-03 1903-04"), (false, None));
    assert_eq!(habits("7/16/1950 12/25/1951 3/4/1950"), (false, Some(DayOrder::MonthFirst)));
    assert_eq!(habits("7/16/1950 12/25/1951 25.12.1950"), (false, None));
}
