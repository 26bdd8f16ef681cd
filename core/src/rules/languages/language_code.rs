use crate::profile::LanguageScheme;
use crate::rules::prelude::*;
use crate::vocab::{languages, places};

pub static RULE: Rule = Rule {
    name: "language-code",
    title: "A language is not recognized",
    explanation: "The value is neither a code nor a name in the ISO 639 list that the profile uses. Details such as \
        \"with an English summary\" belong in the description.",
    example: Example { profile: "orbis-2.1", bad: "language: Englsh", good: "language: eng" },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Language], check),
};

/// What people write for a language, that is a country's code or a guess.
const COUNTRY_CODES: &[(&str, &str)] = &[
    ("jp", "ja"),
    ("cn", "zh"),
    ("gr", "el"),
    ("dk", "da"),
    ("cz", "cs"),
    ("ua", "uk"),
    ("sp", "es"),
    ("ge", "de"),
    ("vn", "vi"),
    ("us", "en"),
    ("jap", "ja"),
];
const FILLERS: &[&str] = &["in", "text", "written", "mostly", "mainly", "chiefly", "primarily", "language", "only"];

const HARMLESS_REMARKS: &[&str] =
    &["us", "u.s", "usa", "uk", "american", "british", "modern", "simplified", "traditional", "original", "translated"];

/// The widely used languages that a phrase names in full: `English with some French`.
fn mentioned_in(text: &str) -> impl Iterator<Item = &'static languages::Language> {
    let is_phrase = text::words(text).nth(1).is_some() && text.len() < 200;
    let names = text::words(text).filter(move |word| is_phrase && word.len() > 3).filter_map(languages::recognise);
    names.map(|(language, _)| language).filter(|language| language.code_in(LanguageScheme::Part2).is_some())
}

/// `In English`, `Spanish (Mexico)`. Any other remark may make it another language: `English (Middle)`.
fn is_qualified(text: &str) -> bool {
    let (name, remark) = text.split_once(['(', '[']).unwrap_or((text, ""));
    let remark = remark.trim_matches([')', ']', ' ', '.']);
    let is_harmless = remark.is_empty() || text::is_one_of(remark, HARMLESS_REMARKS) || places::is_region(remark);
    text::words(name).filter(|word| !text::is_one_of(word, FILLERS)).count() == 1 && is_harmless && !text.contains('?')
}

/// `Chinese (Cantonese)`, `German (Pennsylvania)`, `Arabic (Judeo)`
fn named_by_remark(text: &str) -> Option<&'static languages::Language> {
    let (name, remark) = text.strip_suffix(')')?.split_once(" (")?;
    let exact = |name: String| languages::recognise(&name).map(|(language, _)| language);
    let is_kind_of_it = |language: &&languages::Language| {
        language.code_in(LanguageScheme::Part2).is_none()
            && language.code_in_marc() == exact(name.into()).and_then(languages::Language::code_in_marc)
    };
    exact(format!("{remark} {name}"))
        .or_else(|| exact(format!("{remark}-{name}")))
        .or_else(|| languages::by_other_name(remark).filter(is_kind_of_it))
}

