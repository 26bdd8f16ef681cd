use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "title-brackets",
    title: "A title is in brackets",
    explanation: "Catalogs mark a supplied title with brackets, but at a hub they only upset sorting and puzzle \
        visitors.",
    example: Example { profile: "pa-digital-1.2", bad: "title: [Man on a porch]", good: "title: Man on a porch" },
    default: None,
    check: Check::Value(&[Kind::Title], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    let enclosed = text.starts_with('[') && text.trim_end_matches('.').ends_with(']') && text.matches('[').count() == 1;
    // These brackets say something that the bare words would not.
    if !text.contains('[')
        || !text.contains(']')
        || (!enclosed && text::contains_any(text, &["[sic", "[i.e", "?]", "[...", "[…", "[illegible"]))
    {
        return None;
    }
    let plain = text::collapse_spaces(&text.replace(['[', ']'], ""));
    let report = item.report("Leave the brackets out of the title.").at_most_if(!enclosed, Severity::Note);
    Some(report.choices([plain]).likely_if(enclosed))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (CDM, "title: [Mill race].", "warning ?> Mill race."),
            (PA, "title: Mill race [photograph]", "note ?> Mill race photograph"),
            (PA, "title: Mill rase [sic]", "-"),
            (ORBIS, "title: [Mill race]", "-"),
        ],
    );
}
