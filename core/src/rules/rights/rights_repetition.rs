use crate::rules::prelude::*;
use crate::vocab::rights;

pub static RULE: Rule = Rule {
    name: "rights-repetition",
    title: "The rights text only repeats the URI",
    explanation: "The hub already shows the statement's name for its URI. Use the text for what the URI cannot say, \
        such as who holds the rights.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "rights: http://rightsstatements.org/vocab/InC/1.0/ ¶ rights: In Copyright",
        good: "rights: http://rightsstatements.org/vocab/InC/1.0/ ¶ rights: Copyright is held by the photographer's \
            estate.",
    },
    default: None,
    check: Check::Field(&[Kind::Rights], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let statements = super::rights_contradiction::statements(scope);
    let repeats = |item: &&Item| {
        !statements.is_empty() && rights::named(item.clean()).is_some_and(|named| statements.contains(&named))
    };
    let report = |item: &Item| {
        let report =
            item.report("This only repeats the statement's name. Say something more, such as who holds the rights.");
        if scope.applies(&super::rights_pair::RULE) { report } else { report.or_remove().likely() }
    };
    scope.items.iter().filter(repeats).map(report).collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (
                PA,
                "rights: http://rightsstatements.org/vocab/NoC-US/1.0/ ¶ rights: No Copyright – United States.",
                "warning ?> ∅",
            ),
            (PA, "rights: In Copyright", "-"),
        ],
    );
}
