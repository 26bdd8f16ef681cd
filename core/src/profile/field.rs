//! One element table of a guideline.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Level, MarcTarget, Route, RuleName, Step};
use crate::record::{Key, Value};
use crate::term::Term;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Field {
    pub id: String,
    pub label: String,
    pub term: Option<Term>,
    pub local: Option<String>,
    pub obligation: Obligation,
    pub status: Option<String>,
    pub repeatable: Repeatable,
    pub list: Option<bool>,
    pub definition: String,
    pub usage: Vec<String>,
    pub examples: Vec<String>,
    pub schemes: Vec<String>,
    pub refinement: Option<String>,
    pub simple: Option<Simple>,
    pub qualified: Option<Term>,
    pub harvested: Option<bool>,
    pub contentdm: Option<String>,
    /// CONTENTdm's short name for it in this collection.
    pub nickname: Option<String>,
    /// What a draft that is made from a file starts with here.
    pub from_file: Vec<FileFact>,
    pub aliases: Vec<String>,
    pub large: Option<bool>,
    pub kind: Option<Kind>,
    pub takes: Option<Takes>,
    pub vocabulary: Option<String>,
    pub authorities: Vec<String>,
    pub terms: Vec<String>,
    pub closed: bool,
    /// The installation's list that `terms` came from, to which catalogers may propose more.
    pub local_list: Option<String>,
    pub for_types: Vec<String>,
    pub if_filled: Option<String>,
    pub satisfied_by: Vec<String>,
    pub rules: BTreeMap<RuleName, Level>,
    pub marc: Vec<MarcTarget>,
    pub marc_note: Option<String>,
    pub steps: Vec<Step>,
    pub dpla: Vec<Route>,
    pub primo: Vec<Route>,
    pub feed: Vec<Route>,
    /// The collection added it, so it is meant to be filled in, and stands in the form even when empty.
    pub is_own: bool,
    /// Values that replace each record's own at the hub.
    pub common: Vec<String>,
    /// How the hub builds this URL where a record has none.
    pub pattern: Option<String>,
    /// The library's own instruction, shown above the field's boxes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// It stands in the form even when it is optional and empty.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub always_show: bool,
    /// A regular expression that each value must match from end to end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub must_match: Option<String>,
    /// What a cataloger is told of a value that does not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub must_match_message: Option<String>,
}

/// Something that a file knows of itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FileFact {
    MediaType,
    Size,
    Pixels,
    Checksum,
    Depth,
    Resolution,
    Compression,
    Equipment,
    Software,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Obligation {
    HubSupplied,
    #[default]
    Optional,
    Suggested,
    Recommended,
    IfApplicable,
    Required,
}

impl Obligation {
    pub fn label(self) -> &'static str {
        match self {
            Obligation::Required => "Required",
            Obligation::IfApplicable => "Required if applicable",
            Obligation::Recommended => "Recommended",
            Obligation::Suggested => "Suggested",
            Obligation::Optional => "Optional",
            Obligation::HubSupplied => "Supplied by the hub",
        }
    }

    pub fn can_be_not_applicable(self) -> bool {
        matches!(self, Obligation::IfApplicable | Obligation::Recommended | Obligation::Suggested)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Repeatable {
    #[default]
    Yes,
    No,
    NotPreferred,
    Tolerated,
    FirstOnly,
}

impl Repeatable {
    pub fn label(self) -> &'static str {
        match self {
            Repeatable::Yes => "Yes",
            Repeatable::No => "No",
            Repeatable::NotPreferred | Repeatable::Tolerated => "Not preferred",
            Repeatable::FirstOnly => "Yes, but only the first is harvested",
        }
    }
}

/// What a field holds, which decides its rules and hints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Title,
    Name,
    Publisher,
    Date,
    Period,
    Place,
    Subject,
    Type,
    Genre,
    Format,
    Medium,
    Extent,
    Language,
    Identifier,
    Url,
    Thumbnail,
    Rights,
    RightsUri,
    Relation,
    Description,
    Transcript,
    Text,
}

impl Kind {
    #[inline]
    pub fn of(term: Term) -> Kind {
        const BY_TERM: [Kind; Term::ALL.len()] = {
            let (mut kinds, mut at) = ([Kind::Text; Term::ALL.len()], 0);
            while at < kinds.len() {
                kinds[at] = Kind::implied_by(Term::ALL[at]);
                at += 1;
            }
            kinds
        };
        BY_TERM[term as usize]
    }

