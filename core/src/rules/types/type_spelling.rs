use crate::rules::prelude::*;
use crate::vocab::dcmi;

pub static RULE: Rule = Rule {
    name: "type-spelling",
    title: "A DCMI type is not spelled as the vocabulary spells it",
    explanation: "Hubs match the twelve terms exactly: a capital for each word, and no space between.",
    example: Example { profile: "orbis-2.1", bad: "type: still image", good: "type: StillImage" },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Type], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let name = dcmi::recognise(item.clean()).filter(|name| *name != item.clean())?;
    let spelt_so = scope.profile.conventions.spaced_types && dcmi::spaced(name) == item.clean() && name != "StillImage";
    (!spelt_so).then(|| item.report(format!("Spell this DCMI type “{name}”.")).safe(name))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "type: text", "warning => Text"),
            (ORBIS, "type: http://purl.org/dc/dcmitype/Sound", "error => Sound"),
            (PA, "type: Moving Image; Physical Object; MovingImage", "-"),
        ],
    );
}
