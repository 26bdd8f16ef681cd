use crate::rules::prelude::*;
use crate::syntax::damage;

pub static RULE: Rule = Rule {
    name: "control-character",
    title: "An invisible control character",
    explanation: "Control characters come in with text pasted from PDFs and word processors. XML cannot carry most \
        of them, so exports leave them out.",
    example: Example { profile: "orbis-2.1", bad: "title: Ferry\u{b}landing", good: "title: Ferry landing" },
    default: Some(Severity::Warning),
    check: Check::Text(check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    // In garbled text these characters are the bytes that the repair needs.
    let found = damage::has_controls(item.text) && !damage::has_mojibake(item.text);
    found.then(|| item.report("Remove the invisible control character.").safe(damage::without_controls(item.text)))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "title: Fer\u{3}ry", "warning => Ferry"),
            (ORBIS, "title: It\u{92}s", "warning => It’s"),
            (ORBIS, "description: One\nTwo\tThree", "-"),
        ],
    );
}
