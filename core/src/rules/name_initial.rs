use super::prelude::*;
use crate::syntax::name;

pub static RULE: Rule = Rule {
    name: "name-initial",
    title: "A middle initial has no full stop",
    explanation: "A hub files \"Reed, Ann B\" and \"Reed, Ann B.\" as two people. A person confirms each, since a few \
        middle names are a single letter.",
    example: Example { profile: "mwdl-1.1", bad: "creator: Reed, Ann B", good: "creator: Reed, Ann B." },
    default: None,
    check: Check::Value(&[Kind::Name], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let (surname, rest) = item.clean().split_once(", ").filter(|_| item.value.uri.is_none())?;
    let (given, after) = rest.split_at(rest.find(',').unwrap_or(rest.len()));
    let (first, initial) = given.rsplit_once(' ')?;
    let is_bare = initial.chars().count() == 1 && initial.starts_with(char::is_uppercase);
    (is_bare && name::is_personal(item.clean())).then(|| {
        item.report("Put a full stop after the initial.").choices([format!("{surname}, {first} {initial}.{after}")])
    })
}

#[test]
fn table() {
    use super::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS_2015, "creator: Reed, Ann B, 1880-1950", "note ?> Reed, Ann B., 1880-1950"),
            (MWDL, "creator: Reed, Ann B.; Malcolm X; Ninth Infantry, Company B", "-"),
            (PA, "creator: Reed, Ann B", "-"),
        ],
    );
}
