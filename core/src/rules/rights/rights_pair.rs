use crate::rules::prelude::*;
use crate::vocab::rights::{self, Reading, Statement};

pub static RULE: Rule = Rule {
    name: "rights-pair",
    title: "Rights need both a URI and a text",
    explanation: "The hub wants a pair: a RightsStatements.org URI that machines read, and a sentence for people \
        that adds to it. Choosing the statement is a decision about rights, so it is never made for you.",
    example: Example {
        profile: "orbis-2.1",
        bad: "rights: Copyright is held by the photographer's estate.",
        good: "rights: http://rightsstatements.org/vocab/InC/1.0/ ¶ rights: Copyright is held by the photographer's \
            estate.",
    },
    default: None,
    check: Check::Field(&[Kind::Rights], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let Some(first) = scope.items.first() else { return Vec::new() };
    let text = scope.items.iter().find(|item| rights::read(item.clean()) == Reading::Text);
    if let Some(report) = lacks_statement(scope, "Add a RightsStatements.org statement beside this.") {
        return vec![report];
    }
    if text.is_some() {
        return Vec::new();
    }
    let known = scope.items.iter().filter_map(|item| match rights::read(item.clean()) {
        Reading::Known(statement) => Some(statement),
        _ => None,
    });
    let sentence = known.min_by_key(Statement::is_rights_statement).map(|first| in_words(&first));
    let report = first.report("Add a sentence that explains the rights, beside the URI.").likely();
    vec![sentence.into_iter().fold(report, |report, sentence| report.or_add(vec![scope.field.value(sentence)]))]
}

/// A licence's sentence goes before a statement's, which would say to ask for what the licence grants.
fn in_words(statement: &Statement) -> String {
    statement.sentence.map_or_else(|| format!("This item is made available under {}.", statement.label), String::from)
}

/// Reports rights that name no RightsStatements.org statement, not even badly, and suggests some.
pub(super) fn lacks_statement(scope: &Scope, message: &str) -> Option<Report> {
    let names_one = |item: &Item| match rights::read(item.clean()) {
        Reading::Known(statement) => statement.is_rights_statement(),
        Reading::Nonexistent { rights_statements } => rights_statements,
        Reading::Text => rights::within(item.clean()).is_some_and(|(_, statement)| statement.is_rights_statement()),
        Reading::OtherUrl => false,
    };
    let first = scope.items.first().filter(|_| !scope.items.iter().any(names_one))?;
    let reading = rights::read(first.clean());
    let (suggested, is_likely) = match &reading {
        Reading::Known(licence) => {
            let id = if licence.stance == rights::Stance::Free { "NoC-US" } else { "InC" };
            // CC0 waives a copyright that may well exist.
            (rights::statement(id).into_iter().collect(), !licence.uri.contains("/zero/"))
        }
        _ if scope.items.len() == 1 => rights::likely_for(first.clean()),
        _ => rights::likely_for(&scope.items.iter().take(10).map(Item::clean).collect::<Vec<_>>().join("\n")),
    };
    let is_likely = is_likely && !super::rights_by_date::doubts_stock_claim(scope);
    let lacks_text = scope.applies(&RULE) && scope.items.iter().all(|item| rights::read(item.clean()) != Reading::Text);
    Some(suggested.into_iter().fold(first.report(message).likely_if(is_likely), |report, statement| {
        let sentence = lacks_text.then(|| match &reading {
            Reading::Known(licence) => in_words(licence),
            _ => in_words(&statement),
        });
        let texts = [statement.uri].into_iter().chain(sentence);
        report.or_add(texts.map(|text| Value::new(Term::Rights, text)).collect())
    }))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "rights: In Copyright", "error ?> +http://rightsstatements.org/vocab/InC/1.0/"),
            (
                ORBIS,
                "rights: http://rightsstatements.org/vocab/CNE/1.0/",
                "error ?> +We have not looked into this item's copyright.",
            ),
            (ORBIS, "rights: https://rightsstatements.org/page/InC/1.0/ ¶ rights: Held by the estate.", "-"),
            (ORBIS, "rights: CC BY-NC 4.0", "error ?> +http://rightsstatements.org/vocab/InC/1.0/"),
            (
                ORBIS,
                "rights: No known copyright restrictions",
                "error ?> +http://rightsstatements.org/vocab/NKC/1.0/ | +http://rightsstatements.org/vocab/NoC-US/1.0/",
            ),
            (
                ORBIS,
                "rights: http://rightsstatements.org/vocab/InC/1.0/ ¶ rights: http://creativecommons.org/licenses/by/3.0/us/",
                "error ?> +This item is made available under CC BY 3.0 US (Attribution).",
            ),
            (PA, "rights: In Copyright", "-"),
        ],
    );
}
