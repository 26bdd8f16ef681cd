//! What a profile says of its hub's software: which formats it takes, and what it refuses.

use serde::{Deserialize, Serialize};

use crate::term::Term;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Software {
    /// Empty where only the guideline is known.
    pub name: String,
    pub formats: Vec<Dialect>,
    /// Refinements that the hub does not read, though they stand for an element that it does.
    pub stand_ins: Vec<Term>,
    /// A word by which a library keeps a record out of the hub.
    pub opt_out: Option<String>,
    #[serde(rename = "demand")]
    pub demands: Vec<Demand>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dialect {
    /// Refinements fold into their parents.
    #[serde(rename = "oai_dc")]
    Simple,
    #[serde(rename = "oai_qdc")]
    Qualified,
}

/// How many of the values that leave under some terms must pass some tests.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Demand {
    pub terms: Vec<Term>,
    /// Completes "… refuses a record".
    pub refusal: String,
    pub least: usize,
    pub most: Option<usize>,
    pub starts: Vec<String>,
    pub not_starts: Vec<String>,
    pub contains: Vec<String>,
    /// These two ignore case.
    pub not_ends: Vec<String>,
    pub equals: Vec<String>,
    /// Of the values that pass the tests above, the hub looks only at the first.
    pub first_only: bool,
    pub is: Option<Test>,
    /// Such a value passes whatever the other tests say.
    pub or_is: Option<Test>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Test {
    DplaRightsUri,
    BareIpLink,
}
