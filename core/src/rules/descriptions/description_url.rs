use crate::rules::prelude::*;
use crate::syntax::url;

pub static RULE: Rule = Rule {
    name: "description-url",
    title: "A description is only a link",
    explanation: "A hub ignores a description that is nothing but a URL, or shows it as text. Digital Commons puts \
        thumbnails there.",
    example: Example {
        profile: "orbis-2.1",
        bad: "description: https://digital.example.org/thumbs/1.jpg",
        good: "description: A wooden ferry waits at the landing.",
    },
    default: None,
    check: Check::Value(&[Kind::Description], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let report = url::is_url(item.clean()).then(|| item.report("A link alone describes nothing."))?;
    let report = report.at_most_if(scope.items.len() > 1, Severity::Note);
    Some(if url::is_thumbnail(item.clean()) {
        report.or_move(Value::new(Term::Thumbnail, item.clean())).likely()
    } else {
        report.or_remove()
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "description: https://example.org/a", "warning ?> ∅"),
            (ORBIS, "description: See https://example.org/a", "-"),
        ],
    );
}
