use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "identifier-characters",
    title: "An identifier has spaces or special characters",
    explanation: "The guideline recommends letters and digits, with hyphens or underscores between, since other \
        characters break when an identifier is built into a link.",
    example: Example { profile: "pa-digital-1.2", bad: "identifier: Box #4 f.2", good: "identifier: box4_f2" },
    default: None,
    check: Check::Value(&[Kind::Identifier], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    let is_awkward =
        text.contains([' ', '@', '#', '$', '%', '&', '*', '.']) && !item.refines && !crate::syntax::url::is_uri(text);
    is_awkward.then(|| item.report("Identifiers travel best without spaces or special characters."))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(&RULE, &[(PA, "identifier: MG 147", "note"), (PA, "identifier: 1999-002_006", "-")]);
}
