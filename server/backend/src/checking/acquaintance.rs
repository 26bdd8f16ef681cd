//! What `check` learns of its records, which have no collection to be asked about.

use std::collections::BTreeMap;
use std::sync::Arc;

use cardwright_authorities::spelling::WordCensus;
use cardwright_authorities::{Adviser, Facts, NameCensus};
use cardwright_core::knowledge::{Answer, Topic};
use cardwright_core::likeness::Likeness;
use cardwright_core::neighbours::UsualYears;
use cardwright_core::{Circumstances, Finding, Neighbours, Profile, Record, Severity, Term, dates};
use foldhash::{HashMap, HashSet};

use crate::time;

/// Of the records that a later one is compared with, so that memory stays bounded.
const MOST_REMEMBERED: usize = 200_000;

pub(super) struct Waiting {
    pub id: String,
    pub record: Record,
    pub circumstances: Circumstances,
    /// The identifier of an earlier record that is like it.
    pub twin: Option<String>,
}

impl Waiting {
    pub fn check(&self, profile: &Profile, neighbours: &Neighbours) -> Vec<Finding> {
        let ask = |topic: Topic, text: &str| match topic {
            Topic::Duplicate => Vec::from_iter(
                self.twin.as_ref().map(|id| Answer { reason: format!("Record {id} has"), ..Answer::default() }),
            ),
            _ => profile.ask(topic, text),
        };
        cardwright_core::check::check_knowing(&self.record, profile, self.circumstances, neighbours, &ask)
    }
}

#[derive(Default)]
pub(super) struct Earlier(HashMap<i64, (Likeness, Box<str>)>);

impl Earlier {
    pub fn twin_of(&mut self, id: &str, record: &Record) -> Option<String> {
        let likeness = Likeness::of(record)?;
        if let Some((earlier, id)) = self.0.get(&likeness.main) {
            return earlier.agrees_with(likeness).then(|| id.to_string());
        }
        if self.0.len() < MOST_REMEMBERED {
            self.0.insert(likeness.main, (likeness, id.into()));
        }
        None
    }
}

/// What the first records show, which is taken to hold for the rest.
pub(super) struct Acquaintance {
    pub profile: Profile,
    pub usual_years: Option<UsualYears>,
    pub common_notes: Vec<(String, String)>,
}

impl Acquaintance {
    pub fn with(first: &[&Waiting], profile: &Profile, adviser: Adviser, neighbours: &Neighbours) -> Acquaintance {
        let (mut words, mut names, mut years) = (WordCensus::default(), NameCensus::default(), BTreeMap::new());
        for Waiting { record, .. } in first {
            words.add(record);
            record.texts(Term::Creator).chain(record.texts(Term::Contributor)).for_each(|text| names.add(text, 1));
            let date = record.values.iter().find(|value| value.key.term().is_some_and(Term::is_items_date));
            if let Some(year) = date.and_then(|date| dates::year(date.text.trim())) {
                *years.entry(year).or_default() += 1;
            }
        }
        let profile = profile.informed_by(Arc::new(adviser.with_facts(Facts::of(words, names))), time::this_year());
        // Every few records say as much as all would.
        let sample = first.iter().step_by(first.len() / 500 + 1);
        let mut notes = HashMap::<_, i64>::default();
        for findings in sample.clone().map(|waiting| waiting.check(&profile, neighbours)) {
            let own = findings.into_iter().filter(|finding| finding.severity == Severity::Note);
            for note in HashSet::from_iter(own.map(|finding| (finding.rule, finding.field))) {
                *notes.entry(note).or_default() += 1;
            }
        }
        let notes = notes.iter().map(|((rule, field), count)| (*rule, field.as_str(), *count));
        let common_notes = Neighbours::common_among(notes, sample.len() as i64);
        Acquaintance { profile, usual_years: UsualYears::of(&years), common_notes }
    }
}