    const fn implied_by(term: Term) -> Kind {
        match (term, term.element()) {
            (Term::Creator | Term::Contributor, _) => Kind::Name,
            (Term::Publisher, _) => Kind::Publisher,
            (Term::Temporal, _) => Kind::Period,
            (Term::Spatial | Term::Coverage, _) => Kind::Place,
            (Term::Subject, _) => Kind::Subject,
            (Term::Type, _) => Kind::Type,
            (Term::Format, _) => Kind::Format,
            (Term::Medium, _) => Kind::Medium,
            (Term::Extent, _) => Kind::Extent,
            (Term::Language, _) => Kind::Language,
            (Term::Identifier, _) => Kind::Identifier,
            (Term::Thumbnail, _) => Kind::Thumbnail,
            (Term::Rights | Term::License, _) => Kind::Rights,
            (_, Some(Term::Title)) => Kind::Title,
            (_, Some(Term::Date)) => Kind::Date,
            (_, Some(Term::Description)) => Kind::Description,
            (_, Some(Term::Relation)) => Kind::Relation,
            _ => Kind::Text,
        }
    }

    /// The kind of vocabulary that its values come from: one of names, subjects, places or genres.
    pub fn of_its_vocabulary(self) -> Kind {
        match self {
            Kind::Publisher => Kind::Name,
            Kind::Type | Kind::Medium | Kind::Format => Kind::Genre,
            Kind::Period => Kind::Subject,
            kind => kind,
        }
    }

    /// Whether its values are headings that recur from record to record.
    pub fn is_heading(self) -> bool {
        matches!(
            self,
            Kind::Name | Kind::Publisher | Kind::Subject | Kind::Place | Kind::Genre | Kind::Type | Kind::Period
        )
    }
}

/// Which values come to a field that shares its term with others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Takes {
    RecordUrl,
    Thumbnail,
    RightsUri,
    DcmiType,
    Listed,
    Entered,
}

/// One of the fifteen elements, or `none`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Simple(Option<Term>);

impl TryFrom<String> for Simple {
    type Error = String;

    fn try_from(name: String) -> Result<Simple, String> {
        match Term::from_name(&name).filter(|term| term.is_element()) {
            None if name != "none" => {
                Err(format!("`{name}` is not one of the fifteen Dublin Core elements, or `none`"))
            }
            element => Ok(Simple(element)),
        }
    }
}

impl From<Simple> for String {
    fn from(simple: Simple) -> String {
        simple.0.map_or("none", Term::name).into()
    }
}

impl Field {
    pub fn key(&self) -> Key {
        self.term.map_or_else(|| Key::Local(self.local.clone().unwrap_or_else(|| self.label.clone())), Key::Term)
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        self.kind.or_else(|| self.term.map(Kind::of)).unwrap_or(Kind::Text)
    }

    pub fn is_list(&self) -> bool {
        self.list.unwrap_or(self.term.is_some_and(Term::holds_lists))
    }

    pub fn is_large(&self) -> bool {
        self.large.unwrap_or_else(|| matches!(self.kind(), Kind::Description | Kind::Transcript))
    }

    /// A compound object's page needs only a title.
    pub fn obligation_in(&self, circumstances: crate::Circumstances) -> Obligation {
        match circumstances.is_page {
            true if self.term == Some(Term::Title) => Obligation::Required,
            true => Obligation::Optional,
            false => self.obligation,
        }
    }

    pub fn is_harvested(&self) -> bool {
        self.harvested.unwrap_or(self.term.is_some())
    }

    pub fn qualified(&self) -> Option<Term> {
        self.term.or(self.qualified).filter(|_| self.is_harvested())
    }

    pub fn simple(&self) -> Option<Term> {
        self.element_for(self.qualified()?)
    }

    /// The element that stands for its term in simple Dublin Core, whether or not the field is harvested.
    pub(crate) fn element_for(&self, term: Term) -> Option<Term> {
        self.simple.map_or(term.element(), |simple| simple.0)
    }

    /// Whether its values go to harvesters. The hub's own fields cannot be kept back.
    pub fn leaves(&self) -> bool {
        self.is_harvested() || self.obligation == Obligation::HubSupplied
    }

    /// A value entered in this field.
    pub fn value(&self, text: impl Into<String>) -> Value {
        // Only a field that a value might not find by its term needs naming.
        let shares_term =
            self.term.is_some_and(|term| self.takes.is_some() || (term.name() != self.id && term.is_element()));
        let field = shares_term.then(|| self.id.clone());
        Value { field, vocabulary: self.vocabulary.clone(), ..Value::new(self.key(), text) }
    }
}
