use crate::rules::prelude::*;
use crate::syntax::name::{self, Role};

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

/// Parts that Creator already claims for a name.
const MAKERS: &[&str] =
    &["architect", "artist", "author", "cartographer", "composer", "creator", "photographer", "sculptor"];

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let last = name::role(item.clean())?;
    let mut roles: Vec<Role> = std::iter::successors(Some(last), |role| name::role(role.name)).collect();
    roles.reverse();
    let (name, written) = (roles.first()?.name, roles.last()?.written);
    let report = item.report(format!("Give the name without the role “{written}”.")).choices([name]);
    if roles.iter().all(|role| !role.is_doubtful() && is_said_by_field(role, item)) {
        return Some(report.likely());
    }
    // Only the role says that this person was the interviewee, say, so whether it goes is a person's choice.
    let parts: Vec<&str> = roles.iter().map(|role| role.term).collect();
    Some(report.or_split(name, vec![Value::new(Term::Description, format!("{name} ({})", parts.join(", ")))]))
}

fn is_said_by_field(role: &Role, item: &Item) -> bool {
    match item.value.key.term() {
        Some(Term::Creator) => MAKERS.contains(&role.term),
        Some(Term::Contributor) => role.term == "contributor",
        Some(Term::Publisher) => role.term == "publisher",
        _ => false,
    }
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (
                PA,
                "contributor: Reeder, Brenda (Author)",
                "warning ?> Reeder, Brenda | Reeder, Brenda +Reeder, Brenda (author)",
            ),
            (PA, "publisher: Rand McNally and Company, publisher", "warning ?> Rand McNally and Company"),
            (PA, "creator: Littell, Franklin H. (Franklin Hamlin), 1917-2009; Smith, Art; Lee, ann", "-"),
            (CDM, "creator: Reed, Ann [photographer]", "-"),
        ],
    );
}

#[test]
fn only_a_role_that_its_field_already_states_is_dropped_in_bulk() {
    use crate::rules::testing::*;
    likely(
        &RULE,
        &[
            (PA, "creator: Reed, Ann (Author)", "Reed, Ann"),
            (PA, "contributor: Reed, Ann (Author)", "-"),
            (PA, "creator: Reed, Ann (contributor)", "-"),
            (PA, "creator: Reed, Ann (Interviewee)", "-"),
            (PA, "contributor: Reed, Ann, translator", "-"),
            (PA, "creator: Reed, Ann, editor, author", "-"),
            (PA, "publisher: Elm Press, publisher", "Elm Press"),
        ],
    );
}
