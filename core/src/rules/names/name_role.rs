use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "name-role",
    title: "A role follows a name",
    explanation: "This hub wants the name alone, so that a person's work gathers under one heading whatever part \
        they played.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "creator: Smith, John, 1880-1960, publisher",
        good: "creator: Smith, John, 1880-1960",
    },
    default: None,
    check: Check::Value(&[Kind::Name, Kind::Publisher], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let role = crate::syntax::name::role(item.clean())?;
    let mut name = role.name;
    while let Some(earlier) = crate::syntax::name::role(name) {
        name = earlier.name;
    }
    // Without its role, such a name would claim a part that the person did not have.
    let contradicts_field = match role.term {
        "contributor" => item.value.key.term() == Some(crate::Term::Creator),
        "author" | "creator" => item.value.key.term() == Some(crate::Term::Contributor),
        term => matches!(term, "depicted" | "addressee" | "honoree" | "dedicatee"),
    };
    Some(
        item.report(format!("Give the name without the role “{}”.", role.written))
            .choices([name])
            .likely_if(!role.is_doubtful() && !contradicts_field),
    )
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "contributor: Reeder, Brenda (Author)", "warning ?> Reeder, Brenda"),
            (PA, "publisher: Rand McNally and Company, publisher", "warning ?> Rand McNally and Company"),
            (PA, "creator: Littell, Franklin H. (Franklin Hamlin), 1917-2009; Smith, Art; Lee, ann", "-"),
            (CDM, "creator: Reed, Ann [photographer]", "-"),
        ],
    );
}

#[test]
fn a_role_that_contradicts_its_field_is_not_dropped_in_bulk() {
    use crate::rules::testing::*;
    likely(
        &RULE,
        &[
            (PA, "creator: Reed, Ann (Author)", "Reed, Ann"),
            (PA, "contributor: Reed, Ann (Author)", "-"),
            (PA, "creator: Reed, Ann (contributor)", "-"),
        ],
    );
}
