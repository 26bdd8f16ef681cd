use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "stray-space",
    title: "Stray spaces",
    explanation: "Spaces at either end, doubled spaces and line breaks within a one-line value make equal values \
        look different to a hub's facets. Prose may keep its own spacing.",
    example: Example { profile: "orbis-2.1", bad: "subject: Coal  miners", good: "subject: Coal miners" },
    default: Some(Severity::Note),
    check: Check::Whole(check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let text = item.value.text.as_str();
    let is_prose = scope.field.is_large() || matches!(scope.field.kind(), Kind::Rights | Kind::Text) || item.refines;
    let spaced_within =
        !is_prose && (text::has_double_space(text) || (item.suspect && text.contains(['\t', '\n', '\r', '\u{a0}'])));
    // A no-break space may be half of a garbled letter.
    if !(spaced_within || text::trim(text).len() < text.len()) || crate::syntax::damage::has_mojibake(text) {
        return None;
    }
    // In a list, a bare line break or tab may stand between two values. A wrapped line is indented.
    let parts: Vec<&str> = text.trim().split(['\n', '\t']).collect();
    let may_separate = |pair: &[&str]| {
        !pair[1].starts_with([' ', '\r'])
            && !pair[1].is_empty()
            && !pair[0].is_empty()
            && !pair[0].trim_end().ends_with(';')
    };
    if !is_prose && crate::view::is_divisible(item.value, scope.profile) && parts.windows(2).any(may_separate) {
        let values = parts
            .iter()
            .map(|part| text::collapse_spaces(part.trim().trim_end_matches(';')))
            .filter(|part| !part.is_empty());
        let report = item.report_value("Replace the line break: with a semicolon if it separates values.");
        return Some(report.choices([values.collect::<Vec<_>>().join("; "), text::collapse_spaces(text)]));
    }
    Some(item.report_value("Remove the stray spaces.").safe(if is_prose {
        text.trim().to_owned()
    } else {
        text::collapse_spaces(text)
    }))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "title: Ferry\n  landing ", "note => Ferry landing"),
            (ORBIS, "subject: Dogs\nCats", "note ?> Dogs; Cats | Dogs Cats"),
            (ORBIS, "description: One.  Two.\nThree.", "-"),
        ],
    );
}
