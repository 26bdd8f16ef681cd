use crate::profile::LanguageScheme;
use crate::profile::Step;
use crate::rules::prelude::*;
use crate::vocab::languages::{self, Form};

pub static RULE: Rule = Rule {
    name: "language-form",
    title: "A language is not written as the profile asks",
    explanation: "The language is clear, but the profile wants another way of writing it. Two-letter codes, \
        names and the B and T codes are converted safely. A locale loses its region, so a person confirms it.",
    example: Example { profile: "orbis-2.1", bad: "language: en_US", good: "language: eng" },
    default: Some(Severity::Note),
    check: Check::Value(&[Kind::Language], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let scheme = scope.profile.conventions.languages;
    let is_right = |text: &str| {
        matches!(
            (scheme, languages::recognise(text).map(|(_, form)| form)),
            (_, Some(Form::Code))
                | (LanguageScheme::Part2, Some(Form::BibliographicCode | Form::Name))
                | (LanguageScheme::Tags, Some(Form::BibliographicCode | Form::Tag))
        )
    };
    let text = item.clean();
    if is_right(text) {
        return None;
    }
    let (language, _) = languages::recognise(text)?;
    let code = language.code_in(scheme)?;
    let repaired = scope.hub_does(Step::TrimPunctuation) && is_right(text::without_trailing_punctuation(text));
    Some(
        item.report(format!("Write {} as its code, {code}.", language.name()))
            .at_most_if(repaired, Severity::Warning)
            .likely_if(text.contains(['-', '_']) && text.ends_with(char::is_uppercase))
            .replace(languages::is_beyond_doubt(text, language), code),
    )
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "language: gre; ell; English", "-"),
            (ORBIS, "language: fr", "error => fre"),
            (ORBIS, "language: eng.", "warning => eng"),
            (MWDL, "language: Gaelic", "error ?> gla"),
            (MWDL, "language: Ch. ¶ language: Slo", "error ?> cha & error ?> slk"),
            (MWDL, "language: NA", "error ?> nau"),
            (MWDL, "language: pt-BR", "error ?> por"),
            (MWDL, "language: fre", "error => fra"),
            (PA, "language: fre", "note => fra"),
            (CDM, "language: en-US; fre", "-"),
        ],
    );
}
