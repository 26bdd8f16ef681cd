use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "collection-only",
    title: "A term for collections is used on an item",
    explanation: "The three accrual terms describe how a collection grows, so they belong on a record whose type is \
        Collection.",
    example: Example {
        profile: "contentdm-3.1",
        bad: "type: Text ¶ accrualMethod: Donation",
        good: "type: Collection ¶ accrualMethod: Donation",
    },
    default: None,
    check: Check::Value(&[Kind::Text], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let is_accrual = matches!(scope.field.term?, Term::AccrualMethod | Term::AccrualPeriodicity | Term::AccrualPolicy);
    let is_item = is_accrual && scope.of_term(Term::Type).next().is_some() && !scope.has_type("Collection");
    is_item.then(|| item.report(format!("{} is only for records of type Collection.", scope.label())))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[(CDM, "type: Image ¶ accrualPolicy: Closed", "warning"), (CDM, "type: Image ¶ audience: Students", "-")],
    );
}
