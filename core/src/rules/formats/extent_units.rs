use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "extent-units",
    title: "Dimensions lack their unit, or abbreviate it",
    explanation: "Give the unit, and spell it out, so that the size is clear to a visitor from anywhere.",
    example: Example { profile: "pa-digital-1.2", bad: "extent: 8 x 10", good: "extent: 8 x 10 inches" },
    default: None,
    check: Check::Value(&[Kind::Extent], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    if text.contains(['x', '×'])
        && text.starts_with(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || " x×./".contains(c))
    {
        return Some(
            item.report("Add the unit.")
                .choices(["inches", "centimeters", "pixels"].map(|unit| format!("{text} {unit}"))),
        );
    }
    let (size, unit) = text
        .rsplit_once(' ')
        .filter(|(size, _)| size.ends_with(|c: char| c.is_ascii_digit()) && size.rsplit(' ').next() != Some("1"))?;
    let units = [
        ("in", "inches"),
        ("cm", "centimeters"),
        ("mm", "millimeters"),
        ("ft", "feet"),
        ("p", "pages"),
        ("pp", "pages"),
    ];
    let (short, word) = units.into_iter().find(|(short, _)| *short == unit.trim_end_matches('.'))?;
    let spelt = |part| if str::trim_end_matches(part, '.') == short && short != "in" { word } else { part };
    let size = size.split(' ').map(spelt).collect::<Vec<_>>().join(" ");
    Some(item.report("Spell the unit out.").at_most(Severity::Note).safe(format!("{size} {word}")))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "extent: 20 x 25 cm.", "note => 20 x 25 centimeters"),
            (PA, "extent: 14 cm x 9 cm", "note => 14 centimeters x 9 centimeters"),
            (PA, "extent: 4 7/8 x 8 3/16 inches", "-"),
        ],
    );
}
