use crate::rules::prelude::*;
use crate::vocab::rights::{self, Reading};

pub static RULE: Rule = Rule {
    name: "rights-uri-in-text",
    title: "A rights URI stands inside other text",
    explanation: "A hub recognizes a rights URI only when it is a value of its own. Keep the URI and the words \
        apart.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "rights: In Copyright http://rightsstatements.org/vocab/InC/1.0/",
        good: "rights: http://rightsstatements.org/vocab/InC/1.0/",
    },
    default: None,
    check: Check::Value(&[Kind::Rights, Kind::RightsUri], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    let (link, statement) = rights::within(text).filter(|_| rights::read(text) == Reading::Text)?;
    let stands_alone = |other: &Item| matches!(rights::read(other.clean()), Reading::Known(_));
    // A sentence may cite a link as long as the URI also stands alone.
    if scope.of_kinds(&[Kind::Rights, Kind::RightsUri]).take(20).any(stands_alone)
        && !scope.profile.fields.iter().any(|field| field.kind() == Kind::RightsUri)
    {
        return None;
    }
    let words = text::collapse_spaces(&text.replace(link, "").replace("()", ""));
    let words = words.trim_matches([' ', ':', ',', ';', '-']);
    let report = item.report("Give the rights URI as a value of its own, with no other text.");
    // Cut from the middle of a sentence, the link would leave a hole.
    let bare = text.trim_end_matches(['.', ')', ' ']);
    let dangles = text::words(words)
        .last()
        .is_some_and(|word| text::is_one_of(word, &["see", "at", "visit", "to", "under", "not", "formerly"]));
    let report = report.likely_if((bare.starts_with(link) || bare.ends_with(link.trim_end_matches('.'))) && !dangles);
    let only_its_name = !words.contains(char::is_alphabetic) || rights::named(words).is_some();
    Some(match rights::within(words) {
        Some(_) => report,
        None if only_its_name && !scope.applies(&super::rights_pair::RULE) => report.choices([statement.uri]),
        None => report.or_split(statement.uri, vec![Value::new(item.value.key.clone(), words)]),
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (
                PA,
                "rights: Copyright Undetermined http://rightsstatements.org/page/UND/1.0/",
                "warning ?> http://rightsstatements.org/vocab/UND/1.0/",
            ),
            (
                ORBIS,
                "rights: Held by the estate: http://rightsstatements.org/vocab/InC/1.0/",
                "error ?> http://rightsstatements.org/vocab/InC/1.0/ +Held by the estate",
            ),
            (PA, "rights: In copyright. See https://example.org/terms", "-"),
        ],
    );
}
