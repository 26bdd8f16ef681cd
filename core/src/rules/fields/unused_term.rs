use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "unused-term",
    title: "The hub ignores this term",
    explanation: "The profile has no field for this Dublin Core term. The value is kept, shown and exported, but \
        the hub will do nothing with it.",
    example: Example {
        profile: "orbis-2.1",
        bad: "publisher: Harbor Press",
        good: "source: Published by Harbor Press",
    },
    default: Some(Severity::Note),
    check: Check::Elsewhere,
};

pub(crate) fn report(profile: &crate::Profile, item: &Item) -> Option<Report> {
    let term = item.value.key.term()?;
    let hub = if profile.hub.is_empty() { "The hub" } else { &profile.hub };
    Some(item.report(format!("{hub} ignores {}. The value is kept.", term.label())))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(&RULE, &[(ORBIS, "temporal: 1930s", "note"), (ORBIS, "local:Box: 3 ¶ abstract: A mill.", "-")]);
}
