//! What a profile says of its hub: the steps, routes and MARC tags that `hub` carries out.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::text::is_digits;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Harvest {
    /// The fields for which a collection may give common values.
    pub common: Vec<String>,
    /// The fields whose URL the hub can build from a pattern.
    pub patterns: Vec<String>,
    pub maps_types: bool,
    pub type_map: BTreeMap<String, String>,
    /// Send the first creator to MARC 100 or 110, and other names to 700 or 710, in place of 720.
    pub main_entry: bool,
}

/// Lists are always split and values trimmed, so those need no step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Step {
    StripHtml,
    TrimPunctuation,
    SuppressUnknown,
    Deduplicate,
    FirstOnly,
    RecordUrlOnly,
    ArchivesWestOnly,
    DropLoneUrl,
    HyphenRange,
    DropDefaultMonthAndDay,
    DropTime,
    DateSpan,
    LanguageCodes,
    LanguageNames,
    JoinCoordinates,
    AddTypeUri,
    AddAuthorityUri,
    DplaType,
    PlaceholderThumbnail,
}

/// Where a field's values go.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Route {
    pub to: String,
    pub when: Option<Condition>,
    pub unless: Option<Condition>,
    #[serde(rename = "as")]
    pub shape: Option<Shape>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Shape {
    Undated,
    /// `YYYYMMDD`
    FirstDay,
    LastDay,
}

/// A test that chooses among a field's routes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Condition {
    Url,
    Controlled,
    DcmiType,
    MediaType,
    Coordinates,
    RightsUri,
    FirstPersonal,
    FirstCorporate,
    Personal,
    Corporate,
    Reformatted,
    First,
    /// It comes from the collection's settings, not from the record.
    Supplied,
    #[serde(untagged)]
    Vocabulary(VocabularyName),
}

/// Written `vocabulary:NAME`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct VocabularyName(pub(crate) String);

impl TryFrom<String> for VocabularyName {
    type Error = String;

    fn try_from(text: String) -> Result<VocabularyName, String> {
        if text.starts_with("vocabulary:") {
            Ok(VocabularyName(text))
        } else {
            Err(format!("there is no condition `{text}`"))
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MarcTarget {
    pub tag: String,
    pub indicators: Option<String>,
    pub subfield: Option<char>,
    pub prefix: Option<String>,
    pub suffix: Option<String>,
    pub source: Option<String>,
    pub when: Option<Condition>,
}

impl MarcTarget {
    pub(crate) fn is_sound(&self) -> bool {
        let is_code = |c: char| c.is_ascii_digit() || c.is_ascii_lowercase();
        let indicators = self.indicators.as_deref().unwrap_or("  ");
        let tag = self.tag.len() == 3 && is_digits(&self.tag) && self.tag.as_str() >= "010";
        tag && indicators.len() == 2
            && indicators.chars().all(|c| c == ' ' || is_code(c))
            && self.subfield.is_none_or(is_code)
    }

    /// `650 #0 $a`
    pub fn notation(&self) -> String {
        format!(
            "{} {} ${}",
            self.tag,
            self.indicators.as_deref().unwrap_or("  ").replace(' ', "#"),
            self.subfield.unwrap_or('a')
        )
    }
}
