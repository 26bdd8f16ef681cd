use crate::rules::prelude::*;
use crate::vocab::rights;

pub static RULE: Rule = Rule {
    name: "rights-no-status",
    title: "The rights text gives no copyright status",
    explanation: "Words on access, credit or scanning, and disclaimers such as that the user is responsible, sound \
        like a rights statement but do not say whether the item is in copyright.",
    example: Example {
        profile: "contentdm-3.1",
        bad: "rights: No restrictions on access.",
        good: "rights: No restrictions on access. This item is in the public domain.",
    },
    default: Some(Severity::Note),
    check: Check::Field(&[Kind::Rights], check),
};

const BESIDE_THE_POINT: &[&str] = &[
    "on access",
    "open access",
    "closed access",
    "restricted access",
    "open for research",
    "electronic reproduction",
    "credit:",
    "responsib",
    "may apply",
    "may be protected",
    "may be subject",
    "infringement",
    "physical ownership",
    "fair use",
    "does not own",
    "does not hold",
];

fn check(scope: &Scope) -> Vec<Report> {
    // There a missing statement is the finding already.
    let is_asked_for = scope.applies(&super::rights_pair::RULE) || scope.applies(&super::rights_statement::RULE);
    let Some(first) = scope.items.first().filter(|_| !is_asked_for && scope.field.term == Some(Term::Rights)) else {
        return Vec::new();
    };
    let all: Vec<&str> = scope.of_kinds(&[Kind::Rights, Kind::RightsUri]).take(20).map(Item::clean).collect();
    let prose = all.join("\n").to_ascii_lowercase();
    let gives_status = || {
        text::contains_any(
            &prose,
            &["rightsstatements.org", "creative", "undetermined", "evaluated", "status", "copyright by"],
        ) || rights::stance_of(&prose).is_some()
    };
    let is_empty_talk = text::contains_any(&prose, BESIDE_THE_POINT) && !gives_status();
    Vec::from_iter(is_empty_talk.then(|| first.report("This does not say whether the item is in copyright. Add that.")))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (CDM, "rights: No restrictions on access.", "note"),
            (CDM, "rights: No copyright infringement is intended.", "note"),
            (CDM, "rights: Users are responsible for finding out if it is in the public domain.", "note"),
            (CDM, "rights: Open access. All rights reserved.", "-"),
            (PA, "rights: No restrictions on access.", "-"),
        ],
    );
}
