use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "date-as-place",
    title: "A date stands in a place field",
    explanation: "The hub puts this field on a map and in its list of places. A period that the item is about \
        belongs in temporal coverage.",
    example: Example { profile: "orbis-2.1", bad: "coverage: 1930-1939", good: "temporal: 1930/1939" },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Place], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    if !text::any_byte(text.as_bytes(), |byte| byte.is_ascii_digit()) {
        return None;
    }
    let has_year = text::words(text)
        .any(|word| word.len() >= 4 && word.bytes().take(4).all(|byte| byte.is_ascii_digit()))
        || text.contains("century");
    let is_date = has_year && crate::dates::year(text).is_some_and(|year| (1000..=2100).contains(&year));
    (is_date && crate::syntax::coordinates::angle(text).is_none()).then(|| {
        item.report(format!("This is a date, but {} is for places.", scope.label()))
            .or_move(Value::new(Term::Temporal, text))
            .likely()
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "coverage: 1930s", "warning ?> ∅ +1930s"),
            (PA, "spatial: 19th century", "warning ?> ∅ +19th century"),
            (ORBIS, "coverage: 1025 South Fairhill Street; 12021; 43.6188", "-"),
        ],
    );
}
