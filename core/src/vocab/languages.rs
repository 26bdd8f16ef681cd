//! ISO 639 languages: parts 1, 2 (B and T) and 3.

use std::sync::LazyLock;

use foldhash::HashMap;

use crate::profile::LanguageScheme;
use crate::recent::Recent;
use crate::text::{fold, near_misses, strip_prefix_ignoring_case, words};

#[derive(Debug, PartialEq)]
pub struct Language {
    /// The ISO 639-3 code, which is also ISO 639-2's T code.
    pub code: &'static str,
    names: &'static str,
    in_part_2: bool,
    in_part_3: bool,
    two_letter: &'static str,
    bibliographic: &'static str,
}

const WITHIN: [(&str, &str); 16] = [
    ("alb", "aln als"),
    ("ara", "acm aeb afb ajp apc apd arb arq ary arz"),
    ("aze", "azb azj"),
    ("chi", "cdo cmn gan hak hsn lzh nan wuu yue"),
    ("est", "ekk"),
    ("kur", "ckb kmr sdh"),
    ("lav", "lvs"),
    ("may", "zlm zsm"),
    ("mon", "khk mvf"),
    ("nep", "npi"),
    ("ori", "ory"),
    ("per", "pes prs"),
    ("sgn", "ase bfi"),
    ("swa", "swc swh"),
    ("uzb", "uzn uzs"),
    ("yid", "ydd yih"),
];

impl Language {
    pub fn name(&self) -> &'static str {
        self.names().next().unwrap_or(self.code)
    }

    fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.split('|')
    }

    /// The B code, as MARC has it.
    pub fn marc_code(&self) -> &'static str {
        if self.bibliographic.is_empty() { self.code } else { self.bibliographic }
    }

    /// MARC has no code for most of ISO 639-3's languages, but has one for the wider language of some.
    pub fn code_in_marc(&self) -> Option<&'static str> {
        let wider = WITHIN.iter().find(|(_, codes)| codes.split(' ').any(|code| code == self.code));
        self.in_part_2.then(|| self.marc_code()).or(wider.map(|(code, _)| *code))
    }

    pub fn code_in(&self, scheme: LanguageScheme) -> Option<&'static str> {
        match scheme {
            LanguageScheme::Part3 => self.in_part_3.then_some(self.code),
            LanguageScheme::Part2 => self.in_part_2.then(|| self.marc_code()),
            LanguageScheme::Tags => Some(self.marc_code()),
        }
    }
}

static ALL: LazyLock<Vec<Language>> = LazyLock::new(|| {
    let parse = |line: &'static str| {
        let mut columns = line.split('\t');
        let mut next = || columns.next().unwrap_or("");
        let (code, names, parts, two_letter, bibliographic) = (next(), next(), next(), next(), next());
        Language { code, names, in_part_2: parts.contains('2'), in_part_3: parts != "2", two_letter, bibliographic }
    };
    include_str!("../../data/languages.tsv").lines().map(parse).collect()
});

static WIDELY_USED: LazyLock<Vec<&Language>> =
    LazyLock::new(|| ALL.iter().filter(|language| language.in_part_2).collect());

static BY_OTHER_CODE: LazyLock<HashMap<&str, &Language>> = LazyLock::new(|| {
    let codes = WIDELY_USED
        .iter()
        .flat_map(|language| [language.two_letter, language.bibliographic].map(|code| (code, *language)));
    codes.filter(|(code, _)| !code.is_empty()).collect()
});

static BY_NAME: LazyLock<HashMap<String, &Language>> = LazyLock::new(|| {
    // Later entries win, so a name that two languages share goes to the one in part 2.
    let languages = ALL.iter().chain(WIDELY_USED.iter().copied());
    languages.flat_map(|language| language.names().map(move |name| (fold(name), language))).collect()
});

static BY_OTHER_NAME: LazyLock<HashMap<String, &Language>> = LazyLock::new(|| {
    let lines = include_str!("../../data/language-names.tsv").lines().filter_map(|line| line.split_once('\t'));
    let named = lines.filter_map(|(code, names)| Some((by_code(code)?, names)));
    named.flat_map(|(language, names)| names.split('|').map(move |name| (fold(name), language))).collect()
});

/// By its name for itself, its name in another language, or an English name that the standard lacks.
pub fn by_other_name(text: &str) -> Option<&'static Language> {
    let folded = (text.len() <= 80).then(|| fold(text))?;
    BY_OTHER_NAME.get(folded.trim_end_matches(['.', ',', ' '])).copied()
}

/// Whether a text that [`recognise`] reads could mean nothing else, and its code says all that it says.
pub fn is_beyond_doubt(text: &str, language: &Language) -> bool {
    let bare = text.trim_end_matches(['.', ',', ':', '/', ';', ' ']);
    let lower = bare.to_lowercase();
    match lower.split_once(['-', '_']) {
        // The standard gives each of these to one language, and people give them to another too.
        None if matches!(lower.as_str(), "flemish" | "gaelic") => false,
        _ if BY_NAME.contains_key(&fold(bare)) && bare.len() > 3 => language.in_part_2 || bare.len() > 5,
        // `Mon` is a language, and `mon` is Mongolian's code.
        _ if bare != lower
            && BY_NAME.get(&lower).is_some_and(|named| *named != language && !bare.ends_with(char::is_uppercase)) =>
        {
            matches!(lower.as_str(), "en" | "eng" | "spa")
        }
        // Repositories write this for any English.
        Some(_) => matches!(lower.as_str(), "en-us" | "en_us"),
        // `NA` is not Nauruan, nor `May` Malay, nor `ASL` Asilulu.
        None if matches!(lower.as_str(), "na" | "nd" | "oh" | "or" | "to" | "an" | "as") => false,
        // Each of these is a country's code too, or the start of another language's name.
        None if matches!(lower.as_str(), "ch" | "sw" | "se" | "kr" | "po") => false,
        // With one capital it may be anyone's abbreviation.
        None if bare.starts_with(char::is_uppercase) && bare.ends_with(char::is_lowercase) => {
            matches!(language.code, "eng" | "fra" | "spa" | "deu" | "ita" | "rus" | "jpn" | "lat")
        }
        None => {
            bare == lower
                || (!language.two_letter.is_empty() && !matches!(lower.as_str(), "no" | "may" | "mar" | "per"))
        }
    }
}

