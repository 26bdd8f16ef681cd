use crate::rules::prelude::*;
use crate::syntax::damage;

pub static RULE: Rule = Rule {
    name: "mojibake",
    title: "Garbled characters",
    explanation: "The text was once read in the wrong encoding, which turns \"é\" into \"Ã©\". The repair is \
        offered for you to confirm. Where the replacement character stands, the letter is lost and must be \
        typed again.",
    example: Example {
        profile: "orbis-2.1", bad: "title: CafÃ© on Main Street", good: "title: Café on Main Street"
    },
    default: Some(Severity::Warning),
    check: Check::Text(check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    if item.text.contains('\u{fffd}') {
        return Some(item.report("A character was lost where � stands. Type it again from the original."));
    }
    let report =
        damage::has_mojibake(item.text).then(|| item.report("Some characters look garbled by a wrong encoding."))?;
    Some(
        report.likely().choices(
            Some(damage::repair_mojibake(item.text))
                .filter(|text| !damage::has_mojibake(text) && !text.contains('\u{fffd}')),
        ),
    )
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "title: Itâ€™s a CafÃƒÂ©", "warning ?> It’s a Café"),
            (ORBIS, "title: Caf\u{fffd}", "warning"),
            (ORBIS, "title: SÃO PAULO, château, Ångström, «été»", "-"),
        ],
    );
}
