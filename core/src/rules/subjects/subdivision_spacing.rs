use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "subdivision-spacing",
    title: "Subdivisions are not spaced as the hub prefers",
    explanation: "This hub prefers one space on each side of the two hyphens, so that equal headings from different \
        libraries fall together.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "subject: Coal miners--Social conditions",
        good: "subject: Coal miners -- Social conditions",
    },
    default: None,
    check: Check::Value(&[Kind::Subject], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    if !text::contains(text, "--")
        || text::contains(text, "---")
        // What follows a comma is part of the heading, as a person's dates are.
        || text::contains(text, ",--")
        || text::contains(text, "://")
        || text.split("--").any(|part| part.trim().is_empty())
    {
        return None;
    }
    // `1880--1960` is a span of years.
    let is_span = |at: usize| {
        text[..at].trim_end().ends_with(char::is_numeric) && text[at + 2..].trim_start().starts_with(char::is_numeric)
    };
    if text.match_indices("--").any(|(at, _)| is_span(at)) {
        return None;
    }
    let spaced = text.split("--").map(str::trim).collect::<Vec<_>>().join(" -- ");
    (spaced != text).then(|| item.report("Put a space on each side of the dashes.").safe(spaced))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "subject: Mills --History", "note => Mills -- History"),
            (ORBIS, "subject: Mills--History", "-"),
            (PA, "subject: Reed, Bo, 1880--1960", "-"),
            (PA, "subject: Reed, Bo,--1865-1955", "-"),
        ],
    );
}
