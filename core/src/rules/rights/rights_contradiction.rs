use crate::rules::prelude::*;
use crate::vocab::rights::{self, Reading, Stance, Statement};

pub static RULE: Rule = Rule {
    name: "rights-contradiction",
    title: "The rights contradict each other",
    explanation: "A URI says that the item is in copyright while the text, or a second statement, says that it is \
        free, or the other way round. Visitors see both.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "rights: http://rightsstatements.org/vocab/InC/1.0/ ¶ rights: This item is in the public domain.",
        good: "rights: http://rightsstatements.org/vocab/NoC-US/1.0/ ¶ rights: This item is in the public domain.",
    },
    default: Some(Severity::Warning),
    check: Check::Field(&[Kind::Rights], check),
};

/// The standard statements that the record's rights give.
pub(super) fn statements(scope: &Scope) -> Vec<Statement> {
    let links = scope.of_kinds(&[Kind::Rights, Kind::RightsUri]).take(20).map(|item| rights::read(item.clean()));
    links.filter_map(|reading| if let Reading::Known(statement) = reading { Some(statement) } else { None }).collect()
}

fn check(scope: &Scope) -> Vec<Report> {
    let statements = statements(scope);
    let Some(statement) = statements.first().filter(|first| first.stance != Stance::Unsure) else { return Vec::new() };
    let contradicts = |item: &&Item| {
        match rights::read(item.clean()) {
            // A licence may cover the scan of a free original, or waive a copyright.
            Reading::Known(other) => {
                statement.is_rights_statement()
                    && other.is_rights_statement()
                    && ![Stance::Unsure, statement.stance].contains(&other.stance)
            }
            _ => rights::stance_of(&item.clean().to_ascii_lowercase())
                .is_some_and(|stance| statements.iter().all(|statement| statement.stance != stance)),
        }
    };
    let message = || format!("This contradicts the statement “{}”. Correct one of the two.", statement.label);
    scope.items.iter().filter(contradicts).map(|item| item.report(message())).collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (
                ORBIS,
                "rights: http://rightsstatements.org/vocab/NoC-US/1.0/ ¶ rights: © 1990. All rights reserved.",
                "warning",
            ),
            (PA, "rights: http://rightsstatements.org/vocab/InC/1.0/ ¶ rights: This is not in the public domain.", "-"),
            (
                ORBIS,
                "rights: http://rightsstatements.org/vocab/InC/1.0/ ¶ rights: \
                    http://rightsstatements.org/vocab/NoC-US/1.0/",
                "warning",
            ),
            (
                ORBIS,
                "rights: http://rightsstatements.org/vocab/InC/1.0/ ¶ rights: \
                    https://creativecommons.org/publicdomain/zero/1.0/",
                "-",
            ),
        ],
    );
}
