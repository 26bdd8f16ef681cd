use crate::rules::prelude::*;
use crate::syntax::name;

pub static RULE: Rule = Rule {
    name: "name-initial",
    title: "A middle initial has no period",
    explanation: "A hub files \"Reed, Ann B\" and \"Reed, Ann B.\" as two people. A person confirms each, since a few \
        middle names are a single letter.",
    example: Example { profile: "mwdl-1.1", bad: "creator: Reed, Ann B", good: "creator: Reed, Ann B." },
    default: None,
    check: Check::Value(&[Kind::Name], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let (surname, rest) = item.clean().split_once(", ").filter(|_| item.value.uri.is_none())?;
    let (given, after) = rest.split_at(rest.find(',').unwrap_or(rest.len()));
    let is_bare = |word: &str| word.chars().count() == 1 && word.starts_with(char::is_uppercase);
    (given.split(' ').skip(1).any(is_bare) && name::is_personal(item.clean())).then(|| {
        let stopped: Vec<String> =
            given.split(' ').map(|word| [word, if is_bare(word) { "." } else { "" }].concat()).collect();
        item.report("Put a period after each initial.")
            .choices([format!("{surname}, {}{after}", stopped.join(" "))])
            .likely()
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS_2015, "creator: Reed, Ann B, 1880-1950", "note ?> Reed, Ann B., 1880-1950"),
            (MWDL, "creator: Reed, Ann B.; Malcolm X; Ninth Infantry, Company B", "-"),
            (MWDL, "creator: Reed, A B", "note ?> Reed, A. B."),
            (PA, "creator: Reed, Ann B", "-"),
        ],
    );
}
