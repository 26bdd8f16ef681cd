use crate::rules::prelude::*;
use crate::vocab::license_words;
use crate::vocab::rights::{self, Reading};

pub static RULE: Rule = Rule {
    name: "rights-uri",
    title: "A rights URI is not the canonical one",
    explanation: "Hubs match rights URIs letter for letter. The address in the browser's bar, with /page/, https or \
        a language, is not the statement's URI; nor is a Creative Commons deed link. The statement must \
        also exist.",
    example: Example {
        profile: "orbis-2.1",
        bad: "rights: https://rightsstatements.org/page/InC/1.0/?language=en",
        good: "rights: http://rightsstatements.org/vocab/InC/1.0/",
    },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Rights, Kind::RightsUri], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let (text, must_be_uri) = (item.clean(), scope.field.kind() == Kind::RightsUri);
    if text.starts_with("http")
        && text.contains(' ')
        && let Reading::Known(statement) = rights::read(&text.replace(' ', ""))
        && rights::within(text).is_none()
    {
        let report = item.report(format!("A space has broken the URI of “{}”.", statement.label));
        return Some(report.at_most(Severity::Warning).choices([statement.uri]).likely());
    }
    match rights::read(text) {
        Reading::Known(statement) if statement.uri == text => None,
        Reading::Known(statement) => {
            let report = item.report(format!("Use the exact URI of “{}”.", statement.label));
            // A query can carry the date on which a restriction ends.
            let query = text.split_once(['?', '#']).map_or("", |(_, query)| query);
            let loses_nothing = query
                .split('&')
                .all(|part| part.is_empty() || part.starts_with("language=") || part.starts_with("ref="));
            Some(
                report
                    .at_most_if(!statement.is_rights_statement(), Severity::Warning)
                    .replace(loses_nothing, statement.uri),
            )
        }
        Reading::Nonexistent { rights_statements } => {
            let site = if rights_statements {
                "RightsStatements.org has no such statement"
            } else {
                "Creative Commons has no such license"
            };
            let mut near: Vec<String> = rights::statements().map(|statement| statement.uri).collect();
            near.retain(|uri| text.len() < 80 && strsim::osa_distance(uri, text) <= 1);
            Some(item.report(format!("{site}. Choose one from the list.")).choices(near))
        }
        Reading::OtherUrl if must_be_uri => {
            let report = item.report(
                "A rights URI must come from RightsStatements.org or Creative Commons. Put any \
                other link in a sentence.",
            );
            Some(report.or_move(Value::new(Term::Rights, format!("For copyright and terms of use, see {text}"))))
        }
        Reading::Text if must_be_uri && rights::within(text).is_none() => {
            let report =
                item.report("Choose a statement from the list. Words of your own go in the text field for rights.");
            let named = rights::named(text).map(|statement| (vec![statement], true));
            let (statements, is_outright) = named.or_else(|| license_words::named_in(text)).unwrap_or_default();
            Some(report.choices(statements.into_iter().map(|statement| statement.uri)).likely_if(is_outright))
        }
        _ => None,
    }
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (
                ORBIS,
                "rights: https://rightsstatements.org/vocab/inc-edu/1.0.",
                "error => http://rightsstatements.org/vocab/InC-EDU/1.0/",
            ),
            (
                PA,
                "rights: http://rightsstatements.org/vocab/NoC-NC/1.0/?date=2028-01-01",
                "error ?> http://rightsstatements.org/vocab/NoC-NC/1.0/",
            ),
            (
                PA,
                "rights: https://creativecommons.org/p ublicdomain/mark/1.0/",
                "error ?> https://creativecommons.org/publicdomain/mark/1.0/",
            ),
            (ORBIS, "rights: http://rightsstatements.org/vocab/XYZ/1.0/", "error"),
            (
                ORBIS,
                "rights: http://rightsstatements.org/vocab/InC/2.0/",
                "error ?> http://rightsstatements.org/vocab/InC/1.0/",
            ),
            (
                PA,
                "rights: https://creativecommons.org/licenses/by-nc/4.0/deed.en",
                "error => https://creativecommons.org/licenses/by-nc/4.0/",
            ),
            (PA, "rights: http://creativecommons.org/licenses/by/3.0/us/", "-"),
            (
                PA,
                "rights: https://example.org/terms",
                "error ?> ∅ +For copyright and terms of use, see https://example.org/terms",
            ),
        ],
    );
}