/// By a lower-case code of any part.
pub fn by_code(code: &str) -> Option<&'static Language> {
    let by_main_code =
        || ALL.binary_search_by(|language| language.code.bytes().cmp(code.bytes())).ok().map(|index| &ALL[index]);
    BY_OTHER_CODE.get(code).copied().or_else(by_main_code)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Code,
    BibliographicCode,
    /// `en`, `en-US`
    Tag,
    Name,
    /// `ENG`, `en_US`, `eng.`
    Untidy,
}

/// The one language that this text names, and how it names it.
pub fn recognise(text: &str) -> Option<(&'static Language, Form)> {
    if text.len() > 80 {
        return None;
    }
    if let Some(language) = by_code(text) {
        let three_letter = if text == language.code { Form::Code } else { Form::BibliographicCode };
        return Some((language, if text.len() == 2 { Form::Tag } else { three_letter }));
    }
    let folded = fold(text);
    let bare = folded.trim_end_matches(['.', ',', ':', '/', ';', ' ']);
    let named = BY_NAME.get(bare).copied();
    let by_name = named.map(|language| (language, if bare == folded { Form::Name } else { Form::Untidy }));
    if named.is_some_and(|language| language.in_part_2) {
        return by_name;
    }
    // A short obscure name such as `En` or `Spa` is likelier a code with a capital.
    let coded =
        by_code(bare).filter(|language| language.in_part_2 || (named.is_none() && by_other_name(bare).is_none()));
    coded.map(|language| (language, Form::Untidy)).or(by_name).or_else(|| {
        let (primary, subtags) = bare.split_once(['-', '_'])?;
        let is_subtag =
            |part: &str| (2..=4).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
        // `eng-fre` is two languages.
        let is_second_language =
            |part: &str| part.len() == 3 && by_code(part).is_some_and(|other| !other.two_letter.is_empty());
        let is_tag = subtags.split(['-', '_']).all(|part| is_subtag(part) && !is_second_language(part));
        let language = by_code(primary).filter(|_| is_tag)?;
        Some((language, if bare == folded && !bare.contains('_') { Form::Tag } else { Form::Untidy }))
    })
}

/// The languages whose name this is, but for a qualifier: `English, Old`.
pub fn by_start_of_name(text: &str) -> Vec<&'static Language> {
    thread_local!(static RECENT: Recent<Vec<&'static Language>> = const { Recent::new() });
    Recent::or_work_out(&RECENT, text, search_by_start)
}

fn search_by_start(text: &str) -> Vec<&'static Language> {
    let begins = |name: &str| strip_prefix_ignoring_case(name, text).is_some_and(|rest| rest.starts_with(" ("));
    WIDELY_USED.iter().copied().filter(|language| language.names().any(begins)).collect()
}

/// What an unknown name may have meant: a misspelling, or part of a longer name, as `Greek` is.
pub fn guesses(text: &str) -> Vec<&'static Language> {
    static NAMES: LazyLock<Vec<&str>> =
        LazyLock::new(|| WIDELY_USED.iter().flat_map(|language| language.names()).collect());
    let names = || NAMES.iter().copied();
    let begins = |name: &&str| {
        let rest = strip_prefix_ignoring_case(name, text).map(str::trim_start);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([',', '(']))
    };
    let candidates = names().filter(begins).chain(near_misses(text, names()));
    let mut guesses: Vec<&Language> = candidates.filter_map(|name| BY_NAME.get(&fold(name)).copied()).collect();
    guesses.dedup();
    guesses.truncate(4);
    guesses
}

/// Languages whose code is, or whose name has a word that begins with, this folded text; likeliest first.
pub fn search(wanted: &str) -> Vec<&'static Language> {
    if wanted.is_empty() {
        return ["eng", "spa", "fra", "deu", "zho", "jpn", "ita", "rus"].into_iter().filter_map(by_code).collect();
    }
    let coded = by_code(wanted);
    let matches = |name: &str| {
        name.contains(wanted) && (name.starts_with(wanted) || words(name).any(|word| word.starts_with(wanted)))
    };
    let mut found: Vec<&Language> = BY_NAME
        .iter()
        .chain(BY_OTHER_NAME.iter())
        .filter(|(name, _)| matches(name))
        .map(|(_, language)| *language)
        .chain(coded)
        .collect();
    found.sort_by_cached_key(|language| {
        let starts = fold(language.name()).starts_with(wanted);
        (
            !language.in_part_2,
            Some(*language) != coded,
            !starts,
            language.two_letter.is_empty(),
            language.name(),
            language.code,
        )
    });
    found.dedup();
    found
}
