use crate::batch::Case;
use crate::rules::prelude::*;
use crate::syntax::name;

pub static RULE: Rule = Rule {
    name: "name-form",
    title: "A name is malformed",
    explanation: "A hub lists each name exactly as it is written. Parts of an organization are set off by periods, a \
        comma has a space after it, and words such as Photo by or et al. are no part of a name.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "creator: Oregon -- Dept. of Forestry",
        good: "creator: Oregon. Dept. of Forestry",
    },
    default: Some(Severity::Note),
    check: Check::Value(&[Kind::Name], check),
};

const LEAD_INS: &[&str] = &[
    "by ",
    "photo by ",
    "photos by ",
    "photograph by ",
    "photographed by ",
    "written by ",
    "drawn by ",
    "edited by ",
    "compiled by ",
    "issued by ",
    "created by ",
    "prepared by ",
    "donated by ",
    "courtesy of ",
    "gift of ",
    "donor: ",
    "photographer: ",
    "author: ",
    "creator: ",
];

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    if item.value.uri.is_some() || text.contains("://") {
        return None;
    }
    if let Some(name) = LEAD_INS.iter().find_map(|words| text::strip_prefix_ignoring_case(text, words)) {
        return Some(item.report("Give the name alone, without the words before it.").choices([name.trim()]));
    }
    let bare = name::without_role(text).trim_end_matches(['.', ']']);
    let before_others = ["et al", "and others"].iter().find_map(|words| bare.strip_suffix(words));
    if let Some(name) = before_others.filter(|name| !name.ends_with(char::is_alphabetic)) {
        let report = item.report("Name each of the others, or leave them out.");
        return Some(report.choices([name.trim_end_matches([' ', ',', '['])]));
    }
    if text::contains(text, "--") {
        let parts: Vec<&str> = text.split("--").map(str::trim).collect();
        let join = |whole: String, part: &&str| {
            let mark = if whole.ends_with(['.', ',']) {
                " "
            } else if part.starts_with(char::is_numeric) {
                ", "
            } else {
                ". "
            };
            [&whole, mark, part].concat()
        };
        let is_span = parts[0].ends_with(char::is_numeric) && parts[1].starts_with(char::is_numeric);
        let joined = if is_span { parts.join("-") } else { parts[1..].iter().fold(parts[0].to_owned(), join) };
        let report = item.report("A name has no subdivisions. Set its parts off with periods.");
        return Some(report.choices(parts.iter().all(|part| !part.is_empty()).then_some(joined)));
    }
    let is_tight = |at: usize| text[at + 1..].starts_with(char::is_alphabetic);
    if text.match_indices(',').any(|(at, _)| is_tight(at)) || text.contains(" ,") || text.contains(",,") {
        let parts: Vec<&str> = text.split(',').map(str::trim).filter(|part| !part.is_empty()).collect();
        return Some(item.report("Put one space after each comma, and none before.").choices([parts.join(", ")]));
    }
    let is_shouted = text.contains([' ', ','])
        && !text.contains(char::is_lowercase)
        && text::words(text).any(|word| word.chars().filter(|c| c.is_uppercase()).count() > 5);
    is_shouted.then(|| item.report("Write the name with ordinary capitals.").choices([Case::Title.apply(text)]))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "creator: Oregon -- Dept. of Forestry", "note ?> Oregon. Dept. of Forestry"),
            (PA, "creator: Reed, Bo,--1865-1955", "note ?> Reed, Bo, 1865-1955"),
            (PA, "creator: Hall,Charles A.", "note ?> Hall, Charles A."),
            (PA, "creator: Photo by Reed, Ann", "note ?> Reed, Ann"),
            (PA, "creator: Reed, Ann, et al.", "note ?> Reed, Ann"),
            (PA, "creator: O'LEARY, MARGARET", "note ?> O'Leary, Margaret"),
            (PA, "creator: UNESCO; Byrd, Ann; Moore-Willson, Minnie, 1863-; KUOW FM; Market al", "-"),
        ],
    );
}
