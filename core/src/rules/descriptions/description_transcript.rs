use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "description-transcript",
    title: "A transcript stands in the description",
    explanation: "Full text and OCR swamp a hub's search and display. Keep them in a transcription field. A \
        description is reported when it is over 8,000 characters, or announces itself as a transcript.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "description: Transcript: Dear Anna, we reached the coast on Tuesday and found the cannery shut.",
        good: "description: A letter to Anna about reaching the coast.",
    },
    default: None,
    check: Check::Value(&[Kind::Description], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let announced = ["transcript:", "transcription:", "full text:", "ocr:", "ocr text:"]
        .iter()
        .any(|start| text::strip_prefix_ignoring_case(item.text, start).is_some());
    let is_long =
        item.text.len() > 8000 && item.text.chars().count() > 8000 && item.value.key == Key::Term(Term::Description);
    (announced || is_long).then(|| {
        let report = item.report("This looks like a transcript. Keep full text out of the description.");
        let field = scope.profile.fields.iter().find(|field| field.kind() == Kind::Transcript);
        let moved =
            field.map_or(Value::new(Key::Local("Transcription".into()), item.text), |field| field.value(item.text));
        report.or_move(moved).likely_if(announced)
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    let long = "word ".repeat(1700);
    cases(
        &RULE,
        &[
            (PA, "description: OCR: t3xt", "warning ?> ∅ +OCR: t3xt"),
            (MWDL, &format!("description: {long}x"), &format!("warning ?> ∅ +{long}x")),
            (PA, "description: Transcript of a talk.", "-"),
        ],
    );
}
