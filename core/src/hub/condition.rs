//! The tests that choose among a field's routes.

use super::steps::Passing;
use crate::profile::{Condition, VocabularyName};
use crate::record::Record;
use crate::syntax::{coordinates, name, url};
use crate::term::Term;
use crate::vocab::{dcmi, media, rights};

impl Condition {
    /// `position` counts the values that the field has passed on before this one.
    pub(super) fn holds(&self, value: &Passing, position: usize, record: &Record) -> bool {
        let text = value.text.as_str();
        match self {
            Condition::Url => url::is_url(text),
            Condition::Controlled => value.vocabulary.is_some(),
            Condition::Vocabulary(VocabularyName(name)) => {
                name.strip_prefix("vocabulary:") == value.vocabulary.as_deref()
            }
            Condition::DcmiType => dcmi::recognise(text).is_some(),
            Condition::MediaType => media::has_form(text),
            Condition::Coordinates => coordinates::pair(text).is_some() && text.contains(['.', '°']),
            Condition::RightsUri => {
                matches!(rights::read(text), rights::Reading::Known(statement) if statement.is_rights_statement())
            }
            Condition::Personal => name::is_personal(text),
            Condition::Corporate => !name::is_personal(text),
            Condition::FirstPersonal => position == 0 && name::is_personal(text),
            Condition::FirstCorporate => position == 0 && !name::is_personal(text),
            Condition::First => position == 0,
            Condition::Supplied => value.supplied,
            Condition::Reformatted => record.texts(Term::Source).next().is_some(),
        }
    }
}
