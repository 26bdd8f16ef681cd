use crate::rules::prelude::*;
use crate::syntax::markup;

pub static RULE: Rule = Rule {
    name: "escaped-entity",
    title: "An entity was escaped twice",
    explanation: "Text such as \"&amp;\" or \"&eacute;\" was escaped once too often on its way here, and visitors \
        will see it spelled out. Write the character itself.",
    example: Example { profile: "orbis-2.1", bad: "title: Pass &amp; summit", good: "title: Pass & summit" },
    default: Some(Severity::Warning),
    check: Check::Text(check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let report =
        markup::has_entities(item.text).then(|| item.report("Write the character itself, not its HTML entity."))?;
    let decoded = markup::decode_entities(item.text);
    // `&#146;` and the like name control characters, where Windows punctuation was meant.
    let decoded = crate::syntax::damage::without_controls(&decoded);
    Some(if markup::has_entities(&decoded) { report } else { report.safe(decoded) })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "creator: Pe&ntilde;a, Ana", "warning => Peña, Ana"),
            (ORBIS, "identifier: http://example.org/a?b=1&amp;amp;c=2", "warning => http://example.org/a?b=1&c=2"),
            (ORBIS, "title: AT&T; R&D; a & b;", "-"),
        ],
    );
}
