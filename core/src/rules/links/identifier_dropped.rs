use crate::rules::prelude::*;
use crate::syntax::url;

pub static RULE: Rule = Rule {
    name: "identifier-dropped",
    title: "The hub drops this identifier",
    explanation: "Only the record's own URL is harvested. Call numbers, file names and links to files stay here, \
        which is fine.",
    example: Example {
        profile: "orbis-2.1",
        bad: "identifier: ph0042 ¶ identifier: https://example.org/items/1",
        good: "identifier: https://example.org/items/1",
    },
    default: None,
    check: Check::Field(&[Kind::Identifier], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let Some(link) = url::record_url(scope.items.iter().map(Item::clean)).filter(|_| scope.items.len() > 1) else {
        return Vec::new();
    };
    // A second link to a page has a rule of its own.
    let dropped = scope
        .items
        .iter()
        .filter(|item| item.clean() != link && (!url::is_url(item.clean()) || url::is_file(item.clean())));
    dropped.map(|item| item.report("The hub keeps only the record's URL, and drops this.")).collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "identifier: https://example.org/1.jpg ¶ identifier: https://example.org/1", "note"),
            (ORBIS, "identifier: ph0042", "-"),
        ],
    );
}
