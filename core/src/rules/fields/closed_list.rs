use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "closed-list",
    title: "A term is not in the field's closed list",
    explanation: "A supervisor has tied this field to a closed list. Choose a term from the list, or propose a new \
        one for the supervisor to accept.",
    example: Example { profile: "orbis-2.1", bad: "subject: Ferrys", good: "subject: Ferries" },
    default: Some(Severity::Error),
    check: Check::Value(&[], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let (terms, text) = (&scope.field.terms, item.clean());
    if !scope.field.closed || terms.iter().any(|term| term == text) {
        return None;
    }
    let report = item.report(format!("Choose a term from the list for {}.", scope.label()));
    let folded = text::fold(text);
    Some(match terms.iter().filter(|term| text::fold(term) == folded).collect::<Vec<_>>()[..] {
        [term] => report.safe(term),
        _ => {
            let near = text::near_misses(text, terms.iter().map(String::as_str));
            // Short words differ by a letter without being slips: Books, Boots.
            report.likely_if(near.len() == 1 && text.len() > 6).choices(near)
        }
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    let change = crate::profile::FieldChange { list: Some("topics".into()), closed: true, ..Default::default() };
    let tailoring = crate::profile::Tailoring { changes: [("subject".into(), change)].into(), ..Default::default() };
    cases_under(
        &RULE,
        |id| profile(id).tailored(&tailoring, &|_| vec!["Ferries".into()]),
        Default::default(),
        &[
            (ORBIS, "subject: Ferries", "-"),
            (ORBIS, "subject: ferries", "error => Ferries"),
            (ORBIS, "subject: Feries", "error ?> Ferries"),
            (ORBIS, "subject: Mills", "error"),
        ],
    );
}
