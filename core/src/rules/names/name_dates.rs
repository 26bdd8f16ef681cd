use crate::rules::prelude::*;
use crate::syntax::name;

pub static RULE: Rule = Rule {
    name: "name-dates",
    title: "Life dates are out of order or out of form",
    explanation: "Life dates follow the name after a comma, with a plain hyphen between them. Any other form files \
        the person twice.",
    example: Example {
        profile: "orbis-2.1",
        bad: "creator: Aggens, Steffen (1834 - 1888)",
        good: "creator: Aggens, Steffen, 1834-1888",
    },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Name], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    let (before, birth, death, after) = name::life_dates(text)?;
    let person = before.trim_end_matches([' ', ',', '(']);
    // A word such as `active` or `ca.` says that these are not plain life dates.
    let qualified = person.rsplit_once(',').is_none_or(|(_, last)| last.trim().starts_with(char::is_lowercase));
    if qualified || name::is_corporate(person) {
        return None;
    }
    let after = if before.ends_with('(') { after.strip_prefix(')')? } else { after };
    if birth > death {
        return Some(
            item.report("The year of death comes before the year of birth.")
                .choices([format!("{person}, {death}-{birth}{after}")]),
        );
    }
    let tidy = format!("{person}, {birth}-{death}{after}");
    (tidy != text && person.matches('(').count() == person.matches(')').count())
        .then(|| item.report("Write life dates after a comma, with a plain hyphen.").at_most(Severity::Note).safe(tidy))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "creator: Reed, Ann, 1950-1871", "warning ?> Reed, Ann, 1871-1950"),
            (ORBIS, "creator: Reed, Ann 1871–1950", "note => Reed, Ann, 1871-1950"),
            (
                ORBIS,
                "creator: Reed, Ann, active 1871-1890; Reed, Bo, ca. 1871-1950; Davies, A., 1936-; Oregon. Governor \
                    (1903-1909)",
                "-",
            ),
        ],
    );
}
