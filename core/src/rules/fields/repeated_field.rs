use crate::profile::Repeatable;
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "repeated-field",
    title: "A field has more values than the hub takes",
    explanation: "Some fields hold one value only. Where the hub takes the first and ignores the rest, later values \
        get a note. Refinements such as Date Issued do not count against their parent.",
    example: Example {
        profile: "mwdl-1.1",
        bad: "title: Ferry landing ¶ title: The ferry",
        good: "title: Ferry landing ¶ alternative: The ferry",
    },
    default: Some(Severity::Error),
    check: Check::Field(&[], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let ([first, later @ ..], repeatable) = (scope.items, scope.field.repeatable) else { return Vec::new() };
    let label = scope.label();
    let (severity, message) = match repeatable {
        Repeatable::Yes => return Vec::new(),
        _ if later.is_empty() => return Vec::new(),
        Repeatable::FirstOnly => {
            let report =
                |item: &Item| item.report(format!("The hub takes only the first {label}, and ignores this one."));
            return later
                .iter()
                .filter(|item| item.text != first.text)
                .map(|item| report(item).at_most(Severity::Note))
                .collect();
        }
        Repeatable::No => (Severity::Error, format!("Give only one {label}.")),
        Repeatable::NotPreferred => (Severity::Warning, format!("Give only one {label} if you can.")),
        Repeatable::Tolerated => (Severity::Note, format!("One {label} is preferred.")),
    };
    // An exact copy is a duplicate, which has its own rule.
    let mut seen = std::collections::HashSet::from([first.text]);
    let extra = later.iter().filter(|item| !item.refines && seen.insert(item.text));
    let report = |item: &Item| {
        let report = item.report(&message).at_most(severity);
        match scope.field.term {
            Some(Term::Title) => report.or_move(Value::new(Term::Alternative, item.text)).or_remove(),
            Some(Term::Identifier) => {
                report.or_move(Value::new(Key::Local("Other identifier".into()), item.text)).or_remove()
            }
            _ if severity == Severity::Note => report,
            _ => report.or_remove(),
        }
    };
    extra.take(if severity == Severity::Note { 1 } else { usize::MAX }).map(report).collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "title: One ¶ title: Two", "error ?> ∅ +Two | ∅"),
            (CDM, "date: 1912 ¶ date: 1913", "warning ?> ∅"),
            (CDM, "creator: Reed, Ann; Reed, Bo; Reed, Cy", "note"),
            (ORBIS, "date: 1912 ¶ date: scanned in spring", "note"),
            (ORBIS, "title: One ¶ title: Two", "-"),
            (MWDL, "date: 1912 ¶ modified: 2010", "-"),
        ],
    );
}
