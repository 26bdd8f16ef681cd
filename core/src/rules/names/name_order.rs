use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "name-order",
    title: "A personal name is not inverted",
    explanation: "Authority files put the surname first, and a hub files \"Jane Smith\" and \"Smith, Jane\" as two \
        people. Only names with a common given name or an initial are reported, and a person confirms \
        each, since some are firms.",
    example: Example { profile: "orbis-2.1", bad: "creator: Jane Smith", good: "creator: Smith, Jane" },
    default: Some(Severity::Note),
    check: Check::Value(&[Kind::Name], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let inverted = crate::syntax::name::invert(item.clean()).filter(|_| item.value.uri.is_none())?;
    // Firms go by their founders' initials: W. W. Norton.
    let has_given_name = item.clean().split(' ').next().is_some_and(|first| !first.ends_with('.'));
    // `Mary Margaret` may have no surname in it.
    let is_likely = has_given_name && !item.clean().rsplit(' ').next().is_some_and(crate::syntax::name::is_given);
    Some(item.report("If this is a person, put the surname first.").choices([inverted]).likely_if(is_likely))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (MWDL, "creator: John Q. Ostrander", "note ?> Ostrander, John Q."),
            (
                ORBIS,
                "creator: Callaway Family; Rand McNally; John Deere Company; Martin Luther King Jr; Henry VIII",
                "-",
            ),
        ],
    );
}
