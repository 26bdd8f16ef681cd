use crate::knowledge::{Asking, Topic};
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "link-broken",
    title: "A link did not work when it was tried",
    explanation: "Check links, on a collection's Overview, fetches each record's link and thumbnail. A thumbnail must \
        come within five seconds and be a picture, as DPLA requires. The warning goes when the link is \
        changed, or works at the next check. Nothing is fetched while you type.",
    example: Example {
        profile: "orbis-2.1",
        bad: "identifier: https://example.org/items/gone",
        good: "identifier: https://example.org/items/1",
    },
    default: Some(Severity::Warning),
    check: Check::Field(&[Kind::Identifier, Kind::Url, Kind::Thumbnail], |scope| {
        scope.each(|scope, item| report(scope.ask, item))
    }),
};

pub(crate) fn report(ask: Asking, item: &Item) -> Option<Report> {
    let failure = ask(Topic::Link, text::without_final_semicolon(item.text)).pop()?;
    Some(item.report(failure.reason))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases_knowing(
        &RULE,
        Topic::Link,
        "http://localhost/1",
        Default::default(),
        &[
            (ORBIS, "identifier: http://localhost/1", "warning"),
            (ORBIS, "thumbnail: http://localhost/1", "warning"),
            (ORBIS, "identifier: http://localhost/2", "-"),
        ],
    );
}
