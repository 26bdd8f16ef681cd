use crate::batch::Case;
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "title-capitals",
    title: "A title is all in capitals",
    explanation: "Capitals are hard to read in a list of results. Write the title as a sentence, even where the item \
        prints it in capitals.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "title: ANNUAL REPORT OF THE U.S. FOREST SERVICE",
        good: "title: Annual report of the U.S. Forest Service",
    },
    default: Some(Severity::Note),
    check: Check::Value(&[Kind::Title], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    // Title case is a habit of English.
    let cases: &[Case] = if text.is_ascii() { &[Case::Title, Case::Sentence] } else { &[Case::Sentence] };
    let is_long = |word: &&str| word.chars().filter(|c| c.is_uppercase()).count() > 3;
    (!text.contains(char::is_lowercase) && text::words(text).filter(is_long).count() >= 2).then(|| {
        item.report("Write the title with ordinary capitals.").choices(cases.iter().map(|case| case.apply(text)))
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "title: ANNUAL REPORT OF NASA", "note ?> Annual Report of NASA | Annual report of NASA"),
            (PA, "title: SRPM II ¶ alternative: NASA at work", "-"),
        ],
    );
}
