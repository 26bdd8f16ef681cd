use crate::profile::matches_whole;
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "must-match",
    title: "A value is not in the library's own form",
    explanation: "A supervisor has given this field a pattern, such as that of a call number, and each of its values must \
        match it from end to end.",
    example: Example { profile: "orbis-2.1", bad: "identifier: ph 42", good: "identifier: PH0042" },
    default: Some(Severity::Error),
    check: Check::Field(&[], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let field = scope.field;
    let Some(pattern) = field.must_match.as_deref().filter(|pattern| !pattern.is_empty()) else { return Vec::new() };
    let message = match (field.must_match_message.as_deref(), field.examples.first()) {
        (Some(message), _) if !message.is_empty() => message.to_owned(),
        (_, Some(example)) if matches_whole(pattern, example) == Ok(true) => {
            format!("Write {} like “{example}”.", scope.label())
        }
        _ => format!("{} must match the pattern {pattern}", scope.label()),
    };
    // A hub wants the item's link among the identifiers, beside the library's own.
    let is_link = |item: &Item| {
        field.term == Some(Term::Identifier)
            && field.kind() == Kind::Identifier
            && !pattern.contains("http")
            && crate::syntax::url::is_url(item.clean())
    };
    let unlike = scope.items.iter().filter(|item| !is_link(item) && matches_whole(pattern, item.clean()) == Ok(false));
    unlike.map(|item| item.report(message.clone())).collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    let change = crate::profile::FieldChange { must_match: Some("PH\\d{4}".into()), ..Default::default() };
    let tailoring = crate::profile::Tailoring { changes: [("identifier".into(), change)].into(), ..Default::default() };
    cases_under(
        &RULE,
        |id| profile(id).tailored(&tailoring, &|_| Vec::new()),
        Default::default(),
        &[
            (ORBIS, "identifier: PH0042 ¶ identifier: https://example.org/42 ¶ title: ph 42", "-"),
            (ORBIS, "identifier: PH0042 ¶ identifier: ph 42", "error"),
        ],
    );
}
