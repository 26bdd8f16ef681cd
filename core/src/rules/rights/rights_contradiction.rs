use crate::rules::prelude::*;
use crate::vocab::license_words;
use crate::vocab::rights::{self, Reading, Stance, Statement};
use crate::vocab::rights_prose::{Condition, condition_in};

pub static RULE: Rule = Rule {
    name: "rights-contradiction",
    title: "The rights contradict each other",
    explanation: "A URI says that the item is in copyright while the text, or a second statement, says that it is \
        free, or the other way round. Or the text sets a condition that the statement or license does not have. \
        Visitors see both.",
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

/// Whether it lets anyone do what the condition forbids.
fn rules_out(statement: &Statement, condition: Condition) -> bool {
    let is_free = ["/NoC-US/", "/zero/", "/mark/"].iter().any(|id| statement.uri.contains(id));
    let is_license = statement.uri.contains("/licenses/");
    match condition {
        Condition::NotCommercial => is_free || (is_license && !statement.uri.contains("-nc")),
        Condition::Permission => is_free,
        Condition::AllRightsReserved => is_free || is_license,
    }
}

/// `by-nc`, where it is a license.
fn terms(statement: &Statement) -> Option<&str> {
    statement.uri.split_once("/licenses/")?.1.split('/').next()
}

fn clash(first: &Statement, other: &Statement) -> Option<Severity> {
    let are_opposed = ![Stance::Unsure, first.stance].contains(&other.stance) && first.stance != Stance::Unsure;
    let either_is = |path: &str| first.uri.contains(path) || other.uri.contains(path);
    match (terms(first), terms(other)) {
        (Some(one), Some(other)) => (one != other).then_some(Severity::Warning),
        // A license may cover the scan of a free original, and CC0 waives a copyright that exists.
        (None, None) if either_is("/zero/") => are_opposed.then_some(Severity::Note),
        (None, None) => are_opposed.then_some(Severity::Warning),
        _ => None,
    }
}

fn check(scope: &Scope) -> Vec<Report> {
    let statements = statements(scope);
    let Some(first) = statements.first() else { return Vec::new() };
    let contradicted = |item: &Item| {
        if let Reading::Known(other) = rights::read(item.clean()) {
            return Some((first, clash(first, &other)?));
        }
        let prose = item.clean().to_ascii_lowercase();
        let is_opposed = |stance: Stance| statements.iter().all(|statement| statement.stance != stance);
        if first.stance != Stance::Unsure && rights::stance_of(&prose).is_some_and(is_opposed) {
            return Some((first, Severity::Warning));
        }
        let named = license_words::named_in(item.clean())
            .and_then(|(licenses, is_outright)| licenses.into_iter().next().filter(|_| is_outright));
        let by_name = statements.iter().find(|statement| {
            terms(statement).zip(named.as_ref().and_then(terms)).is_some_and(|(given, named)| given != named)
        });
        let by_condition = || {
            let condition = condition_in(&prose)?;
            // Another statement may carry the condition, as a license on the scan of a free original does.
            let carries_it = |statement: &Statement| statement.uri.contains("-nc") || statement.uri.contains("-NC");
            statements
                .iter()
                .find(|statement| rules_out(statement, condition))
                .filter(|_| condition == Condition::AllRightsReserved || !statements.iter().any(carries_it))
        };
        by_name.or_else(by_condition).map(|statement| (statement, Severity::Warning))
    };
    let report = |item: &Item| {
        let (statement, severity) = contradicted(item)?;
        Some(item.report(format!("This contradicts “{}”. Correct one of the two.", statement.label)).at_most(severity))
    };
    scope.items.iter().take(20).filter_map(report).collect()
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
                "note",
            ),
            (
                PA,
                "rights: https://creativecommons.org/licenses/by/4.0/ ¶ rights: No commercial use is permitted.",
                "warning",
            ),
            (PA, "rights: https://creativecommons.org/licenses/by/4.0/ ¶ rights: CC BY-ND 4.0", "warning"),
            (PA, "rights: https://creativecommons.org/licenses/by-nc/4.0/ ¶ rights: For non-commercial use only.", "-"),
            (
                PA,
                "rights: http://rightsstatements.org/vocab/NoC-US/1.0/ ¶ rights: Written permission is required.",
                "warning",
            ),
            (PA, "rights: http://rightsstatements.org/vocab/NoC-US/1.0/ ¶ rights: No permission is required.", "-"),
            (PA, "rights: http://rightsstatements.org/vocab/NoC-NC/1.0/ ¶ rights: For non-commercial use only.", "-"),
        ],
    );
}
