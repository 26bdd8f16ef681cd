use crate::rules::prelude::*;
use crate::syntax::name;
use crate::vocab::places;

pub static RULE: Rule = Rule {
    name: "name-several",
    title: "Several names are in one value",
    explanation: "A hub lists the whole value as one name, so neither person can be found under their own. Give each a \
        value of its own. A firm such as Lewis and Clark Press is left alone.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "creator: Reed, Ann and Berg, Olaf",
        good: "creator: Reed, Ann; Berg, Olaf",
    },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Name], check),
};

/// `Reed, Ann Q.`, with life dates or without.
fn is_inverted(text: &str) -> bool {
    let undated = name::undated(text);
    let Some((surname, given)) = undated.split_once(", ") else { return false };
    let is_capitalized =
        |part: &str| part.split(' ').count() <= 3 && part.split(' ').all(|word| word.starts_with(char::is_uppercase));
    !given.contains(',')
        && is_capitalized(surname)
        && is_capitalized(given)
        && !name::is_corporate(text)
        && !places::names_a_region(given)
}

/// Two or three capitalized words that could be a person's, though not plainly.
fn could_be_direct(text: &str) -> bool {
    (2..=4).contains(&text.split(' ').count())
        && !text.contains(',')
        && text.split(' ').all(|word| word.starts_with(char::is_uppercase))
        && !text.ends_with('.')
        && !name::is_corporate(text)
        && !places::names_a_region(text)
}

fn names_in(text: &str) -> Option<Vec<String>> {
    let marked = [", and ", " and ", " & ", " / ", "/", "\n"]
        .iter()
        .fold(text.to_owned(), |text, joint| text.replace(joint, ";"));
    let parts: Vec<&str> = marked.split(';').map(str::trim).collect();
    if parts.len() > 1
        && parts.iter().all(|part| is_inverted(part))
        && !parts.iter().any(|part| part.split(", ").all(could_be_direct))
    {
        return Some(parts.into_iter().map(String::from).collect());
    }
    let pieces: Vec<&str> = marked.split([';', ',']).map(str::trim).collect();
    let plain = pieces.iter().filter(|piece| name::invert(piece).is_some()).count();
    // `Lloyd George, David Henry` is one name, so commas alone need more evidence.
    let enough = if parts.len() > 1 || pieces.len() > 2 { 1 } else { 2 };
    if pieces.len() > 1 && plain >= enough && pieces.iter().all(|piece| could_be_direct(piece)) {
        return Some(pieces.into_iter().map(String::from).collect());
    }
    let pairs: Vec<String> = pieces.chunks(2).map(|pair| pair.join(", ")).collect();
    let is_person =
        |pair: &String| is_inverted(pair) && pair.split_once(", ").is_some_and(|(_, given)| name::is_given(given));
    (pairs.len() > 1 && pairs.iter().all(is_person)).then_some(pairs)
}

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    let has_joint = text.contains(['&', '/', '\n']) || text::contains(text, " and ");
    let has_room = text.matches(' ').count() >= 3 && (has_joint || text.contains(','));
    if !has_room || item.value.uri.is_some() {
        return None;
    }
    let names = names_in(text)?;
    let others = names[1..].iter().map(|name| item.value.with_text(name)).collect();
    Some(item.report("This looks like several names. Give each a value of its own.").or_split(&names[0], others))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "creator: Reed, Ann and Berg, Olaf, 1860-1931", "warning ?> Reed, Ann +Berg, Olaf, 1860-1931"),
            (PA, "creator: John Reed, Mary Berg & Olaf Lund", "warning ?> John Reed +Mary Berg +Olaf Lund"),
            (PA, "creator: Reed, A. B., Berg, Mary", "warning ?> Reed, A. B. +Berg, Mary"),
            (PA, "creator: John Reed, Mary Berg", "warning ?> John Reed +Mary Berg"),
            (
                PA,
                "creator: Lewis and Clark Press; Britton & Rey; Lloyd George, David Henry; Follett, Foster, Columbus, OH; Skidmore, Owings & Merrill; Reed, John, Mrs., 1860-1931; John Wiley and Sons",
                "-",
            ),
        ],
    );
}
