use crate::rules::prelude::*;
use crate::syntax::{placeholder, url};

pub static RULE: Rule = Rule {
    name: "title-uninformative",
    title: "A title says nothing about the item",
    explanation: "A file name, a shelf number or \"unknown\" gives a visitor nothing to search for or choose by. \
        Make up a short title that describes the item.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "title: IMG_0042.jpg",
        good: "title: Ferry landing at low tide",
    },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Title], check),
};

const POSITIONS: &[&str] = &[
    "page",
    "pages",
    "p",
    "pg",
    "leaf",
    "sheet",
    "item",
    "photo",
    "photograph",
    "picture",
    "image",
    "slide",
    "negative",
    "document",
    "untitled",
    "folder",
    "box",
    "side",
    "front",
    "back",
    "inside",
    "cover",
    "recto",
    "verso",
    "blank",
    "unpaginated",
    "unnumbered",
    "misc",
    "miscellaneous",
    "no",
    "of",
];

/// `page 8`, `Photograph 12`, `Back cover`
fn is_position(text: &str) -> bool {
    let is_count = |word: &str| word.len() <= 3 && text::is_digits(word);
    let is_named = |word: &str| text::is_one_of(word, POSITIONS);
    text::words(text).all(|word| is_named(word) || is_count(word)) && text::words(text).any(is_named)
}

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    if text.len() > 80 || item.value.key != Key::Term(Term::Title) {
        return None;
    }
    let extensions = [
        "jpg", "jpeg", "tif", "tiff", "png", "gif", "jp2", "pdf", "mp3", "mp4", "wav", "mov", "doc", "docx", "txt",
        "cpd",
    ];
    let is_number = !text.contains(' ')
        && text.bytes().filter(u8::is_ascii_digit).count() > 4
        && crate::dates::year(text).is_none();
    let digits = text.trim_start_matches(char::is_alphabetic).trim_start_matches(['_', '-', ' ']);
    let is_from_camera = digits.len() >= 3 && text::is_digits(digits) && {
        let prefix = text[..text.len() - digits.len()].trim_end_matches(['_', '-', ' ']);
        text::is_one_of(prefix, &["img", "dsc", "dscn", "dscf", "pict", "scan", "image", "file"])
    };
    // A newspaper's name may well serve as its identifier too.
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    let is_identifier = has_digit && scope.of_term(Term::Identifier).take(20).any(|identifier| identifier.text == text);
    let what = match () {
        () if is_from_camera => "a file name",
        () if text::is_one_of(url::extension(text), &extensions) => "a file name",
        () if placeholder::is_placeholder(text) || text::is_one_of(text, &["untitled", "no title"]) => "a placeholder",
        () if is_number || is_identifier => "an identifier",
        () if is_position(text) && !scope.circumstances.is_page => {
            return Some(item.report("This could be any item's title. Say what this one is.").at_most(Severity::Note));
        }
        () => return None,
    };
    // Artists do call works this.
    Some(
        item.report(format!("This is {what}. Give a title that describes the item."))
            .at_most_if(text.eq_ignore_ascii_case("untitled"), Severity::Note),
    )
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (CDM, "title: Unknown", "warning"),
            (PA, "title: DSC_0042", "warning"),
            (PA, "title: page 8", "note"),
            (PA, "title: Back cover", "note"),
            (PA, "title: Page family, 1912", "-"),
            (CDM, "title: P441110B", "warning"),
            (ORBIS, "title: scan 12.TIF", "note"),
            (PA, "title: 1984 ¶ alternative: P441110B", "-"),
        ],
    );
}
