use crate::rules::prelude::*;
use crate::vocab::rights;

pub static RULE: Rule = Rule {
    name: "rights-contact-only",
    title: "The rights text only says whom to ask",
    explanation: "\"Contact the library\" does not tell anyone whether the item is in copyright. Say what its \
        status is. Beside a standard URI, which gives the status, this is only a note.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "rights: Contact the library for permission to publish.",
        good: "rights: In copyright. Contact the library for permission to publish.",
    },
    default: None,
    check: Check::Field(&[Kind::Rights], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let asks = [
        "contact",
        "inquir",
        "enquir",
        "write to",
        "email",
        "e-mail",
        "to order",
        "for permission",
        "for reproduction",
        "@",
    ];
    let states = [
        "copyright",
        "public domain",
        "rights reserved",
        "©",
        "creative commons",
        "licensed",
        "may be",
        "may not",
        "are held by",
        "is held by",
        "rights are held",
        "rightsstatements",
    ];
    let prose: Vec<String> = scope.items.iter().map(|item| item.clean().to_ascii_lowercase()).collect();
    // In "for copyright information, contact…" the word states nothing.
    let topics =
        ["for copyright", "about copyright", "regarding copyright", "copyright information", "copyright questions"];
    let states_status = |text: &String| {
        text::contains_any(text, &states)
            && text::contains_any(&topics.iter().fold(text.clone(), |text, topic| text.replace(topic, "")), &states)
    };
    let texts =
        || scope.items.iter().zip(&prose).filter(|(item, _)| rights::read(item.clean()) == rights::Reading::Text);
    let Some((item, _)) = texts().find(|(_, text)| text::contains_any(text, &asks)) else { return Vec::new() };
    if texts().any(|(_, text)| states_status(text)) {
        return Vec::new();
    }
    let report = item.report("Say what the copyright status is, not only whom to ask.");
    vec![report.at_most_if(!super::rights_contradiction::statements(scope).is_empty(), Severity::Note)]
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "rights: For copyright information, contact the archives.", "warning"),
            (PA, "rights: Contact the archives. ¶ rights: http://rightsstatements.org/vocab/InC/1.0/", "note"),
            (PA, "rights: Copyright status of the resource is unknown.", "-"),
            (PA, "rights: Rights to the images are held by the donor. Contact us to order one.", "-"),
        ],
    );
}
