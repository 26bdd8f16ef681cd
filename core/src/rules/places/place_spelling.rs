use crate::rules::prelude::*;
use crate::vocab::places;

pub static RULE: Rule = Rule {
    name: "place-spelling",
    title: "A state or country is misspelled",
    explanation: "A hub finds a place on its map by the state or country after it. This one is a letter away from such \
        a name.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "spatial: Pittsburgh, Pennsylvannia",
        good: "spatial: Pittsburgh, Pennsylvania",
    },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Place], check),
};

/// Shorter names are a letter away from too many real towns.
const SHORTEST: usize = 6;
/// A name that stands alone may be a town's, so it must be longer.
const SHORTEST_ALONE: usize = 9;
/// Places in their own right, and countries in their own languages.
const REAL: &[&str] = &[
    "Columbia",
    "Brasil",
    "Mejico",
    "Luxemburg",
    "Rumania",
    "Roumania",
    "Moldavia",
    "Surinam",
    "Tunesia",
    "Argentine",
    "Louisiane",
    "Californie",
    "Floride",
    "Virginie",
    "Australie",
    "Colombie",
    "Bolivie",
    "Francia",
    "Italia",
    "Kanada",
    "Carolina",
    "Nevis",
    "Guiana",
    "Granada",
    "Malaya",
    "Georgie",
    "Pensilvania",
    "Islanda",
    "Island",
    "Holland",
];

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    let parts = || {
        text.split([',', '(', ')', '|']).flat_map(|part| part.split("--")).map(|part| part.trim().trim_end_matches('.'))
    };
    // In a subdivided place the larger ones come first, and otherwise last.
    let smallest = if text.contains("--") { parts().last() } else { parts().next() };
    let meant = |part: &str| {
        let shortest = if Some(part) == smallest { SHORTEST_ALONE } else { SHORTEST };
        if part.len() < shortest || !part.is_ascii() || places::is_region(part) || REAL.contains(&part) {
            return None;
        }
        let is_near = |region: &&&str| {
            // `Virginian` and `Colorados` are other words.
            region.len().abs_diff(part.len()) <= 1
                && region.as_bytes().first() == part.as_bytes().first()
                && part.strip_suffix(['n', 's']) != Some(region)
                && !region.eq_ignore_ascii_case(part)
                && text::is_one_edit_from(part, region)
        };
        places::REGIONS.iter().filter(is_near).min().copied()
    };
    let (slip, region) = parts().find_map(|part| Some((part, meant(part)?))).filter(|_| item.value.uri.is_none())?;
    // A town before its state is not that state misspelled.
    if Some(slip) == smallest && places::names_a_region(text) {
        return None;
    }
    let at = text.rfind(slip)?;
    let mended = [&text[..at], region, &text[at + slip.len()..]].concat();
    Some(
        item.report(format!("“{slip}” may be a typo for {region}."))
            .choices([mended])
            .likely_if(slip.len() >= SHORTEST_ALONE && Some(slip) != smallest),
    )
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "spatial: Pittsburgh, Pennsylvannia", "warning ?> Pittsburgh, Pennsylvania"),
            (ORBIS, "coverage: United States--Oregan--Bend", "warning ?> United States--Oregon--Bend"),
            (PA, "spatial: Massachusets", "warning ?> Massachusetts"),
            (
                PA,
                "spatial: Iran; Montara, California; Marysland (Minn.); Hudson, Columbia, New York; Rio (Brasil); México",
                "-",
            ),
        ],
    );
}
