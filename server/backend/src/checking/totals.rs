//! What a check found, in sum.

use std::collections::BTreeMap;

use cardwright_core::text::{counted, thousands};
use cardwright_core::{Finding, Profile, Severity};
use foldhash::HashMap;

#[derive(Default)]
pub struct Totals {
    pub(super) records: i64,
    pub with_errors: i64,
    pub deleted: i64,
    pub unreadable: i64,
    by_rule: HashMap<(Severity, &'static str), i64>,
    /// By rule and field, the notes that most records have: the first one in words, and how many there are.
    common: BTreeMap<(&'static str, String), (String, i64)>,
}

impl Totals {
    pub(super) fn add(&mut self, findings: &[Finding]) {
        self.records += 1;
        self.with_errors += i64::from(findings.iter().any(|finding| finding.severity == Severity::Error));
        findings.iter().for_each(|finding| *self.by_rule.entry((finding.severity, finding.rule)).or_default() += 1);
    }

    pub(super) fn add_common(&mut self, Finding { rule, field, message, .. }: Finding, profile: &Profile) {
        let first = |(_, field): &(&str, String)| (format!("{}: {message}", profile.label(field)), 0);
        self.common.entry((rule, field)).or_insert_with_key(first).1 += 1;
    }

    pub(super) fn absorb(&mut self, checked: Totals) {
        self.records += checked.records;
        self.with_errors += checked.with_errors;
        for (note, (first, count)) in checked.common {
            self.common.entry(note).or_insert((first, 0)).1 += count;
        }
        checked.by_rule.into_iter().for_each(|(rule, count)| *self.by_rule.entry(rule).or_default() += count);
    }

    pub fn summary(&self, with_rules: bool) -> String {
        let mut text =
            format!("{} checked, {} with errors.", counted(self.records, "record"), thousands(self.with_errors));
        for (count, what) in [(self.deleted, "marked deleted and skipped"), (self.unreadable, "unreadable")]
            .into_iter()
            .filter(|(count, _)| *count > 0)
        {
            text.push_str(&format!(" {} {what}.", thousands(count)));
        }
        for ((rule, _), (first, count)) in &self.common {
            text.push_str(&format!(
                "\nSaid once for most records ({} times): {} [{rule}]",
                thousands(*count),
                super::printable(first)
            ));
        }
        let mut rules: Vec<_> = self.by_rule.iter().filter(|_| with_rules).collect();
        rules.sort_by_key(|((severity, rule), count)| (std::cmp::Reverse((*severity, **count)), *rule));
        rules.into_iter().fold(text + "\n", |text, ((severity, rule), count)| {
            format!("{text}{:>9}  {:7}  {rule}\n", thousands(*count), severity.name())
        })
    }
}
