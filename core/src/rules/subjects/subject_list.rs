use crate::rules::prelude::*;
use crate::vocab::places;

pub static RULE: Rule = Rule {
    name: "subject-list",
    title: "Several subjects are in one value",
    explanation: "Hubs divide subjects only at semicolons. A list with commas becomes one long subject that no other \
        record shares.",
    example: Example {
        profile: "orbis-2.1",
        bad: "subject: ferries, wagons, docks, low tide",
        good: "subject: ferries; wagons; docks; low tide",
    },
    default: Some(Severity::Note),
    check: Check::Value(&[Kind::Subject], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    // Headings have commas too: `Cooking, Italian`, `Science, Technology, and Society`, and names with their dates.
    if memchr::memchr_iter(b',', text.as_bytes()).count() < 3 || text.contains("--") || text.contains(['(', '&']) {
        return None;
    }
    let parts: Vec<&str> = text.split(',').map(str::trim).filter(|part| !part.is_empty()).collect();
    let is_term =
        |part: &&str| part.starts_with(char::is_alphabetic) && !part.contains("and ") && !part.ends_with("etc.");
    let is_list = parts.len() > 3 && parts.iter().all(is_term) && !places::names_a_region(parts[parts.len() - 1]);
    (is_list && item.value.uri.is_none()).then(|| {
        let others = parts[1..].iter().map(|part| item.value.with_text(*part)).collect();
        item.report("This looks like several subjects. Give each a value of its own.").or_split(parts[0], others)
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "subject: ferries, wagons, docks, low tide", "note ?> ferries +wagons +docks +low tide"),
            (
                ORBIS,
                "subject: Race, Class, Gender, and Society; King, Martin Luther, Jr., 1929-1968; Bend, Deschutes County, Oregon, United States",
                "-",
            ),
        ],
    );
}
