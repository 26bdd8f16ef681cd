use crate::rules::prelude::*;
use crate::syntax::name;

pub static RULE: Rule = Rule {
    name: "name-dates",
    title: "Life dates are impossible or out of form",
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

const LONGEST_LIFE: i32 = 115;
const LONGEST_CAREER: i32 = 50;

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    let (before, birth, death, after) = name::life_dates(text)?;
    let person = before.trim_end_matches([' ', ',', '(']);
    // A word such as `active` or `ca.` says that these are not plain life dates.
    let qualifiers = ["fl", "flourished", "active", "ca", "circa", "approximately", "est", "reigned", "class"];
    let is_qualifier =
        |word: &str| word.starts_with(char::is_lowercase) || text::is_one_of(word.trim_end_matches('.'), &qualifiers);
    let qualified = person.rsplit_once(',').is_none_or(|(_, last)| {
        let mut words = last.split_whitespace();
        words.clone().next().is_some_and(is_qualifier) || words.next_back().is_some_and(is_qualifier)
    });
    // After a title, as in `President (1933-1945)`, they are years in office.
    let follows_title = person
        .split(',')
        .skip(2)
        .any(|part| !text::is_one_of(part.trim().trim_end_matches('.'), &["jr", "sr", "ii", "iii", "iv"]));
    let has_comma = before.trim_end().ends_with(',');
    let span = death.parse::<i32>().ok()? - birth.parse::<i32>().ok()?;
    if !has_comma && (follows_title || (0..18).contains(&span)) {
        return None;
    }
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
    if span > LONGEST_LIFE {
        return Some(item.report(format!("Check these years: they make a life of {span} years.")));
    }
    let tidy = format!("{person}, {birth}-{death}{after}");
    // A studio and its town, with their years, look the same: `Hodgins, Moscow (1920-1950)`.
    let is_life = !before.ends_with('(') || span > LONGEST_CAREER || text::words(person).any(name::is_given);
    let report = || item.report("Write life dates after a comma, with a plain hyphen.").at_most(Severity::Note);
    (tidy != text && person.matches('(').count() == person.matches(')').count())
        .then(|| report().replace(is_life, tidy))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "creator: Reed, Ann, 1950-1871", "warning ?> Reed, Ann, 1871-1950"),
            (ORBIS, "creator: Reed, Ann, Mayor (1903-1931); Reed, Bo, Fl. 1880-1890; Reed, Cy (1903-1909)", "-"),
            (ORBIS, "creator: Reed, Ann, 1755-1976; Reed, Bo, 1855-1965", "warning"),
            (ORBIS, "creator: Reed, Tacoma (1901-1925)", "note ?> Reed, Tacoma, 1901-1925"),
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
