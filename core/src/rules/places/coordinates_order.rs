use crate::rules::prelude::*;
use crate::syntax::coordinates::{angle, is_longitude_first};

pub static RULE: Rule = Rule {
    name: "coordinates-order",
    title: "A longitude comes before its latitude",
    explanation: "Where latitude and longitude are separate values, the hub joins them in the order given, so the \
        latitude must come first.",
    example: Example {
        profile: "orbis-2.1",
        bad: "coverage: -116.215019 ¶ coverage: 43.618881",
        good: "coverage: 43.618881 ¶ coverage: -116.215019",
    },
    default: Some(Severity::Warning),
    check: Check::Field(&[Kind::Place], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let mut alone = scope.items.iter().filter_map(|item| Some((item, angle(item.clean())?)));
    let pairs = std::iter::from_fn(|| alone.next().zip(alone.next()));
    let swapped = pairs.filter(|((_, first), (_, second))| is_longitude_first(first, second));
    swapped.map(|((item, _), _)| item.report("This is a longitude. Put the latitude before it.")).collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(&RULE, &[(ORBIS, "coverage: -116.2; 43.6", "warning"), (ORBIS, "coverage: 43.6; -116.2; 44.1; -117.0", "-")]);
}
