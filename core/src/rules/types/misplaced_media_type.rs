use crate::rules::prelude::*;
use crate::vocab::media;

pub static RULE: Rule = Rule {
    name: "misplaced-media-type",
    title: "A file format stands in the wrong field",
    explanation: "Type is for the nature of the item and Medium for its physical carrier. A media type belongs in \
        Format.",
    example: Example { profile: "contentdm-3.1", bad: "type: application/pdf", good: "format: application/pdf" },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Type, Kind::Genre, Kind::Medium], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let misplaced = media::has_form(item.clean()) && media::is_known(item.clean());
    misplaced.then(|| {
        item.report(format!("This is a file format, which does not belong in {}.", scope.label()))
            .or_move(Value::new(Term::Format, item.clean()))
            .likely()
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (CDM, "medium: image/tiff", "warning ?> ∅ +image/tiff"),
            (ORBIS, "type: Thesis/Dissertation; Image/Text", "-"),
        ],
    );
}
