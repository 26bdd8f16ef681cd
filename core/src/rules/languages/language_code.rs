use crate::rules::prelude::*;
use crate::vocab::languages;

pub static RULE: Rule = Rule {
    name: "language-code",
    title: "A language is not recognised",
    explanation: "The value is neither a code nor a name in the ISO 639 list that the profile uses. Details such as \
        \"with an English summary\" belong in the description.",
    example: Example { profile: "orbis-2.1", bad: "language: Englsh", good: "language: eng" },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Language], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let scheme = scope.profile.conventions.languages;
    let code = |text: &str| languages::recognise(text.trim()).and_then(|(language, _)| language.code_in(scheme));
    let text = item.clean();
    // ISO 639-2 keeps these for local use.
    if code(text).is_some() || (text.len() == 3 && ("qaa"..="qtz").contains(&text)) {
        return None;
    }
    let joined = text.replace(" and ", ",");
    if let Some(codes) = joined.split([',', '/', '&']).map(code).collect::<Option<Vec<_>>>() {
        return Some(item.report("Separate languages with a semicolon.").safe(codes.join("; ")));
    }
    let standard = if scheme == crate::profile::LanguageScheme::Part3 { "ISO 639-3" } else { "ISO 639-2" };
    let report = item.report(format!("{standard} has no such language. Choose one from the list."));
    let guesses: Vec<&str> =
        languages::guesses(text).into_iter().filter_map(|language| language.code_in(scheme)).collect();
    Some(if guesses.is_empty() { report.or_remove() } else { report.choices(guesses) })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "language: Englsh", "error ?> eng"),
            (ORBIS, "language: eng, fre", "error => eng; fre"),
            (ORBIS, "language: afu", "error ?> ∅"),
            (MWDL, "language: Greek", "error ?> ell | grc"),
            (PA, "language: afr; afu; eng", "-"),
        ],
    );
}
