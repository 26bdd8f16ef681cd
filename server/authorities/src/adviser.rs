//! Answering the rules' questions, from what has been learnt of a collection and what people have dismissed.

use std::collections::BTreeMap;

use cardwright_core::knowledge::{Answer, Knowledge, Topic, WordingTerm};
use foldhash::HashSet;
use xxhash_rust::xxh3::xxh3_64;

use crate::spelling::{self, WordCensus};
use crate::{NameCensus, Wording, built_in_wording};

/// What is kept of a record's own text is a hash where that will do, so that erasing the record leaves nothing.
fn hashed(text: &str) -> String {
    format!("{:x}", xxh3_64(text.as_bytes()))
}

/// What a link's failure is kept under.
pub fn link_key(link: &str) -> String {
    hashed(link)
}

/// By topic and text, what is known: that a word is the collection's own, a name's better forms a line each, which
/// records share a likeness, or how a link failed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Facts(pub BTreeMap<Topic, BTreeMap<String, String>>);

impl Facts {
    /// Each must be checked again when it is learnt, so there are only so many. The rest follow as these are mended.
    const MOST_VARIANTS: usize = 5000;

    pub fn of(words: WordCensus, names: NameCensus) -> Facts {
        let words = words.own_words().map(|word| (word, String::new()));
        let names =
            names.variants().into_iter().take(Facts::MOST_VARIANTS).map(|(form, better)| (form, better.join("\n")));
        Facts([(Topic::Spelling, words.collect()), (Topic::Name, names.collect())].into())
    }

    pub fn insert(&mut self, topic: Topic, text: String, fact: String) {
        self.0.entry(topic).or_default().insert(text, fact);
    }

    pub fn get(&self, topic: Topic, text: &str) -> Option<&String> {
        self.0.get(&topic)?.get(text)
    }

    /// The texts on a topic of which the other facts say something else, or nothing.
    pub fn unlike<'a>(&'a self, other: &'a Facts, topic: Topic) -> impl Iterator<Item = &'a String> {
        let own = self.0.get(&topic).into_iter().flatten();
        own.filter(move |(text, fact)| other.get(topic, text) != Some(fact)).map(|(text, _)| text)
    }
}

#[derive(Debug)]
pub struct Adviser {
    wording: Wording,
    facts: Facts,
    dismissed: BTreeMap<Topic, HashSet<String>>,
}

impl Default for Adviser {
    fn default() -> Adviser {
        Adviser::new(built_in_wording(), Facts::default(), Vec::new())
    }
}

impl Adviser {
    pub fn new(wording: Vec<WordingTerm>, facts: Facts, dismissals: Vec<(Topic, String)>) -> Adviser {
        let mut dismissed = BTreeMap::<_, HashSet<_>>::new();
        for (topic, text) in dismissals {
            dismissed.entry(topic).or_default().insert(text);
        }
        Adviser { wording: Wording::new(wording), facts, dismissed }
    }

    /// With the facts of records that belong to no collection.
    pub fn with_facts(self, facts: Facts) -> Adviser {
        Adviser { facts, ..self }
    }

    pub fn has_dismissed(&self, topic: Topic, text: &str) -> bool {
        self.dismissed.get(&topic).is_some_and(|texts| texts.contains(text))
    }

    /// What dismisses the records that a fact names as alike.
    pub fn duplicates_key(fact: &str) -> String {
        hashed(fact)
    }

    fn fact(&self, topic: Topic, text: &str) -> Option<Answer> {
        let fact = match topic {
            Topic::Link => self.facts.0.get(&topic)?.get(&link_key(text))?,
            _ => self.facts.get(topic, text)?,
        };
        let answer = Answer { words: 0..text.len(), dismissals: vec![hashed(text)], ..Answer::default() };
        let answer = match topic {
            Topic::Name => Answer { options: fact.lines().map(String::from).collect(), ..answer },
            Topic::Duplicate => {
                Answer { reason: fact.clone(), dismissals: vec![Adviser::duplicates_key(fact)], ..answer }
            }
            _ => Answer { reason: fact.clone(), ..answer },
        };
        (!self.has_dismissed(topic, &answer.dismissals[0])).then_some(answer)
    }
}

impl Knowledge for Adviser {
    fn ask(&self, topic: Topic, text: &str) -> Vec<Answer> {
        match topic {
            Topic::Spelling => {
                spelling::slips(text, |word| self.has_dismissed(topic, word) || self.facts.get(topic, word).is_some())
            }
            Topic::Wording => self.wording.find(text, |key| self.has_dismissed(topic, key)),
            Topic::Name | Topic::Duplicate | Topic::Link => Vec::from_iter(self.fact(topic, text)),
        }
    }
}
