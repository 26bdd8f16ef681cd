use crate::dates;
use crate::rules::prelude::*;
use crate::syntax::name;
use crate::vocab::rights::{self, Reading, Stance, Statement};
use crate::vocab::rights_advice::{Author, Notice, Origin, advise};

pub static RULE: Rule = Rule {
    name: "rights-by-date",
    title: "The rights statement may not suit the date",
    explanation: "In the United States, what was published 96 years ago or more is in the public domain, and little \
        that was made since 1978 is. A record seldom says whether its item was published, or who gave up the \
        copyright, so the date only prompts a review.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "created: 1850 ¶ rights: http://rightsstatements.org/vocab/InC/1.0/",
        good: "created: 1850 ¶ rights: http://rightsstatements.org/vocab/NoC-US/1.0/",
    },
    default: Some(Severity::Note),
    check: Check::Field(&[Kind::Rights, Kind::RightsUri], check),
};

/// From this year, a copyright needed no renewal, and survived a missing notice.
const FIRST_SAFE_YEAR: i64 = 1978;
const UNPUBLISHED: &[&str] = &["letter", "letters", "correspondence", "diary", "diaries", "manuscript", "manuscripts"];
const FEDERAL: &[&str] = &[
    "United States",
    "U.S.",
    "U. S.",
    "ederal",
    "overnment",
    "National ",
    "NASA",
    "Administration",
    "Authority",
    "Bureau",
];

fn check(scope: &Scope) -> Vec<Report> {
    let statement = |item: &Item| match rights::read(item.clean()) {
        Reading::Known(statement) => Some(statement),
        _ => rights::within(item.clean()).map(|(_, statement)| statement).or_else(|| rights::named(item.clean())),
    };
    let report = || {
        let this_year = scope.profile.this_year?;
        let date = dates::interpret(scope.main_date()?.clean())?;
        let all: Vec<&Item> = scope.of_kinds(&[Kind::Rights, Kind::RightsUri]).take(20).collect();
        // A license is the rights holder's own act, and says nothing of the term.
        let is_judged = |found: &Statement| found.is_rights_statement() || found.uri.contains("/mark/");
        let stated = all.iter().find_map(|item| Some((*item, statement(item).filter(is_judged)?.stance)));
        let claimed = || all.iter().find_map(|item| Some((*item, claim_in(item.clean())?)));
        let (item, stance) = stated.or_else(claimed)?;
        if scope.items.first()?.field != item.field {
            return None;
        }
        match stance {
            Stance::InCopyright => too_old(scope, date.last_day()?.year, this_year),
            Stance::Free => too_recent(scope, date.first_day()?.year),
            Stance::Unsure => None,
        }
        .map(|message| item.report(message))
    };
    Vec::from_iter(report())
}

/// Words that claim a copyright outright, as the statement In Copyright does.
fn claim_in(prose: &str) -> Option<Stance> {
    text::contains_any(prose, &["All rights reserved", "All Rights Reserved"]).then_some(Stance::InCopyright)
}

/// Whether a stock claim of copyright, which libraries put on everything, stands on an item that is old enough to be free.
pub(super) fn doubts_stock_claim(scope: &Scope) -> bool {
    let reason =
        || too_old(scope, dates::interpret(scope.main_date()?.clean())?.last_day()?.year, scope.profile.this_year?);
    scope.items.iter().take(20).any(|item| claim_in(item.clean()).is_some()) && reason().is_some()
}

fn too_old(scope: &Scope, year: i64, this_year: i64) -> Option<String> {
    let described =
        || scope.of_kinds(&[Kind::Title, Kind::Type, Kind::Genre]).take(20).flat_map(|item| text::words(item.text));
    let death = scope
        .of_term(Term::Creator)
        .take(20)
        .filter_map(|creator| name::life_dates(creator.clean())?.2.parse().ok())
        .max();
    let (origin, condition) = match () {
        () if scope.has_type("Sound") => (Origin::SoundRecording, ", if it was published"),
        () if described().any(|word| text::is_one_of(word, UNPUBLISHED)) => {
            (Origin::Unpublished(death.map_or(Author::DeathUnknown, Author::Died)), "")
        }
        () => (Origin::Published(Notice::Renewed), ", if it was published"),
    };
    let advice = advise(origin, year.try_into().ok(), this_year.try_into().ok()?)?;
    (advice.statement.stance == Stance::Free)
        .then(|| format!("An item of {year} is probably in the public domain{condition}. {}", advice.reason))
}

fn too_recent(scope: &Scope, year: i64) -> Option<String> {
    let makers = scope.of_kinds(&[Kind::Name, Kind::Publisher]).take(50).map(|item| item.text);
    // "In the public domain in the United States" does not say who made it.
    let reasons = scope
        .of_kinds(&[Kind::Rights])
        .take(20)
        .map(|item| item.text.replace("in the United States", "").replace("- United States", ""));
    let is_federal = makers.map(String::from).chain(reasons).any(|text| text::contains_any(&text, FEDERAL));
    (year >= FIRST_SAFE_YEAR && !is_federal).then(|| {
        format!("An item of {year} is in copyright, unless it is a government's work or its owner has given it up.")
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    const IN_COPYRIGHT: &str = "rights: http://rightsstatements.org/vocab/InC/1.0/";
    const FREE: &str = "rights: http://rightsstatements.org/vocab/NoC-US/1.0/";
    for (values, rights, expected) in [
        ("date: 1931", IN_COPYRIGHT, "note"),
        ("date: 1772", "rights: All rights reserved.", "note"),
        ("date: 1932", IN_COPYRIGHT, "-"),
        ("date: 1920/1940", IN_COPYRIGHT, "-"),
        ("date: 1930 ¶ type: Sound", IN_COPYRIGHT, "-"),
        ("date: 1912 ¶ title: Letter to Bo", IN_COPYRIGHT, "-"),
        ("date: 1912 ¶ title: Letter to Bo ¶ creator: Reed, Ann, 1871-1950", IN_COPYRIGHT, "note"),
        ("date: 1987", FREE, "note"),
        ("date: 1987 ¶ rights: In the public domain in the United States.", FREE, "note"),
        ("date: 1987 ¶ creator: United States. Forest Service", FREE, "-"),
        ("date: 1960", FREE, "-"),
        ("date: 1987", "rights: https://creativecommons.org/publicdomain/zero/1.0/", "-"),
    ] {
        let values = format!("{values} ¶ {rights}");
        let in_2027 = |id: &str| profile(id).in_year(2027);
        cases_under(&RULE, in_2027, Default::default(), &[(PA, &values, expected), (CDM, &values, expected)]);
    }
}
