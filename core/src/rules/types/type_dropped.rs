use crate::profile::Step;
use crate::rules::prelude::*;
use crate::vocab::dcmi;

pub static RULE: Rule = Rule {
    name: "type-dropped",
    title: "The type is not one of the five that the hub asks for",
    explanation: "The guideline asks for one of the five types that DPLA's visitors filter by: Image, Text, Sound, \
        Moving Image and Physical Object.",
    example: Example { profile: "pa-digital-1.2", bad: "type: Dataset", good: "type: Dataset; Text" },
    default: Some(Severity::Note),
    check: Check::Field(&[Kind::Type], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let is_dropped = |item: &Item| dcmi::recognise(item.clean()).is_some_and(|name| dcmi::in_dpla(name).is_none());
    let first = scope.items.first().filter(|_| scope.hub_does(Step::DplaType) && scope.items.iter().all(is_dropped));
    let message = "Add Image, Text, Sound, Moving Image or Physical Object if one fits.";
    first.map(|item| item.report(message)).into_iter().collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(&RULE, &[(PA, "type: Event", "note"), (PA, "type: Event; StillImage", "-"), (ORBIS, "type: Event", "-")]);
}
