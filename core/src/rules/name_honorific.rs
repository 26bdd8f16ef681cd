use super::prelude::*;
use crate::syntax::name;

pub static RULE: Rule = Rule {
    name: "name-honorific",
    title: "A name has an honorific",
    explanation: "Leave out titles such as Dr. or Rev. unless nothing else tells the person apart. They can go in \
        the description.",
    example: Example { profile: "contentdm-3.1", bad: "creator: Reed, Dr. Ann", good: "creator: Reed, Ann" },
    default: None,
    check: Check::Value(&[Kind::Name], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let is_honorific = |word: &str| {
        ["Dr.", "Rev.", "Reverend", "Prof.", "Professor", "Mr.", "Hon.", "Capt."].contains(&word.trim_end_matches(','))
    };
    let words = || item.clean().split(' ');
    if !words().any(is_honorific) || name::is_corporate(item.clean()) {
        return None;
    }
    let rest: Vec<&str> = words().filter(|word| !is_honorific(word)).collect();
    // With only a surname, the honorific is all there is to go by.
    (rest.len() > 1).then(|| {
        item.report("Leave out the honorific unless it is needed.").choices([rest.join(" ").trim_end_matches(',')])
    })
}

#[test]
fn table() {
    use super::testing::*;
    cases(
        &RULE,
        &[(CDM, "creator: Murrell, John, Rev.", "note ?> Murrell, John"), (CDM, "creator: Reverend Murrell", "-")],
    );
}
