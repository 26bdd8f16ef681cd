use crate::rules::prelude::*;
use crate::syntax::name;

pub static RULE: Rule = Rule {
    name: "name-honorific",
    title: "A name has an honorific or a nickname",
    explanation: "Leave out titles such as Dr. or Rev., and nicknames, unless nothing else tells the person apart. \
        They can go in the description.",
    example: Example { profile: "contentdm-3.1", bad: "creator: Reed, Dr. Ann", good: "creator: Reed, Ann" },
    default: None,
    check: Check::Value(&[Kind::Name], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let is_honorific = |word: &str| {
        let word = word.trim_end_matches(',');
        let is_nickname = word.starts_with(['"', '“']) && word.ends_with(['"', '”']);
        is_nickname || ["Dr.", "Rev.", "Reverend", "Prof.", "Professor", "Mr.", "Hon.", "Capt."].contains(&word)
    };
    let words = || item.clean().split(' ');
    if !words().any(is_honorific) || name::is_corporate(item.clean()) {
        return None;
    }
    let mut rest: Vec<String> = Vec::new();
    for word in words() {
        match rest.last_mut() {
            _ if !is_honorific(word) => rest.push(word.into()),
            Some(before) if word.ends_with(',') && !before.ends_with(',') => before.push(','),
            _ => {}
        }
    }
    // With only a surname, the honorific is all there is to go by.
    (rest.len() > 1).then(|| {
        item.report("Leave out the honorific or nickname unless it is needed.")
            .choices([rest.join(" ").trim_end_matches(',')])
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (CDM, "creator: Murrell, John, Rev.", "note ?> Murrell, John"),
            (CDM, "creator: Jones, Earl “Buddy”, 1901-1970", "note ?> Jones, Earl, 1901-1970"),
            (CDM, "creator: Reverend Murrell; \"Buddy\" Jones", "-"),
        ],
    );
}
