use crate::dates;
use crate::rules::prelude::*;
use crate::syntax::{name, url};
use crate::vocab::{media, places};

pub static RULE: Rule = Rule {
    name: "wrong-field",
    title: "A value belongs in another field",
    explanation: "Measurements as a place, a year as a name, or a transcript as a relation end up in the wrong list at \
        the hub. This often follows a slipped column in a sheet, so look at the records beside it too.",
    example: Example { profile: "pa-digital-1.2", bad: "spatial: 43 x 56 cm", good: "extent: 43 x 56 cm" },
    default: Some(Severity::Warning),
    check: Check::Value(
        &[Kind::Name, Kind::Publisher, Kind::Place, Kind::Subject, Kind::Period, Kind::Relation, Kind::Description],
        check,
    ),
};

const UNITS: &[&str] =
    &["cm", "mm", "in", "inch", "inches", "ft", "feet", "px", "pixels", "p", "pp", "pages", "kb", "mb"];
/// No title of a related item is this long.
const LONGEST_RELATION: usize = 1000;

/// `43 x 56 cm`, `8x10 in.`, `12 pages`. A bare `4x4` is a vehicle, and `35 mm` a film.
fn is_measurement(text: &str, kind: Kind) -> bool {
    if !text.starts_with(|c: char| c.is_ascii_digit()) || text.len() > 40 {
        return false;
    }
    let parts: Vec<&str> =
        text.split(|c: char| !c.is_alphabetic() && c != '×').filter(|part| !part.is_empty()).collect();
    let count = |words: &[&str]| parts.iter().filter(|part| text::is_one_of(part, words)).count();
    let (units, times) = (count(UNITS), count(&["x", "×", "by"]));
    units + times == parts.len() && if kind == Kind::Subject { units > 0 && times > 0 } else { !parts.is_empty() }
}

fn is_date(text: &str) -> bool {
    text::words(text).any(|word| word.len() == 4 && text::is_digits(word))
        && dates::year(text).is_some_and(|year| (1000..=2100).contains(&year))
}

/// `Ann Reed Photograph Collection`, but not `Refuse collection` or `Postcards--Private collection`.
fn is_collection_title(text: &str) -> bool {
    text.ends_with("ollection")
        && !text.contains("--")
        && text.split(' ').filter(|word| word.starts_with(char::is_uppercase)).count() >= 4
}

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let (text, kind) = (item.clean(), scope.field.kind());
    let misplaced =
        |what: &str| item.report(format!("This looks like {what}, which does not belong in {}.", scope.label()));
    let move_to = |term: Term| Value::new(term, text);
    match kind {
        Kind::Relation => {
            let is_prose = text.len() > LONGEST_RELATION && !text.contains("http");
            is_prose.then(|| misplaced("a transcript or a description").or_move(move_to(Term::Description)))
        }
        Kind::Description => {
            let is_rights = text.len() < 300
                && ["©", "Copyright ©", "All rights reserved", "In Copyright"]
                    .iter()
                    .any(|start| text.starts_with(start));
            is_rights.then(|| misplaced("a rights statement").at_most(Severity::Note).or_move(move_to(Term::Rights)))
        }
        _ if is_measurement(text, kind) => Some(misplaced("a measurement").or_move(move_to(Term::Extent)).likely()),
        _ if text.contains('/') && media::is_known(text) => {
            Some(misplaced("a file format").or_move(move_to(Term::Format)))
        }
        Kind::Place if text.starts_with("ark:/") => Some(misplaced("an identifier").or_remove()),
        Kind::Subject if is_collection_title(text) => Some(misplaced("a collection's title").at_most(Severity::Note)),
        Kind::Name | Kind::Publisher if !url::is_url(text) && url::urls_within(text).next().is_some() => {
            Some(item.report("Give the name alone, without a link.").at_most(Severity::Note))
        }
        Kind::Publisher if has_imprint(text) => {
            Some(item.report("Give the publisher's name alone, without the place or year.").at_most(Severity::Note))
        }
        Kind::Name | Kind::Publisher => as_name(scope, name::without_role(text))
            .map(|(what, severity)| misplaced(what).at_most(severity).or_remove()),
        _ => None,
    }
}

/// What a supposed name looks like, and how sure that is.
fn as_name(scope: &Scope, text: &str) -> Option<(&'static str, Severity)> {
    let is_same = |other: &Item| other.clean().trim_end_matches('.') == text.trim_end_matches('.');
    let is_creator = scope.field.kind() == Kind::Name;
    Some(match () {
        () if text.len() < 30 && is_date(text) => ("a date", Severity::Warning),
        () if text::is_digits(text) => ("a number", Severity::Warning),
        () if is_creator && url::is_url(text) && url::is_file(text) => ("a file's link", Severity::Warning),
        // A government does go by its place's name.
        () if scope.of_kinds(&[Kind::Place]).take(20).any(is_same) && !name::is_corporate(text) => {
            ("the record's place", Severity::Note)
        }
        () if is_creator && [" Collection", " Photographs", " Papers"].iter().any(|end| text.ends_with(end)) => {
            ("a collection's title", Severity::Note)
        }
        () => return None,
    })
}

/// `Tallahassee, Fla. : The District, 1972.`
fn has_imprint(text: &str) -> bool {
    let ends_in_year = text.trim_end_matches(['.', ']']).rsplit_once(", ").is_some_and(|(_, last)| is_date(last));
    let begins_with_place =
        text.split_once(':').is_some_and(|(place, _)| place.contains(',') && places::names_a_region(place));
    ends_in_year || begins_with_place
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "spatial: 43 x 56 cm", "warning ?> ∅ +43 x 56 cm"),
            (PA, "subject: 8x10 in.; 4x4; 35 mm", "warning ?> ∅ +8x10 in."),
            (PA, "creator: 1923", "warning ?> ∅"),
            (ORBIS, "contributor: 1989-06 (Contributor)", "warning ?> ∅"),
            (ORBIS, "subject: image/jpeg", "warning ?> ∅ +image/jpeg"),
            (PA, "spatial: Erie (Pa.) ¶ creator: Erie (Pa.)", "note ?> ∅"),
            (PA, "publisher: Tallahassee, Fla. : The District, 1972.", "note"),
            (
                PA,
                "subject: Ann Reed Photograph Collection; Refuse collection ¶ publisher: Elm Press, http://example.org",
                "note & note",
            ),
            (PA, "description: © 1990 The estate", "note ?> ∅ +© 1990 The estate"),
            (PA, "creator: 3M; Class of 1923; Reed, Ann, 1871-1950 ¶ spatial: 10 Mile Creek; 12021", "-"),
        ],
    );
}
