use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "place-hierarchy",
    title: "A place is not set in its state and country",
    explanation: "Among records from everywhere, \"Springfield\" could be any of dozens. Name the larger places \
        too.",
    example: Example {
        profile: "orbis-2015",
        bad: "spatial: Ellensburg",
        good: "spatial: Ellensburg, Kittitas County, Washington, United States",
    },
    default: None,
    check: Check::Value(&[Kind::Place], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    let is_bare =
        !text.contains([',', '(', '—', '/']) && !text.contains("--") && !text.contains(|c: char| c.is_ascii_digit());
    is_bare.then(|| item.report("Name the state and country too, where there are any."))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS_2015, "spatial: Seattle", "note"),
            (ORBIS_2015, "spatial: United States--Washington (State)--Seattle", "-"),
        ],
    );
}
