//! The DCMI Metadata Terms, and how refinements relate to the fifteen elements.

use serde::{Deserialize, Serialize};

use crate::text::squash;

macro_rules! terms {
    ($($variant:ident $name:literal $label:literal $(< $parent:ident)?,)*) => {
        /// `dc:title` and `dcterms:title` are one term, and so for all fifteen elements.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        pub enum Term { $(#[serde(rename = $name)] $variant,)* }

        impl Term {
            pub const ALL: &[Term] = &[$(Term::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Term::$variant => $name,)* }
            }

            pub fn label(self) -> &'static str {
                match self { $(Term::$variant => $label,)* }
            }

            pub fn from_name(name: &str) -> Option<Term> {
                match name { $($name => Some(Term::$variant),)* _ => None }
            }

            /// The term that this one refines.
            pub const fn parent(self) -> Option<Term> {
                match self { $($(Term::$variant => Some(Term::$parent),)?)* _ => None }
            }
        }
    };
}

terms! {
    Title "title" "Title",
    Creator "creator" "Creator",
    Subject "subject" "Subject",
    Description "description" "Description",
    Publisher "publisher" "Publisher",
    Contributor "contributor" "Contributor",
    Date "date" "Date",
    Type "type" "Type",
    Format "format" "Format",
    Identifier "identifier" "Identifier",
    Source "source" "Source",
    Language "language" "Language",
    Relation "relation" "Relation",
    Coverage "coverage" "Coverage",
    Rights "rights" "Rights",
    Alternative "alternative" "Alternative Title" < Title,
    Abstract "abstract" "Abstract" < Description,
    TableOfContents "tableOfContents" "Table Of Contents" < Description,
    Created "created" "Date Created" < Date,
    Issued "issued" "Date Issued" < Date,
    Available "available" "Date Available" < Date,
    Valid "valid" "Date Valid" < Date,
    Modified "modified" "Date Modified" < Date,
    DateAccepted "dateAccepted" "Date Accepted" < Date,
    DateCopyrighted "dateCopyrighted" "Date Copyrighted" < Date,
    DateSubmitted "dateSubmitted" "Date Submitted" < Date,
    Extent "extent" "Extent" < Format,
    Medium "medium" "Medium" < Format,
    BibliographicCitation "bibliographicCitation" "Bibliographic Citation" < Identifier,
    IsPartOf "isPartOf" "Is Part Of" < Relation,
    HasPart "hasPart" "Has Part" < Relation,
    IsVersionOf "isVersionOf" "Is Version Of" < Relation,
    HasVersion "hasVersion" "Has Version" < Relation,
    IsFormatOf "isFormatOf" "Is Format Of" < Relation,
    HasFormat "hasFormat" "Has Format" < Relation,
    IsReplacedBy "isReplacedBy" "Is Replaced By" < Relation,
    Replaces "replaces" "Replaces" < Relation,
    IsRequiredBy "isRequiredBy" "Is Required By" < Relation,
    Requires "requires" "Requires" < Relation,
    IsReferencedBy "isReferencedBy" "Is Referenced By" < Relation,
    References "references" "References" < Relation,
    ConformsTo "conformsTo" "Conforms To" < Relation,
    Spatial "spatial" "Spatial Coverage" < Coverage,
    Temporal "temporal" "Temporal Coverage" < Coverage,
    AccessRights "accessRights" "Access Rights" < Rights,
    License "license" "License" < Rights,
    RightsHolder "rightsHolder" "Rights Holder",
    Audience "audience" "Audience",
    Mediator "mediator" "Mediator" < Audience,
    EducationLevel "educationLevel" "Audience Education Level" < Audience,
    Provenance "provenance" "Provenance",
    InstructionalMethod "instructionalMethod" "Instructional Method",
    AccrualMethod "accrualMethod" "Accrual Method",
    AccrualPeriodicity "accrualPeriodicity" "Accrual Periodicity",
    AccrualPolicy "accrualPolicy" "Accrual Policy",
    Thumbnail "thumbnail" "Thumbnail",
}

impl Term {
    /// Whether this is one of the fifteen elements of simple Dublin Core.
    pub const fn is_element(self) -> bool {
        self as usize <= Term::Rights as usize
    }

    /// What this term becomes in simple Dublin Core, if anything.
    pub const fn element(self) -> Option<Term> {
        let root = if let Some(parent) = self.parent() { parent } else { self };
        if root.is_element() { Some(root) } else { None }
    }

    /// The prefix that hubs expect.
    pub fn prefix(self) -> &'static str {
        match self {
            Term::Thumbnail => "schema",
            term if term.is_element() => "dc",
            _ => "dcterms",
        }
    }

    pub fn qualified_name(self) -> String {
        format!("{}:{}", self.prefix(), self.name())
    }

    /// A date of scanning or of upload is no date of the item.
    pub fn can_stand_for_parent(self) -> bool {
        !matches!(self, Term::Modified | Term::Available | Term::Valid | Term::DateAccepted)
    }

    /// It says when the item was made, not when something was done with it.
    pub fn is_items_date(self) -> bool {
        matches!(self, Term::Date | Term::Created)
    }

    /// Whether `;` separates values unless a profile says otherwise.
    pub fn holds_lists(self) -> bool {
        use Term::*;
        matches!(self, Creator | Contributor | Subject | Coverage | Spatial | Type | Format | Language)
    }

    /// Reads a term as software and people spell it: `rightsholder`, `Is Part Of`, `date.created`, `Title-Alternative`.
    pub fn from_spelling(spelling: &str) -> Option<Term> {
        if let Some(term) = Term::from_name(spelling) {
            return Some(term);
        }
        let wanted = squash(spelling);
        let is = |term: &Term, text: &str| term.name().eq_ignore_ascii_case(text) || squash(term.label()) == text;
        Term::ALL.iter().copied().find(|term| {
            let parent = if *term == Term::RightsHolder { Some(Term::Rights) } else { term.parent() };
            let refinement = parent.and_then(|parent| wanted.strip_prefix(parent.name()));
            is(term, &wanted) || refinement.is_some_and(|rest| is(term, rest))
        })
    }

    /// Reads dotted names such as `date.issued`; a qualifier that DCMI lacks leaves the plain element.
    pub fn from_dotted(name: &str) -> Option<Term> {
        if let Some(term) = Term::from_spelling(name) {
            return Some(term);
        }
        let (element, qualifier) = name.split_once('.')?;
        Some(match (Term::from_spelling(element)?, squash(qualifier).as_str()) {
            (Term::Contributor, "author") => Term::Creator,
            (Term::Identifier, "citation") => Term::BibliographicCitation,
            (Term::Description, "provenance") => Term::Provenance,
            (Term::Relation, "ispartofseries") => Term::IsPartOf,
            (Term::Date, "copyright") => Term::DateCopyrighted,
            (Term::Date, "accessioned") => return None,
            (element, _) => element,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_spellings_in_use() {
        for (spelling, term) in [
            ("rightsholder", Term::RightsHolder),
            ("Rights-RightsHolder", Term::RightsHolder),
            ("Title-Alternative", Term::Alternative),
            ("date.created", Term::Created),
            ("Relation-Is Part Of", Term::IsPartOf),
            ("contributor.author", Term::Creator),
            ("subject.lcsh", Term::Subject),
        ] {
            assert_eq!(Term::from_dotted(spelling), Some(term), "{spelling}");
        }
        assert_eq!(Term::from_dotted("shelf.mark"), None);
        assert_eq!(Term::ALL.iter().filter(|term| term.is_element()).count(), 15);
    }
}
