use crate::knowledge::{Answer, Topic};
use crate::rules::prelude::*;
use crate::vocab::languages;

pub static RULE: Rule = Rule {
    name: "spelling",
    title: "A word may be misspelled",
    explanation: "The word is in neither an American nor a British dictionary, nor in LCSH, and is one letter away from \
        a common word. Names, other languages, quotations, words before [sic] and words that the collection \
        often uses are left alone. If the item itself has the typo, put [sic] after it. If the word is \
        right, add it to your words.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "title: Halvorsen famly at their sheep camp",
        good: "title: Halvorsen family at their sheep camp",
    },
    default: Some(Severity::Note),
    check: Check::Field(&[Kind::Title, Kind::Description, Kind::Subject, Kind::Relation], |scope| scope.each(check)),
};

fn check(scope: &Scope, item: &Item) -> Vec<Report> {
    let is_english = |text: &str| languages::recognise(text).is_none_or(|(language, _)| language.marc_code() == "eng");
    if item.value.uri.is_some() || !item.value.language.as_deref().is_none_or(is_english) {
        return Vec::new();
    }
    let mut slips = (scope.ask)(Topic::Spelling, item.text);
    if slips.is_empty() {
        return Vec::new();
    }
    // A few words do not show their own language.
    let is_short = text::words(item.text).nth(4).is_none();
    if is_short && scope.of_term(Term::Language).take(20).any(|language| !is_english(language.clean())) {
        return Vec::new();
    }
    let names = || scope.of_kinds(&[Kind::Name, Kind::Place, Kind::Publisher]).take(50);
    slips.retain(|slip| !names().any(|name| text::words(name.text).any(|word| word == slip.words_in(item.text))));
    // A title may be copied from the item, slip and all, so no correction is taken in bulk unread.
    let report = |slip: Answer| {
        item.report(format!("“{}” may be misspelled.", slip.words_in(item.text))).choices(slip.rewritings(item.text))
    };
    slips.into_iter().map(report).collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    let slip = Answer { words: 4..9, options: vec!["family".into()], ..Answer::default() };
    cases_knowing(
        &RULE,
        Topic::Spelling,
        "The famly",
        slip,
        &[
            (PA, "title: The famly", "note ?> The family"),
            (PA, "title: The famly ¶ language: nor", "-"),
            (PA, "title: The famly ¶ creator: famly, Ann", "-"),
            (PA, "source: The famly", "-"),
        ],
    );
}
