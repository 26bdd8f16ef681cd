//! Who has done what, in records. However often someone changes a record in a month, it counts once.

use std::collections::BTreeMap;

use cardwright_core::workflow::State;

use crate::{Actor, Prepared, Verb};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Work {
    pub collection: i64,
    /// 0 is the command line.
    pub person: i64,
    pub kind: &'static str,
}

#[derive(Default)]
pub struct WorkCounts(pub BTreeMap<Work, i64>);

/// `counted` is the month, then a `PERSON:KIND` for each thing that the record has been counted as.
fn is_counted(counted: &str, person: i64, kind: &str) -> bool {
    let mut earlier = counted.split(' ').filter_map(|work| work.split_once(':'));
    earlier.any(|(who, what)| what == kind && who.parse() == Ok(person))
}

impl WorkCounts {
    /// Counts a change, and notes in the record what it has been counted as.
    pub fn add(&mut self, prepared: &mut Prepared, actor: Actor, month: &str) {
        let change = &prepared.change;
        let person = actor.user.unwrap_or(0);
        let mut counted = month.to_owned();
        let mut done = Vec::new();
        match &change.before {
            None => done.push((person, "added")),
            Some(before) => {
                if before.counted.starts_with(month) {
                    counted.clone_from(&before.counted);
                }
                if change.record.is_some() && !is_counted(&counted, person, "added") {
                    done.push((person, "changed"));
                }
                // Work that is sent back was its author's, whether or not they had submitted it.
                if let (Some(Verb::SentBack), Some(author)) = (change.verb, before.standing.owner) {
                    done.extend([(author, "submitted"), (author, "sent_back")]);
                }
                if change.standing.deleted && !before.standing.deleted {
                    done.push((person, "deleted"));
                }
            }
        }
        if change.verb == Some(Verb::Submitted) && change.standing.state == State::InReview {
            done.push((person, "submitted"));
        }
        if change.approves {
            done.push((person, "approved"));
        }
        for (person, kind) in done {
            if !is_counted(&counted, person, kind) {
                // Typing a new record is no change to it, but correcting one that was imported is.
                let noted = if kind == "added" && actor.job.is_some() { "imported" } else { kind };
                counted.extend([" ", &person.to_string(), ":", noted]);
                *self.0.entry(Work { collection: change.standing.collection, person, kind }).or_default() += 1;
            }
        }
        prepared.counted = counted;
    }
}
