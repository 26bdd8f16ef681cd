//! Which rules apply to each of a profile's fields, and how gravely.

use std::sync::Arc;

use super::{ALL, Check, Rule};
use crate::finding::Severity;
use crate::profile::{Definition, Field, Level, Obligation, Profile, RuleName};

pub type ActiveRule = (&'static Rule, Severity);

/// A field's rules in their order, and again by what each is for, so that no check looks through them all.
pub(crate) struct FieldRules {
    all: Vec<ActiveRule>,
    /// For an item that could hold markup or damage, and for any other.
    pub of_suspect_item: Vec<ActiveRule>,
    pub of_plain_item: Vec<ActiveRule>,
    pub of_field: Vec<ActiveRule>,
}

/// By the index of the field.
type Rulebook = Vec<FieldRules>;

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

    fn active_rules(&self, field: &Field) -> FieldRules {
        let suited = ALL.iter().filter(|rule| rule.check.suits(field) && field.obligation != Obligation::HubSupplied);
        let all: Vec<ActiveRule> = suited.filter_map(|rule| Some((*rule, self.severity(rule, Some(field))?))).collect();
        let those =
            |is_wanted: fn(&Check) -> bool| all.iter().copied().filter(|(rule, _)| is_wanted(&rule.check)).collect();
        FieldRules {
            of_suspect_item: those(|check| matches!(check, Check::Whole(_) | Check::Text(_) | Check::Value(..))),
            of_plain_item: those(|check| matches!(check, Check::Whole(_) | Check::Value(..))),
            of_field: those(|check| matches!(check, Check::Field(..) | Check::Several(_))),
            all,
        }
    }
}

impl Profile {
    pub(crate) fn rulebook(&self) -> &[FieldRules] {
        let kept = self.rulebook.get_or_init(|| {
            let rulebook: Rulebook = self.fields.iter().map(|field| self.active_rules(field)).collect();
            Arc::new(rulebook)
        });
        kept.downcast_ref::<Rulebook>().map_or(&[], Vec::as_slice)
    }

    pub fn rules_of(&self, field: usize) -> &[ActiveRule] {
        self.rulebook().get(field).map_or(&[], |rules| &rules.all)
    }
}
