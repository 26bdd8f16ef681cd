use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "junk-value",
    title: "A value says nothing",
    explanation: "Test text, a spreadsheet's error, a stray letter or a system's default is shown to visitors as if it \
        were about the item. Replace it or remove it.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "description: No",
        good: "description: Two wagons wait at the landing.",
    },
    default: Some(Severity::Warning),
    check: Check::Value(&[], check),
};

const ERRORS: &[&str] = &[
    "#REF!",
    "#N/A",
    "#NAME?",
    "#VALUE!",
    "#DIV/0!",
    "#NUM!",
    "#NULL!",
    "#ERROR!",
    "[object Object]",
    "NaN",
    "undefined",
];
const FILLERS: &[&str] = &[
    "asdf",
    "asdfg",
    "qwerty",
    "xyz",
    "test",
    "testing",
    "test test",
    "temp",
    "default",
    "true",
    "false",
    "null",
    "none",
    "n/a",
    "blank",
    "todo",
    "tbd",
    "delete",
    "thumbnail",
    "full text",
    "description",
    "no description",
];

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let (text, kind) = (item.clean(), scope.field.kind());
    if !scope.field.is_harvested() {
        return None;
    }
    if ERRORS.contains(&text) || text::strip_prefix_ignoring_case(text, "lorem ipsum").is_some() {
        return Some(item.report("This is a program's error or filler, not a value.").or_remove());
    }
    if text.len() > 20 {
        return None;
    }
    let is_prose = matches!(kind, Kind::Description | Kind::Rights);
    let is_heading = matches!(kind, Kind::Name | Kind::Publisher | Kind::Subject | Kind::Place);
    let bare = text.trim_end_matches('.');
    // A few characters are a word in Chinese, a number in a series, or a license.
    let is_too_short = is_prose && text.is_ascii() && text.len() <= 3 && !bare.contains(char::is_numeric);
    let is_filler = match kind {
        _ if is_prose => text::is_one_of(bare, FILLERS),
        Kind::Name | Kind::Publisher => text::is_one_of(bare, &FILLERS[..7]),
        // It names where the subjects came from, not where the item did.
        _ if scope.field.term == Some(Term::Source) => {
            text::words(bare).any(|word| text::is_one_of(word, &["lcsh", "aat", "tgm"]))
        }
        // Testing is a subject.
        _ => is_heading && text::is_one_of(bare, &FILLERS[..4]),
    };
    let is_only_marks = (is_prose || is_heading) && !text.contains(char::is_alphanumeric);
    (is_too_short || is_filler || is_only_marks).then(|| {
        item.report("This tells a visitor nothing. Replace it or remove it.").at_most(Severity::Note).or_remove()
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "description: No", "note ?> ∅"),
            (CDM, "source: lcsh, local", "note ?> ∅"),
            (PA, "rights: default", "note ?> ∅"),
            (ORBIS, "subject: xyz; Testing; Art", "note ?> ∅"),
            (ORBIS, "creator: #REF!", "warning ?> ∅"),
            (PA, "publisher: ...", "note ?> ∅"),
            (PA, "description: 写真 ¶ description: Poster ¶ rights: CC0 ¶ title: Sun", "-"),
        ],
    );
}
