//! The table that each rule is tested by.

use std::sync::{Arc, LazyLock};

use super::Rule;
use crate::knowledge::{Answer, Answers, Topic};
use crate::{Circumstances, Finding, Profile, Record, check};

pub const ORBIS: &str = "orbis-2.1";
pub const ORBIS_2015: &str = "orbis-2015";
pub const PA: &str = "pa-digital-1.2";
pub const CDM: &str = "contentdm-3.1";
pub const MWDL: &str = "mwdl-1.1";

pub fn profile(id: &str) -> &'static Profile {
    static ALL: LazyLock<Vec<Arc<Profile>>> = LazyLock::new(|| {
        crate::profile::BUILT_IN.iter().map(|(id, _)| crate::profile::built_in(id).unwrap()).collect()
    });
    ALL.iter().find(|profile| profile.id == id).unwrap()
}

pub fn record(values: &str) -> Record {
    super::example_record(values)
}

/// Each case is a profile, values (`term: text`, with ` ¶ ` between) and what the rule should say: `-` for nothing,
/// else the severity, then `=> ` and a safe fix or `?> ` and the choices. Every fix must remove its finding.
pub fn cases_under(
    rule: &Rule,
    find_profile: impl Fn(&str) -> Profile,
    circumstances: Circumstances,
    cases: &[(&str, &str, &str)],
) {
    for (id, values, expected) in cases {
        let profile = find_profile(id);
        let found = |record: &Record| -> Vec<Finding> {
            check(record, &profile, circumstances).into_iter().filter(|finding| finding.rule == rule.name).collect()
        };
        let record = record(values);
        let findings = found(&record);
        let said: Vec<String> = findings.iter().map(summary).collect();
        assert_eq!(if said.is_empty() { "-".into() } else { said.join(" & ") }, *expected, "{id} {values}");
        for fix in findings.iter().flat_map(|finding| &finding.fixes) {
            let mut fixed = record.clone();
            fix.apply(&mut fixed);
            assert!(found(&fixed).len() < findings.len(), "{values}: {} leaves the finding", fix.label());
        }
    }
}

pub fn cases_among(rule: &Rule, neighbours: &crate::Neighbours, cases: &[(&str, &str, &str)]) {
    let tailoring = crate::profile::Tailoring { neighbours: neighbours.clone(), ..Default::default() };
    cases_under(rule, |id| profile(id).tailored(&tailoring, &|_| Vec::new()), Circumstances::default(), cases);
}

/// With one answer about one text.
pub fn cases_knowing(rule: &Rule, topic: Topic, text: &str, answer: Answer, cases: &[(&str, &str, &str)]) {
    let knowledge = Arc::new(Answers::of(topic, text, vec![answer]));
    cases_under(rule, |id| profile(id).informed_by(knowledge.clone(), 2027), Circumstances::default(), cases);
}

/// Each case's last part is what its likely fix writes, or `-` where no fix has evidence.
pub fn likely(rule: &Rule, cases: &[(&str, &str, &str)]) {
    for (id, values, expected) in cases {
        let mut findings = check(&record(values), profile(id), Circumstances::default());
        findings.retain(|finding| finding.rule == rule.name);
        assert!(!findings.is_empty(), "{values}: no finding");
        assert_eq!(findings[0].likely_fix().map_or("-".into(), written), *expected, "{id} {values}");
    }
}

fn written(fix: &crate::Fix) -> String {
    let replaced = fix.replace.iter().map(|(_, text)| if text.is_empty() { "∅".into() } else { text.clone() });
    replaced.chain(fix.add.iter().map(|value| format!("+{}", value.text))).collect::<Vec<_>>().join(" ")
}

pub fn cases(rule: &Rule, cases: &[(&str, &str, &str)]) {
    cases_under(rule, |id| profile(id).clone(), Circumstances::default(), cases);
}

fn summary(finding: &Finding) -> String {
    let results = finding.fixes.iter().map(written);
    let arrow = if finding.safe_fix().is_some() {
        " => "
    } else if finding.fixes.is_empty() {
        ""
    } else {
        " ?> "
    };
    format!("{}{arrow}{}", finding.severity.name(), results.collect::<Vec<_>>().join(" | "))
}
