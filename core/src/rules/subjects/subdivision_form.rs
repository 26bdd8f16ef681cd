use super::subject_subdivision::FORMS;
use crate::rules::prelude::*;
use crate::syntax::heading;
use crate::vocab::places;

pub static RULE: Rule = Rule {
    name: "subdivision-form",
    title: "Subdivisions are not set off by two hyphens",
    explanation: "Hubs and catalogs divide a heading only at two hyphens. With one hyphen or a long dash, it is filed \
        apart from the same heading in other records.",
    example: Example {
        profile: "orbis-2.1",
        bad: "subject: United States - History - Civil War, 1861-1865",
        good: "subject: United States--History--Civil War, 1861-1865",
    },
    default: Some(Severity::Note),
    check: Check::Value(&[Kind::Subject, Kind::Place], check),
};

const SUBDIVISIONS: &[&str] = &[
    "History",
    "Biography",
    "Social life and customs",
    "Social conditions",
    "Economic conditions",
    "Economic aspects",
    "Description and travel",
    "Politics and government",
    "Management",
    "Buildings",
    "Students",
    "Faculty",
    "Employees",
    "Antiquities",
    "Research",
    "Statistics",
    "Study and teaching",
    "Design and construction",
    "Law and legislation",
];

fn is_subdivision(part: &str) -> bool {
    let part = part.trim_end_matches('.');
    SUBDIVISIONS.contains(&part) || FORMS.contains(&part) || places::is_region(part) || part.ends_with("th century")
}

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    if !text.contains(['-', '–', '—']) || text.contains("://") || item.value.uri.is_some() {
        return None;
    }
    let mut parts: Vec<&str> = heading::parts(text).map(|part| part.trim_start_matches('-').trim_start()).collect();
    // `Florida-Maps`, but not `Miami-Dade` or `Self-Portraits`.
    if let [whole] = parts[..]
        && let Some((main, last)) = whole.rsplit_once('-')
        && places::is_region(main)
        && (last == "History" || FORMS.contains(&last))
    {
        parts = vec![main, last];
    }
    let is_whole = parts.iter().all(|part| !part.is_empty());
    if is_whole && parts.len() == text.matches("--").count() + 1 && !text.contains("---") {
        return None;
    }
    parts.retain(|part| !part.is_empty());
    let is_heading = !is_whole || text.contains("--") || parts.iter().skip(1).any(|part| is_subdivision(part));
    // With nothing else to go by, two phrases with a dash between them are free text.
    if !is_heading && (parts.len() < 3 || text.contains('/')) {
        return None;
    }
    let message = if is_whole { "Put two hyphens between subdivisions." } else { "A subdivision is empty." };
    Some(
        item.report(message)
            .choices([parts.join("--")])
            .likely_if(is_whole && parts.iter().skip(1).all(|part| is_subdivision(part))),
    )
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (
                PA,
                "subject: United States - History - Civil War, 1861-1865",
                "note ?> United States--History--Civil War, 1861-1865",
            ),
            (ORBIS, "subject: Water supply – Florida", "note ?> Water supply--Florida"),
            (ORBIS, "subject: Droughts -- Florida - Management", "note ?> Droughts--Florida--Management"),
            (ORBIS, "subject: Florida-Maps", "note ?> Florida--Maps"),
            (ORBIS, "subject: Mills--", "note ?> Mills"),
            (
                ORBIS,
                "subject: Salmon canning - Astoria waterfront; Miami-Dade County; Self-Portraits; Mills -- Utah; World War, 1939 - 1945",
                "-",
            ),
        ],
    );
}
