//! What review has shown: of a random sample, and of one person's work.

use cardwright_core::merge::Difference;

use crate::{Filter, Level, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Unread,
    /// A person approved it with the values that it was drawn with.
    Good,
    /// A person changed it, sent it back, asked about it or threw it away.
    NeededChanges,
    /// A batch, an import or a move reached it before anyone had judged it.
    Overtaken,
}

#[derive(Clone, Debug)]
pub struct RandomSample {
    pub id: i64,
    pub collection: i64,
    pub day: String,
    /// The records that it was drawn from, and how many those were.
    pub filter: Filter,
    pub population: i64,
    /// The latest revision of any record when it was drawn.
    pub revision: i64,
    /// Each record's id and title.
    pub records: Vec<(i64, String, Verdict)>,
}

impl RandomSample {
    /// The items under a filter that could be approved now.
    pub fn population_under(filter: &Filter) -> Filter {
        let is_submitted = matches!(filter.status, Some(Status::Waiting | Status::Queue));
        let state = filter.state.or(is_submitted.then_some(cardwright_core::workflow::State::InReview));
        Filter { status: Some(Status::Approvable), state, level: Some(Level::Item), collection: None, ..filter.clone() }
    }

    pub fn count(&self, verdict: Verdict) -> i64 {
        self.records.iter().filter(|(.., own)| *own == verdict).count() as i64
    }

    /// What has been added or changed since the draw is not what the sample speaks for.
    pub fn rest(&self) -> Filter {
        Filter { unchanged_since: Some(self.revision), ..self.filter.clone() }
    }

    /// Wilson's 95% interval for the share of all that need changes.
    pub fn likely_shares(&self) -> Option<(f64, f64)> {
        const Z: f64 = 1.96;
        let faulty = self.count(Verdict::NeededChanges) as f64;
        let read = Some(faulty + self.count(Verdict::Good) as f64).filter(|read| *read > 0.0)?;
        let middle = (faulty + Z * Z / 2.0) / (read + Z * Z);
        let margin = Z * (faulty * (read - faulty) / read + Z * Z / 4.0).sqrt() / (read + Z * Z);
        Some(((middle - margin).max(0.0), (middle + margin).min(1.0)))
    }
}

/// Something that another person did to a record, or said of it.
#[derive(Clone, Debug)]
pub struct Remarked<T> {
    pub record: i64,
    pub title: String,
    pub by: String,
    pub day: String,
    pub what: T,
}

#[derive(Clone, Debug, Default)]
pub struct FieldFeedback {
    /// Empty for what was said of a whole record.
    pub label: String,
    pub corrections: Vec<Remarked<Difference>>,
    pub comments: Vec<Remarked<String>>,
}

#[derive(Clone, Debug, Default)]
pub struct Feedback {
    /// How many of the person's latest records were read for it.
    pub records: i64,
    /// Those of them that have a correction or a comment.
    pub remarked: i64,
    /// The field with the most comes first.
    pub fields: Vec<FieldFeedback>,
}

#[test]
fn a_clean_sample_still_leaves_room_for_faults() {
    for (faulty, read, expected) in [(0, 20, (0, 16)), (5, 20, (11, 47)), (20, 20, (84, 100)), (10, 100, (6, 17))] {
        let verdict = |index| if index < faulty { Verdict::NeededChanges } else { Verdict::Good };
        let records = (0..read).map(|index| (index, String::new(), verdict(index))).collect();
        let sample = RandomSample {
            id: 1,
            collection: 1,
            day: String::new(),
            filter: Filter::default(),
            population: 1000,
            revision: 0,
            records,
        };
        let (low, high) = sample.likely_shares().unwrap();
        assert_eq!(((low * 100.0).round() as i64, (high * 100.0).round() as i64), expected);
    }
}
