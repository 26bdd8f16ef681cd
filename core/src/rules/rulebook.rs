//! Which rules apply to each of a profile's fields, and how gravely.

use std::sync::Arc;

use super::{ALL, Rule};
use crate::finding::Severity;
use crate::profile::{Definition, Field, Level, Obligation, Profile, RuleName};

pub type ActiveRule = (&'static Rule, Severity);

/// By the index of the field.
type Rulebook = Vec<Vec<ActiveRule>>;

impl Definition {
    /// How gravely this profile takes a rule, if it applies at all.
    pub fn severity(&self, rule: &'static Rule, field: Option<&Field>) -> Option<Severity> {
        let name = RuleName(rule.name);
        match field.and_then(|field| field.rules.get(&name)).or(self.rules.get(&name)) {
            None => rule.default,
            Some(Level::Error) => Some(Severity::Error),
            Some(Level::Warning) => Some(Severity::Warning),
            Some(Level::Note) => Some(Severity::Note),
            Some(Level::Off) => None,
        }
    }

    fn active_rules(&self, field: &Field) -> Vec<ActiveRule> {
        let suited = ALL.iter().filter(|rule| rule.check.suits(field) && field.obligation != Obligation::HubSupplied);
        suited.filter_map(|rule| Some((*rule, self.severity(rule, Some(field))?))).collect()
    }
}

impl Profile {
    pub(crate) fn rulebook(&self) -> &[Vec<ActiveRule>] {
        let kept = self.rulebook.get_or_init(|| {
            let rulebook: Rulebook = self.fields.iter().map(|field| self.active_rules(field)).collect();
            Arc::new(rulebook)
        });
        kept.downcast_ref::<Rulebook>().map_or(&[], Vec::as_slice)
    }

    pub fn rules_of(&self, field: usize) -> &[ActiveRule] {
        self.rulebook().get(field).map_or(&[], Vec::as_slice)
    }
}
