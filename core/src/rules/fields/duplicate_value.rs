use crate::rules::prelude::*;
use foldhash::HashSet;

pub static RULE: Rule = Rule {
    name: "duplicate-value",
    title: "A value is given twice",
    explanation: "The same text twice in one field shows twice at the hub. Removing the copy loses nothing.",
    example: Example { profile: "orbis-2.1", bad: "subject: Ferries; Ferries", good: "subject: Ferries; Harbors" },
    default: Some(Severity::Warning),
    check: Check::Several(check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let items = scope.items;
    let report =
        |item: &Item| item.report(format!("{} has this value already. Remove the copy.", scope.label())).safe("");
    // Hashing pays only in a long field.
    let has_same_text =
        |(at, item): (usize, &Item)| items[..at].iter().any(|earlier| text::is_same_text(earlier.text, item.text));
    if items.len() < 24 && !items.iter().enumerate().any(has_same_text) {
        return Vec::new();
    }
    let ignored = scope.field.repeatable == crate::profile::Repeatable::FirstOnly;
    let mut seen = HashSet::default();
    let copies = items.iter().filter(|item| {
        let value = item.value;
        !seen.insert((text::decomposed(item.text), &value.key, &value.language, &value.vocabulary, &value.uri))
    });
    copies.map(|item| report(item).at_most_if(ignored, Severity::Note)).collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "subject: Dogs; Cats ¶ subject: Dogs", "warning => ∅"),
            (ORBIS, "date: 1912 ¶ date: 1912", "note => ∅"),
            (ORBIS, "subject: Café; Cafe\u{301}", "warning => ∅"),
            (ORBIS, "subject: Dogs; dogs ¶ date: 1912 ¶ created: 1912", "-"),
        ],
    );
}
