use crate::rules::prelude::*;
use crate::vocab::rights::{self, Reading};

pub static RULE: Rule = Rule {
    name: "rights-url-only",
    title: "Rights are given only as a link",
    explanation: "WorldCat shows rights as text, where a bare link tells a visitor nothing. State the status, any \
        limits on use, and where to learn more.",
    example: Example {
        profile: "contentdm-3.1",
        bad: "rights: https://library.example.org/rights",
        good: "rights: In the public domain. See https://library.example.org/rights",
    },
    default: None,
    check: Check::Field(&[Kind::Rights], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let only_links = scope.field.term == Some(Term::Rights)
        && scope.items.iter().all(|item| rights::read(item.clean()) != Reading::Text);
    let Some(first) = scope.items.first().filter(|_| only_links) else { return Vec::new() };
    let report = first.report("Add a sentence that states the rights; a link alone says little.");
    vec![match rights::read(first.clean()) {
        Reading::Known(statement) => {
            report.or_add(vec![scope.field.value(statement.sentence.map_or(statement.label, String::from))]).likely()
        }
        _ => report,
    }]
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (CDM, "rights: https://creativecommons.org/publicdomain/mark/1.0/", "warning ?> +Public Domain Mark 1.0"),
            (CDM, "license: https://creativecommons.org/licenses/by/4.0/", "-"),
        ],
    );
}
