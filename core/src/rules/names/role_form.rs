use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "role-form",
    title: "A role is not a spelled-out relator after a comma",
    explanation: "Write a role as its MARC relator term, in full, after a comma. It becomes subfield e in MARC, and \
        people cannot read the codes.",
    example: Example {
        profile: "mwdl-1.1",
        bad: "contributor: Cameron, Julia Margaret, 1815-1879, pht",
        good: "contributor: Cameron, Julia Margaret, 1815-1879, photographer",
    },
    default: None,
    check: Check::Value(&[Kind::Name], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let role = crate::syntax::name::role(item.clean()).filter(|role| role.is_code || !role.after_comma)?;
    let message = if role.is_code { "Spell the role out in place of its code." } else { "Put the role after a comma." };
    // A full stop after life dates or a long word only ended the heading; one after an initial belongs to the name.
    let is_whole = |word: &str| text::is_digits(word) || word.chars().count() > 5;
    let name =
        role.name.strip_suffix('.').filter(|name| text::words(name).last().is_some_and(is_whole)).unwrap_or(role.name);
    // With a full stop, three letters are an abbreviation, and perhaps not of the code's term.
    let is_abbreviation = role.is_code && item.clean().ends_with('.');
    // In `Prince (Musician)` the word tells two names apart.
    let may_qualify = item.clean().ends_with(')') && !name.contains([',', ' ']);
    let is_sure = !role.is_doubtful() && !is_abbreviation && !may_qualify;
    Some(
        item.report(message)
            .at_most_if(!role.is_code || !is_sure, Severity::Note)
            .replace(is_sure, format!("{name}, {}", role.term)),
    )
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (
                MWDL,
                "contributor: Davies, Andrew W., 1936-, aus;",
                "warning => Davies, Andrew W., 1936-, author of screenplay",
            ),
            (MWDL, "contributor: Reed, A., 1873-1938. (Editor)", "note => Reed, A., 1873-1938, editor"),
            (MWDL, "contributor: Reed, Bo, rev. ¶ contributor: Smith, ann", "note ?> Reed, Bo, reviewer"),
            (MWDL, "contributor: Prince (Musician)", "note ?> Prince, musician"),
            (MWDL, "contributor: Water Department. (Contributor)", "note => Water Department, contributor"),
            (MWDL, "contributor: Reed, Ann [Editor]", "note => Reed, Ann, editor"),
        ],
    );
}
