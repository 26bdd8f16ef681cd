use crate::Obligation;
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "description-repeats",
    title: "The description only repeats the title",
    explanation: "A hub shows both, one under the other. Say something that the title does not, or leave the \
        description out.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "title: Net loft ¶ description: Net loft.",
        good: "title: Net loft ¶ description: Three men mend gill nets.",
    },
    default: Some(Severity::Note),
    check: Check::Value(&[Kind::Description], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let title = scope.record.title()?.trim().trim_end_matches('.');
    let rest = text::strip_prefix_ignoring_case(item.text, title)
        .filter(|rest| rest.len() < 25 && !rest.starts_with(char::is_alphanumeric))?;
    let is_the_date =
        |word: &str| word.eq_ignore_ascii_case("date") || scope.main_date().is_some_and(|date| date.text == word);
    text::words(rest).all(is_the_date).then(|| {
        let report = item.report("This only repeats the title. Say something more.");
        if scope.field.obligation == Obligation::Required { report } else { report.or_remove() }
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "title: Net loft ¶ description: Net Loft.", "note ?> ∅"),
            (PA, "title: Net loft ¶ date: 1948 ¶ description: Net loft - [Date: 1948]", "note ?> ∅"),
            (MWDL, "title: Net loft ¶ description: Net loft", "note"),
            (PA, "title: Net loft ¶ description: Net lofts", "-"),
        ],
    );
}
