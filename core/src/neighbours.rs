//! What the other records of a collection say about one record's values.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::finding::{Finding, Severity};
use crate::knowledge::Topic;
use crate::profile::Field;
use crate::record::Record;
use crate::term::Term;
use crate::text::is_digits;

/// This many records with one title are too many to be told apart.
pub const MANY: i64 = 10;
/// Fewer dates than this show no habit.
const ENOUGH_DATES: i64 = 5;
const MOST_TITLES: usize = 200_000;
/// Fewer records than this say nothing of what is usual.
const ENOUGH_RECORDS: i64 = 20;
/// A date is far from the others only beyond this many years.
const LEAST_GAP: i64 = 30;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Neighbours {
    pub shared_titles: BTreeSet<String>,
    /// Dates such as `2011-03` abound, and none is a span such as `1914-18`.
    pub writes_months: bool,
    pub day_order: Option<DayOrder>,
    pub source: Carries,
    pub usual_years: Option<UsualYears>,
    /// The rule and field of each note that most records have.
    pub common_notes: Vec<(String, String)>,
}

impl Neighbours {
    /// Whether it is a note on the whole collection, to be said once.
    pub fn is_common(&self, finding: &Finding) -> bool {
        finding.severity == Severity::Note
            && self.common_notes.iter().any(|(rule, field)| rule == finding.rule && *field == finding.field)
    }

    /// `notes` has each rule and field with its number of records.
    pub fn common_among<'a>(notes: impl Iterator<Item = (&'a str, &'a str, i64)>, all: i64) -> Vec<(String, String)> {
        // Each of these is about what this very record says, and waits for a person's judgment.
        let is_personal = |rule: &str| Topic::of_rule(rule).is_some() || rule == "rights-by-date";
        let common = notes.filter(|(rule, _, count)| all >= ENOUGH_RECORDS && count * 2 > all && !is_personal(rule));
        let common: BTreeSet<_> = common.map(|(rule, field, _)| (rule.to_owned(), field.to_owned())).collect();
        common.into_iter().collect()
    }
}

/// The first and last years of a collection's records, but for a few that stand far apart.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct UsualYears(pub i64, pub i64);

impl UsualYears {
    /// From the number of records of each year.
    pub fn of(years: &BTreeMap<i64, i64>) -> Option<UsualYears> {
        let all: i64 = years.values().sum();
        let few = (all >= ENOUGH_RECORDS).then_some((all / 50).max(1))?;
        let past_the_few = |years: &mut dyn Iterator<Item = (&i64, &i64)>| {
            let mut passed = 0;
            let mut later = years.skip_while(|(_, count)| {
                passed += **count;
                passed <= few
            });
            later.next().map(|(year, _)| *year)
        };
        let mut usual = UsualYears(past_the_few(&mut years.iter())?, past_the_few(&mut years.iter().rev())?);
        // Outwards from the middle, each year that is near the rest joins them.
        for year in years.range(..usual.0).rev().chain(years.range(usual.1..)).map(|(year, _)| *year) {
            if !usual.is_far(year) {
                usual = UsualYears(usual.0.min(year), usual.1.max(year));
            }
        }
        Some(usual)
    }

    pub fn is_far(self, year: i64) -> bool {
        let gap = LEAST_GAP.max(self.1.saturating_sub(self.0) / 2);
        year < self.0.saturating_sub(gap) || year > self.1.saturating_add(gap)
    }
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
        Neighbours {
            shared_titles,
            writes_months: is_habit(self.months, self.spans),
            day_order,
            source,
            ..Neighbours::default()
        }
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

#[test]
fn a_few_years_that_stand_apart_are_not_usual() {
    let usual = |years: &[(i64, i64)]| UsualYears::of(&years.iter().copied().collect());
    assert_eq!(usual(&[(1066, 1), (1900, 1), (1912, 60), (1920, 60), (2019, 1)]), Some(UsualYears(1900, 1920)));
    assert_eq!(usual(&[(1912, 60), (2019, 10)]), Some(UsualYears(1912, 2019)));
    assert_eq!(usual(&[(1066, 1), (1912, 18)]), None);
}
