use crate::knowledge::Topic;
use crate::rules::prelude::*;
use crate::syntax::name;

pub static RULE: Rule = Rule {
    name: "name-variant",
    title: "A name has another form in this collection",
    explanation: "A hub files each form of a name as another person. The collection has these words in another order, \
        or with life dates or other punctuation. Namesakes exist, so a person decides.",
    example: Example { profile: "orbis-2.1", bad: "creator: Reed, Ann", good: "creator: Reed, Ann, 1871-1950" },
    default: Some(Severity::Note),
    check: Check::Field(&[Kind::Name], |scope| scope.each(check)),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let name = name::without_role(item.text);
    let forms = (scope.ask)(Topic::Name, name).pop().filter(|_| item.value.uri.is_none())?;
    let said =
        format!("Other records have “{}”. If that is the same name, use one form.", forms.options.join("” or “"));
    Some(item.report(said).choices(forms.rewritings(item.text)))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    let forms =
        crate::knowledge::Answer { words: 0..9, options: vec!["Reed, Ann, 1871-1950".into()], ..Default::default() };
    cases_knowing(
        &RULE,
        Topic::Name,
        "Reed, Ann",
        forms,
        &[
            (ORBIS, "creator: Reed, Ann, editor", "note ?> Reed, Ann, 1871-1950, editor"),
            (ORBIS, "creator: Reed, Bo", "-"),
        ],
    );
}