fn distinct(mut codes: Vec<&str>) -> Vec<&str> {
    let mut seen = foldhash::HashSet::default();
    codes.retain(|code| seen.insert(*code));
    codes
}

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let scheme = scope.profile.conventions.languages;
    let code = |text: &str| languages::recognise(text.trim()).and_then(|(language, _)| language.code_in(scheme));
    let text = item.clean();
    // ISO 639-2 keeps these for local use.
    if code(text).is_some() || (text.len() == 3 && ("qaa"..="qtz").contains(&text)) {
        return None;
    }
    let standard = if scheme == LanguageScheme::Part3 { "ISO 639-3" } else { "ISO 639-2" };
    let report = item.report(format!("{standard} has no such language. Choose one from the list."));
    let qualified = languages::by_start_of_name(text);
    let named = languages::by_other_name(text)
        .or(qualified.first().copied().filter(|_| qualified.len() == 1))
        .or_else(|| named_by_remark(text));
    // ISO 639-2 has only Chinese for Mandarin.
    let nearest = |language: &languages::Language| language.code_in(scheme).or(language.code_in_marc());
    if let Some((language, code)) = named.and_then(|language| Some((language, nearest(language)?))) {
        return Some(
            item.report(format!("If this is {}, write its code, {code}.", language.name())).choices([code]).likely(),
        );
    }
    let part = |text: &str| {
        let text = text.trim();
        let sure =
            languages::recognise(text).map(|(language, _)| (language, languages::is_beyond_doubt(text, language)));
        let (language, is_sure) = sure.or(languages::by_other_name(text).map(|language| (language, false)))?;
        // An obscure language beside a comma is likelier a qualifier: `English, Old`.
        language.code_in(LanguageScheme::Part2)?;
        Some((language.code_in(scheme)?, is_sure))
    };
    let joined = text.replace(" and ", ",");
    let listed = joined.split([',', '/', '&']).map(part).collect::<Option<Vec<_>>>().filter(|parts| parts.len() > 1);
    let report_list = || item.report("Separate languages with a semicolon.");
    if let Some(parts) = listed {
        let codes: Vec<&str> = parts.iter().map(|(code, _)| *code).collect();
        return Some(report_list().likely().replace(parts.iter().all(|(_, is_sure)| *is_sure), codes.join("; ")));
    }
    if let Some([(first, _), others @ ..]) =
        text.split([' ', '-', '+']).map(part).collect::<Option<Vec<_>>>().as_deref()
        && !others.is_empty()
    {
        // `French Creole` is one language, but `eng spa` is two.
        let are_codes = text.split([' ', '-', '+']).all(|word| word.len() == 3);
        let others = others.iter().map(|(code, _)| item.value.with_text(*code)).collect();
        return Some(report_list().or_split(*first, others).likely_if(are_codes));
    }
    let mentioned: Vec<&str> = mentioned_in(text).filter_map(|language| language.code_in(scheme)).collect();
    if let Some((first, others)) = distinct(mentioned).split_first() {
        let report = item.report("Give the language alone. Details can go in the description.");
        // `French Creole` and `Pidgin English` are other languages.
        let is_only_qualified = others.is_empty() && is_qualified(text);
        let others = others.iter().map(|code| item.value.with_text(*code)).collect();
        return Some(report.or_split(*first, others).likely_if(is_only_qualified));
    }
    let by_country = COUNTRY_CODES.iter().find(|(country, _)| text.eq_ignore_ascii_case(country));
    if let Some(code) = by_country.and_then(|(_, language)| code(language)) {
        return Some(report.choices([code]));
    }
    let guesses: Vec<&str> =
        languages::guesses(text).into_iter().filter_map(|language| language.code_in(scheme)).collect();
    let is_known = named.is_some() || languages::recognise(text).is_some();
    let is_slip = guesses.len() == 1 && text.len() > 5 && !text.contains('?') && !is_known;
    Some(if guesses.is_empty() { report.or_remove() } else { report.likely_if(is_slip).choices(guesses) })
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
            (MWDL, "language: Greek", "error ?> ell"),
            (MWDL, "language: English, Old", "error ?> ang"),
            (ORBIS, "language: Mandarin", "error ?> chi"),
            (ORBIS, "language: Deutsch", "error ?> ger"),
            (ORBIS, "language: eng-fre", "error ?> eng +fre"),
            (MWDL, "language: English with some French", "error ?> eng +fra"),
            (MWDL, "language: jp", "error ?> jpn"),
            (PA, "language: afr; afu; eng", "-"),
        ],
    );
    likely(
        &RULE,
        &[
            (MWDL, "language: Spanish (Mexico)", "spa"),
            (MWDL, "language: In English", "eng"),
            (MWDL, "language: Chinese (Cantonese)", "yue"),
            (MWDL, "language: German (Pennsylvania)", "pdc"),
            (MWDL, "language: French (Norman)", "-"),
            (MWDL, "language: Broken English", "-"),
        ],
    );
}
