//! What a rule cannot work out from one record: a dictionary, a wording list, the other records, and dead links.
//!
//! Only the server knows these. A browser runs the same rules, with the answers that came with the last save.

use std::cell::RefCell;
use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::check::check_knowing;
use crate::likeness::Likeness;
use crate::{Circumstances, Finding, Profile, Record};

/// What a text is asked about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Topic {
    Spelling,
    Wording,
    /// The text is a name without its role.
    Name,
    /// The text is a record's [`Likeness`].
    Duplicate,
    Link,
}

impl Topic {
    pub const ALL: [Topic; 5] = [Topic::Spelling, Topic::Wording, Topic::Name, Topic::Duplicate, Topic::Link];

    /// The rule that asks about it.
    pub fn rule(self) -> &'static str {
        match self {
            Topic::Spelling => "spelling",
            Topic::Wording => "wording",
            Topic::Name => "name-variant",
            Topic::Duplicate => "duplicate-record",
            Topic::Link => "link-broken",
        }
    }

    pub fn of_rule(rule: &str) -> Option<Topic> {
        Topic::ALL.into_iter().find(|topic| topic.rule() == rule)
    }

    /// The words on the button that dismisses its finding, where a person may.
    pub fn dismissal(self) -> Option<&'static str> {
        match self {
            Topic::Spelling => Some("Add to our words"),
            Topic::Wording => Some("Keep this wording"),
            Topic::Name => Some("Keep this form"),
            Topic::Duplicate => Some("Not a duplicate"),
            Topic::Link => None,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// The part of the text that it is about.
    pub words: Range<usize>,
    pub reason: String,
    /// What could stand in the place of those words.
    pub options: Vec<String>,
    /// What to remember, so that this answer is not given again.
    pub dismissals: Vec<String>,
}

impl Answer {
    pub(crate) fn words_in<'a>(&self, text: &'a str) -> &'a str {
        text.get(self.words.clone()).unwrap_or_default()
    }

    /// The text with each option in turn.
    pub(crate) fn rewritings(&self, text: &str) -> Vec<String> {
        let Some((before, after)) = text.get(..self.words.start).zip(text.get(self.words.end..)) else {
            return Vec::new();
        };
        self.options.iter().map(|option| [before, option, after].concat()).collect()
    }
}

pub trait Knowledge: Debug + Send + Sync {
    fn ask(&self, topic: Topic, text: &str) -> Vec<Answer>;
}

/// What was answered about one record. Each text goes by its hash, since it may be long.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answers(Vec<(Topic, u32, Vec<Answer>)>);

fn short_hash(text: &str) -> u32 {
    xxh3_64(text.as_bytes()) as u32
}

impl Answers {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[cfg(test)]
    pub(crate) fn of(topic: Topic, text: &str, answers: Vec<Answer>) -> Answers {
        Answers(vec![(topic, short_hash(text), answers)])
    }
}

impl Knowledge for Answers {
    fn ask(&self, topic: Topic, text: &str) -> Vec<Answer> {
        let mut on_topic = self.0.iter().filter(|(known, ..)| *known == topic);
        on_topic.find(|(_, hash, _)| *hash == short_hash(text)).map(|(.., answers)| answers.clone()).unwrap_or_default()
    }
}

/// How a check asks.
pub type Asking<'a> = &'a dyn Fn(Topic, &str) -> Vec<Answer>;

impl Profile {
    /// This profile, with someone to ask, and a year to reckon copyright from.
    pub fn informed_by(&self, knowledge: Arc<dyn Knowledge>, this_year: i64) -> Profile {
        let mut informed = self.in_year(this_year);
        informed.knowledge = Some(knowledge);
        informed
    }

    pub fn ask(&self, topic: Topic, text: &str) -> Vec<Answer> {
        self.knowledge.as_ref().map(|knowledge| knowledge.ask(topic, text)).unwrap_or_default()
    }

    /// What a browser needs, to say of this record what the server does.
    pub fn answers(&self, record: &Record, circumstances: Circumstances) -> Answers {
        let heard = RefCell::new(Vec::new());
        let listen = |topic: Topic, text: &str| {
            let answers = self.ask(topic, text);
            heard.borrow_mut().extend((!answers.is_empty()).then(|| (topic, short_hash(text), answers.clone())));
            answers
        };
        check_knowing(record, self, circumstances, &self.neighbours, &listen);
        Answers(heard.into_inner())
    }

    /// What to remember, so that one of this record's findings is not made again.
    pub fn dismissals(&self, record: &Record, finding: &Finding) -> Option<(Topic, Vec<String>)> {
        let topic = Topic::of_rule(finding.rule)?;
        let value = finding.value.as_deref()?;
        let text = match topic {
            Topic::Duplicate => Likeness::of(record)?.to_string(),
            Topic::Name => crate::syntax::name::without_role(value).to_owned(),
            _ => value.to_owned(),
        };
        let mut answers = self.ask(topic, &text);
        if answers.len() > 1 {
            answers.retain(|answer| finding.message.starts_with(&format!("“{}”", answer.words_in(&text))));
        }
        Some((topic, answers.pop()?.dismissals))
    }
}

/// A row of a library's wording list.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct WordingTerm {
    pub term: String,
    pub instead: String,
    pub reason: String,
}

impl WordingTerm {
    pub const HEADINGS: [&str; 3] = ["Term", "Instead", "Why"];

    pub fn from_cells(cells: [&str; 3]) -> WordingTerm {
        let [term, instead, reason] = cells.map(crate::text::collapse_spaces);
        WordingTerm { term, instead, reason }
    }

    pub fn cells(&self) -> [String; 3] {
        [self.term.clone(), self.instead.clone(), self.reason.clone()]
    }

    /// Its words, as they are matched.
    pub fn key(&self) -> String {
        crate::text::words(&crate::text::fold(&self.term)).collect::<Vec<_>>().join(" ")
    }
}
