//! Applying an edit, or a recipe's edits, to one record's values.

use cardwright_core::batch::{Edit, is_match};
use cardwright_core::view::entries;
use cardwright_core::workflow::Standing;
use cardwright_core::{Circumstances, Profile, Record, check};
use cardwright_model::{Filter, Recipe};

use crate::Stored;
use crate::derived::{index, search};

/// Edits in order, each for the records that its filter lets through once the earlier ones are made.
#[derive(Clone, Default)]
pub struct Mending(Vec<(Filter, Edit)>);

pub struct Mended {
    /// `None` if no value changes.
    pub record: Option<Record>,
    /// A template named a field that the record lacks.
    pub lacks_a_field: bool,
}

impl Mending {
    pub fn of_edit(edit: &Edit) -> Mending {
        Mending(vec![(Filter::default(), edit.clone())])
    }

    pub fn of_recipe(recipe: &Recipe) -> Mending {
        Mending(recipe.steps.iter().map(|step| (Filter::from_pairs(&step.pairs()), step.edit.clone())).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn apply(
        &self,
        values: &Record,
        standing: &Standing,
        circumstances: Circumstances,
        profile: &Profile,
    ) -> Mended {
        let mut edited: Option<Record> = None;
        let mut lacks_a_field = false;
        for (filter, edit) in &self.0 {
            let current = edited.as_ref().unwrap_or(values);
            if !passes(filter, current, standing, circumstances, profile) {
                continue;
            }
            lacks_a_field |= edit.lacks_a_field(current, profile);
            if let Some(next) = edit.apply(current, profile, circumstances, &standing.waivers) {
                edited = Some(next);
            }
        }
        Mended { record: edited.filter(|edited| edited != values), lacks_a_field }
    }
}

pub fn has_patterns(filter: &Filter, record: &Record, profile: &Profile) -> bool {
    if filter.patterns.is_empty() {
        return true;
    }
    let placed = entries(record, profile);
    filter.patterns.iter().all(|(field, pattern)| {
        placed
            .iter()
            .any(|entry| (field.is_empty() || entry.field_id(profile) == *field) && is_match(pattern, entry.text))
    })
}

fn passes(
    filter: &Filter,
    record: &Record,
    standing: &Standing,
    circumstances: Circumstances,
    profile: &Profile,
) -> bool {
    if filter.is_open() {
        return true;
    }
    let mut findings = check(record, profile, circumstances);
    findings.retain(|finding| !standing.is_waived(finding));
    index::build(record, None, standing, &findings, profile).answers(filter)
        && has_patterns(filter, record, profile)
        && search::phrases(&filter.search).iter().all(|phrase| phrase.is_in(record))
}

impl Stored {
    /// Whether a filter would let this record through if it had these values. See [`cardwright_model::Step::is_portable`].
    pub fn would_pass(&self, filter: &Filter, record: &Record, profile: &Profile) -> bool {
        passes(filter, record, &self.standing, self.circumstances(), profile)
    }
}
