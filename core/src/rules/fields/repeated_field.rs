use crate::profile::Repeatable;
use crate::rules::dates::date_accession::{is_stamp, kept_at_home};
use crate::rules::dates::date_scanned::{Beside, scanned};
use crate::rules::prelude::*;
use crate::rules::titles::title_shared::is_shared;
use crate::syntax::placeholder::is_placeholder;
use crate::syntax::url;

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
    check: Check::Several(check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let ([first, later @ ..], repeatable) = (scope.items, scope.field.repeatable) else { return Vec::new() };
    let label = scope.label();
    let (severity, message) = match repeatable {
        Repeatable::Yes => return Vec::new(),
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
    let own = || scope.items.iter().filter(|item| !item.refines);
    let best = own().map(|item| merit(scope, item)).max().unwrap_or_default();
    let kept = own().find(|item| merit(scope, item) == best).unwrap_or(first);
    // An exact copy is a duplicate, which has its own rule.
    let mut seen = foldhash::HashSet::from_iter([kept.text]);
    let extra = own().filter(|item| seen.insert(item.text));
    let report = |item: &Item| {
        // A hub that has fields for its links takes any number of other identifiers.
        let is_spare = scope.field.kind() == Kind::Identifier
            && scope.profile.fields.iter().any(|field| field.kind() == Kind::Url)
            && !url::looks_like_url(item.text);
        let report = item
            .report(&message)
            .at_most(severity)
            .at_most_if(is_spare, Severity::Warning)
            .likely_if(merit(scope, item) < best);
        match scope.field.term {
            Some(Term::Title) => report.or_move(Value::new(Term::Alternative, item.text)).or_remove(),
            Some(Term::Identifier) => {
                report.or_move(Value::new(Key::Local("Other identifier".into()), item.text)).or_remove()
            }
            _ if is_stamp(item.text) || scanned(scope, item).is_some() => {
                report.or_move(kept_at_home(item)).or_remove()
            }
            _ if severity == Severity::Note => report,
            _ => report.or_remove(),
        }
    };
    extra.take(if severity == Severity::Note { 1 } else { usize::MAX }).map(report).collect()
}

/// The evidence that this value is the one to keep. Among equals there is none, and the first stays.
fn merit(scope: &Scope, item: &Item) -> u8 {
    let text = item.clean();
    match scope.field.kind() {
        _ if is_placeholder(text) => 0,
        Kind::Identifier | Kind::Url if url::is_url(text) => 3 - u8::from(url::is_file(text)),
        Kind::Date => match scanned(scope, item) {
            Some(Beside::Placeholder) => 0,
            Some(Beside::OlderDate) => 1,
            None => 2 - u8::from(is_stamp(text)),
        },
        Kind::Title => 2 - u8::from(is_shared(scope, item)),
        _ => 1,
    }
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "title: One ¶ title: Two", "error ?> ∅ +Two | ∅"),
            (PA, "identifier: MS 12 ¶ identifier: ms12_001.tif", "warning ?> ∅ +ms12_001.tif | ∅"),
            (CDM, "date: 1912 ¶ date: 1913", "warning ?> ∅"),
            (CDM, "creator: Reed, Ann; Reed, Bo; Reed, Cy", "note"),
            (ORBIS, "date: 1912 ¶ date: scanned in spring", "note"),
            (ORBIS, "title: One ¶ title: Two", "-"),
            (MWDL, "date: 1912 ¶ modified: 2010", "-"),
        ],
    );
    likely(
        &RULE,
        &[
            (ORBIS_2015, "identifier: p42 ¶ identifier: https://example.org/1", "∅ +p42"),
            (MWDL, "date: 2009-11-20T19:24:18Z ¶ date: 1996", "∅ +2009-11-20T19:24:18Z"),
            (MWDL, "date: 2009-11-20 ¶ date: 1914", "∅ +2009-11-20"),
            (MWDL, "date: 2009-11-20 ¶ date: unknown", "-"),
            (MWDL, "date: 1912 ¶ date: 1913", "-"),
            (PA, "title: One ¶ title: Two", "-"),
        ],
    );
    let neighbours = crate::Neighbours { shared_titles: ["Harbor".into()].into(), ..Default::default() };
    cases_among(&RULE, &neighbours, &[(PA, "title: Harbor ¶ title: Net loft", "error ?> ∅ +Harbor | ∅")]);
}
