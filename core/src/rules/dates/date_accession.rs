use crate::profile::Repeatable;
use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "date-accession",
    title: "A date is the moment of upload",
    explanation: "DSpace and other repositories stamp each record with the second at which it came in. A hub takes \
        that for the item's date. Beside another date it is a warning; alone, it may be a digital photograph's own.",
    example: Example {
        profile: "orbis-2.1", bad: "date: 2009-11-20T19:24:18Z ¶ date: 1996-08", good: "date: 1996-08"
    },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Date], check),
};

/// To the second, in UTC, and not the round hour that Digital Commons gives a day.
pub(crate) fn is_stamp(text: &str) -> bool {
    text.len() == 20
        && text.as_bytes()[10] == b'T'
        && text.ends_with('Z')
        && !text.ends_with(":00:00Z")
        && text >= "1995"
}

pub(crate) fn kept_at_home(item: &Item) -> Value {
    Value::new(Key::Local("Date added".into()), item.text)
}

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    if !is_stamp(item.text) || !item.value.key.term().is_some_and(Term::can_stand_for_parent) {
        return None;
    }
    let has_other =
        scope.items.iter().any(|other| !is_stamp(other.text) && crate::dates::year(other.clean()).is_some());
    // There the repeated field is the finding.
    if has_other && matches!(scope.field.repeatable, Repeatable::No | Repeatable::NotPreferred) {
        return None;
    }
    Some(if has_other {
        item.report("This looks like the moment of upload, not the item's date.").or_move(kept_at_home(item)).likely()
    } else {
        item.report("Check that this is the item's date, and not the moment of upload.").at_most(Severity::Note)
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "date: 2009-11-20T19:24:18Z ¶ date: 1996", "warning ?> ∅ +2009-11-20T19:24:18Z"),
            (ORBIS, "date: 1996 ¶ date: 2009-11-20T19:24:18Z", "-"),
            (PA, "date: 2009-11-20T19:24:18Z", "note"),
            (PA, "date: 2009-01-01T08:00:00Z ¶ date: 1996 ¶ modified: 2009-11-20T19:24:18Z", "-"),
        ],
    );
}
