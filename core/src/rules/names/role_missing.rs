use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "role-missing",
    title: "A contributor has no role",
    explanation: "Where you know it, say what the contributor did, with a MARC relator term after a comma. Type a \
        comma and a lower-case letter after the name to see the terms.",
    example: Example {
        profile: "mwdl-1.1",
        bad: "contributor: Dickens, Charles, 1812-1870",
        good: "contributor: Dickens, Charles, 1812-1870, author",
    },
    default: None,
    check: Check::Value(&[Kind::Name], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    // Words in brackets may well be a role that the relator list lacks.
    let lacks_role = scope.field.term == Some(Term::Contributor)
        && !item.clean().ends_with([')', ']'])
        && crate::syntax::name::role(item.clean()).is_none();
    lacks_role
        .then(|| item.report("Add this contributor's role if you know it, as a MARC relator term such as “editor”."))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (MWDL, "contributor: Reed, Ann, snapper", "note"),
            (MWDL, "contributor: Reed, Ann (Guest Soloist)", "-"),
            (MWDL, "creator: Reed, Ann", "-"),
        ],
    );
}
