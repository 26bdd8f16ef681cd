use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "publisher-role",
    title: "A publisher's part is not stated",
    explanation: "A publisher may have issued the original, digitized it or hosted it. A few words in front say \
        which.",
    example: Example {
        profile: "mwdl-1.1",
        bad: "publisher: Utah State Historical Society",
        good: "publisher: Published by Utah State Historical Society",
    },
    default: None,
    check: Check::Value(&[Kind::Publisher], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    (!text::words(text).take(4).any(|word| word.eq_ignore_ascii_case("by"))).then(|| {
        let report = item.report("Say what part this publisher played, if you know.");
        report.choices(["Published", "Digitized", "Hosted"].map(|part| format!("{part} by {text}")))
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (
                MWDL,
                "publisher: Elm Press",
                "note ?> Published by Elm Press | Digitized by Elm Press | Hosted by Elm Press",
            ),
            (MWDL, "publisher: Published by Elm Press; hosted by Oak Library", "-"),
        ],
    );
}
