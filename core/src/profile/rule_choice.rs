//! How a profile names a rule, and says how gravely it takes it.

use serde::{Deserialize, Deserializer, Serialize};

/// Every rule's name. Profiles, scripts and stored waivers refer to these, so none is ever changed or taken away.
pub const RULE_NAMES: &str = "\
    broken-text closed-list collection-only control-character coordinates coordinates-order date-accession \
    date-ambiguous date-as-place date-contradiction date-form date-future date-level-2 date-outlier date-padded date-scanned \
    date-syntax dcmi-type description-repeats description-transcript description-url duplicate-record duplicate-url \
    duplicate-value empty-record escaped-entity extent-units file-size-unit html-markup hub-opt-out hub-refusal \
    identifier-characters identifier-dropped image-refinement junk-value language-code language-form \
    license-in-words link-broken link-private media-type media-type-unregistered misplaced-media-type missing-field \
    mojibake must-match name-dates name-form name-honorific name-initial name-order name-role name-several name-variant \
    not-in-vocabulary period-date pipe-separator place-hierarchy place-spelling placeholder publisher-role \
    record-url relation-ark relation-uri repeated-field rights-by-date rights-contact-only rights-contradiction \
    rights-no-status rights-pair rights-repetition rights-statement rights-uri rights-uri-in-text rights-url-only \
    role-form role-missing running-time several-urls spelling stray-separator stray-space subdivision-form \
    subdivision-spacing subject-list subject-subdivision thumbnail-format title-brackets title-capitals title-length \
    title-shared title-uninformative type-dropped type-format type-spelling unused-term uri-as-heading url-syntax \
    wording wrong-field";

/// The name of a rule that exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct RuleName(pub &'static str);

impl<'de> Deserialize<'de> for RuleName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<RuleName, D::Error> {
        let name = String::deserialize(deserializer)?;
        let known = RULE_NAMES.split(' ').find(|known| *known == name);
        known.map(RuleName).ok_or_else(|| serde::de::Error::custom(format!("there is no rule `{name}`")))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Error,
    Warning,
    Note,
    Off,
}
