use crate::profile::Obligation;
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "empty-record",
    title: "The record has nothing in it",
    explanation: "Even where no field is required, a record needs something for a hub to show. Fields that are \
        not harvested do not count.",
    example: Example { profile: "contentdm-3.1", bad: "local:Box: 3", good: "title: Net loft ¶ local:Box: 3" },
    default: Some(Severity::Error),
    check: Check::Field(&[Kind::Title], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let is_the_hubs = |index: usize| scope.profile.fields[index].obligation == Obligation::HubSupplied;
    let leaves = |item: &Item| crate::publication::leaves(item, scope.profile) && !item.field.is_some_and(is_the_hubs);
    if scope.field.term != Some(Term::Title) || scope.all.iter().any(leaves) {
        return Vec::new();
    }
    // Then the empty field is the finding.
    let requires_any = scope.circumstances.is_page
        || scope.profile.fields.iter().any(|field| field.obligation == Obligation::Required);
    Vec::from_iter((!requires_any).then(|| Report::new("Fill in at least a title: the hub would get nothing.")))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(&RULE, &[(CDM, "", "error"), (CDM, "local:Box: 3", "error"), (CDM, "date: 1912", "-"), (ORBIS, "", "-")]);
}
