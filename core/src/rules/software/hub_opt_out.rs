use crate::Profile;
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "hub-opt-out",
    title: "The record asks the hub to leave it out",
    explanation: "Some hubs skip a record that holds a certain word anywhere. Libraries write it on purpose, so \
        nothing is offered; remove the word if the record is meant to go.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "description: pdcp_noharvest",
        good: "description: A wooden ferry waits at the landing.",
    },
    default: Some(Severity::Note),
    check: Check::Elsewhere,
};

pub(crate) fn report(profile: &Profile, item: &Item) -> Option<Report> {
    let word = profile.software.opt_out.as_ref()?;
    let opts_out = text::contains(item.text, word) && crate::publication::leaves(item, profile);
    opts_out.then(|| item.report(format!("“{word}” keeps this record out of {}.", profile.hub)))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "relation: pdcp_noharvest", "note"),
            (PA, "local:Box: pdcp_noharvest", "-"),
            (ORBIS, "title: pdcp_noharvest", "-"),
        ],
    );
}
