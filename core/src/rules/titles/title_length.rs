use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "title-length",
    title: "A title is very long",
    explanation: "Result lists cut a title off after a line or two. Keep it under 250 characters, and move the \
        detail to the description.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "title: A view of the ferry landing at low tide, taken from the roof of the cannery on a morning in late \
            summer, showing two wagons, the ferry, the ticket shed, several passengers with their luggage, a dog, the \
            far shore with its sawmill, and the hills beyond it in haze",
        good: "title: Ferry landing at low tide",
    },
    default: None,
    check: Check::Value(&[Kind::Title], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    (item.text.len() > 250 && item.text.chars().count() > 250)
        .then(|| item.report("Shorten the title if you made it up; detail can go in the description."))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(&RULE, &[(CDM, RULE.example.bad, "note"), (CDM, RULE.example.good, "-"), (ORBIS, RULE.example.bad, "-")]);
}
