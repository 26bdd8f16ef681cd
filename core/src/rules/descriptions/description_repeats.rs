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
    let bare = |text: &str| text.trim().trim_end_matches('.').to_owned();
    let title = scope.record.title().filter(|title| title.len().abs_diff(item.text.len()) < 4)?;
    bare(title).eq_ignore_ascii_case(&bare(item.text)).then(|| {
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
            (MWDL, "title: Net loft ¶ description: Net loft", "note"),
            (PA, "title: Net loft ¶ description: Net lofts", "-"),
        ],
    );
}
