//! What is learnt by reading through a collection's records.

use std::collections::{BTreeMap, BTreeSet};

use cardwright_core::knowledge::WordingTerm;
use cardwright_core::merge::Difference;
use cardwright_core::workflow::State;
use cardwright_core::{Record, Severity};

/// The result of reading some records, which for a very large selection is only its first ones.
#[derive(Clone, Debug, Default)]
pub struct Scanned<T> {
    pub records: i64,
    pub is_whole: bool,
    pub found: T,
}

/// One distinct value that breaks a rule, or one field that does as a whole.
#[derive(Clone, Debug)]
pub struct Offence {
    pub field: String,
    pub value: Option<String>,
    pub severity: Severity,
    pub message: String,
    pub records: i64,
    /// Each fix's label, and whether it is safe.
    pub fixes: Vec<(String, bool)>,
    /// Its first fix may be taken in bulk, with those of other values.
    pub is_likely: bool,
    /// The field and text by which its records can be filtered.
    pub facet: Option<(String, String)>,
}

#[derive(Clone, Debug, Default)]
pub struct DistinctValue {
    pub text: String,
    pub records: i64,
    /// Every use of it has an authority URI.
    pub is_linked: bool,
    /// The vocabularies that its uses claim, each with whether that use has a URI.
    pub claims: BTreeSet<(Option<String>, bool)>,
}

impl DistinctValue {
    pub fn unused(text: &str) -> DistinctValue {
        DistinctValue { text: text.into(), records: 0, is_linked: true, claims: BTreeSet::new() }
    }

    pub fn add_uses(&mut self, value: &cardwright_core::Value, records: i64) {
        self.records += records;
        self.is_linked &= value.uri.is_some();
        self.claims.insert((value.vocabulary.clone(), value.uri.is_some()));
    }
}

/// Records with one title, date and creator.
#[derive(Clone, Debug)]
pub struct Alike {
    /// No description or identifier tells them apart.
    pub is_likely: bool,
    pub records: Vec<(i64, State, Record)>,
    /// How many pages each has.
    pub pages: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct WordsInUse {
    pub terms: Vec<TermUse>,
    /// The likely slips first, then the rarest.
    pub rare: Vec<RareWord>,
}

/// A term of the wording list in one collection.
#[derive(Clone, Debug)]
pub struct TermUse {
    pub term: WordingTerm,
    /// Those in which it waits for a person's judgment.
    pub records: i64,
    /// The phrases in which a person has kept it.
    pub kept: i64,
    pub is_kept_everywhere: bool,
}

/// A word that no dictionary has.
#[derive(Clone, Debug, Default)]
pub struct RareWord {
    pub word: String,
    pub records: i64,
    pub corrections: Vec<String>,
}

/// How a collection stands under one profile.
#[derive(Clone, Debug, Default)]
pub struct CollectionReadiness {
    pub profile: String,
    pub name: String,
    pub ready: i64,
    pub without_warnings: i64,
    /// Records with an error, by rule and field label.
    pub changes: BTreeMap<(&'static str, String), i64>,
}

/// How many of some records are ready, and how many errors and warnings they all have.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Health {
    pub ready: i64,
    pub errors: i64,
    pub warnings: i64,
}

#[derive(Clone, Debug, Default)]
pub struct BatchPreview {
    pub changing: i64,
    /// How many of those are pages that follow their object.
    pub following: i64,
    /// How many of those are approved now.
    pub approved: i64,
    pub samples: Vec<Sample>,
    /// Of every record under the filter.
    pub before: Health,
    pub after: Health,
    /// Records that lack a field which a template names.
    pub lacking: i64,
    /// Records that an approval passes over.
    pub sent_back: i64,
    /// Records that harvesters would begin to get, get more of, and cease to get.
    pub newly_public: i64,
    pub more_public: i64,
    pub no_longer_public: i64,
    /// Records with values that their new collection harvests and their old one kept back.
    pub waiting: i64,
    /// The titles of the records whose approved version would keep what is to be changed, by id.
    pub unreached: BTreeMap<i64, String>,
    /// By their latest year, the records whose rights change.
    pub rights_years: BTreeMap<Option<i64>, i64>,
}

/// A record's id and title, with what would change in it.
pub type Sample = (i64, String, Vec<Difference>);

/// What a batch does to each record.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Operation {
    Edit(cardwright_core::batch::Edit),
    /// Several edits as one, each for the records that its filter lets through once the earlier ones are made.
    Recipe(crate::Recipe),
    /// To the collection with this slug.
    MoveTo(String),
    Approve,
    /// Each submitted record goes back to whoever submitted it, with this reason.
    SendBack(String),
    Delete,
    Undelete,
    Withhold(bool),
    /// To nobody takes an assignment back.
    Assign {
        person: Option<i64>,
        name: String,
        #[serde(default, skip_serializing_if = "String::is_empty")]
        message: String,
    },
    /// Gives each of these records its link. An approved record stays approved.
    AddLinks(BTreeMap<i64, String>),
    /// Fills the empty fields of items that have never been submitted.
    ApplyDefaults(cardwright_core::Record),
    Waive {
        rule: String,
        field: String,
        value: Option<String>,
        reason: String,
    },
}
