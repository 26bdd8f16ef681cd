//! The words of French, Spanish and German dates, put into English ones.

use crate::text::{fold, is_digits};

/// An English word, and the folded words that mean it. An empty one stands for words that add nothing.
const WORDS: &[(&str, &str)] = &[
    ("january", "janvier janv enero ene januar janner"),
    ("february", "fevrier fevr fev febrero februar"),
    ("march", "mars marzo marz maerz mrz"),
    ("april", "avril avr abril abr"),
    ("may", "mai mayo"),
    ("june", "juin junio juni"),
    ("july", "juillet juil juill julio juli"),
    ("august", "aout agosto ago"),
    ("september", "septembre septiembre setiembre"),
    ("october", "octobre octubre oktober okt"),
    ("november", "novembre noviembre"),
    ("december", "decembre diciembre dic dezember dez"),
    ("spring", "printemps primavera fruhling fruhjahr"),
    ("summer", "ete verano sommer"),
    ("autumn", "automne otono herbst"),
    ("winter", "hiver invierno"),
    ("circa", "vers environ env hacia aprox aproximadamente um etwa gegen"),
    ("before", "avant antes vor"),
    ("after", "apres despues nach"),
    ("between", "entre zwischen"),
    ("and", "et y und"),
    ("or", "ou o oder"),
    ("to", "au al bis hasta"),
    ("century", "siecle siglo jahrhundert jh"),
    ("", "de del le el den am im en"),
];

fn roman(word: &str) -> Option<usize> {
    let numerals = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx xxi";
    numerals.split(' ').position(|numeral| numeral == word).map(|index| index + 1)
}

/// Takes lower-case text. Gives nothing where it has no such word.
pub(super) fn into_english(text: &str) -> Option<String> {
    // `14.VII.1918`
    if let [day, month, year] = text.split(['.', '/', '-']).map(str::trim).collect::<Vec<_>>()[..]
        && let Some(month) = roman(month).filter(|month| *month <= 12 && is_digits(day) && day.len() <= 2)
    {
        return Some(format!("{day} {} {year}", WORDS[month - 1].0));
    }
    let (mut english, mut is_changed, mut rest) = (String::new(), false, text);
    while let Some(start) = rest.find(char::is_alphabetic) {
        let end = rest[start..].find(|c: char| !c.is_alphabetic()).map_or(rest.len(), |length| start + length);
        let (before, word) = (&rest[..start], fold(&rest[start..end]));
        let follows_digit = before.ends_with(|c: char| c.is_ascii_digit());
        let known = match word.as_str() {
            "er" if follows_digit && before.ends_with('0') => Some("s"),
            "er" | "e" | "eme" if follows_digit => Some(""),
            word => {
                WORDS.iter().find(|(_, others)| others.split(' ').any(|other| other == word)).map(|(word, _)| *word)
            }
        };
        english.extend([before, known.unwrap_or(&rest[start..end])]);
        (is_changed, rest) = (is_changed || known.is_some(), &rest[end..]);
    }
    english.push_str(rest);
    let words: Vec<&str> = english.split_whitespace().collect();
    let nth = |word: &str| {
        let word = word.trim_end_matches('.');
        word.parse().ok().or(roman(word.trim_end_matches("ème").trim_end_matches('e')))
    };
    Some(match words[..] {
        ["années" | "annees" | "años" | "década", decade] => format!("{decade}s"),
        [number, "century"] | ["century", number] if is_changed => format!("{}th century", nth(number)?),
        _ if is_changed => words.join(" "),
        _ => return None,
    })
}
