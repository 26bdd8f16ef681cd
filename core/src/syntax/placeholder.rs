//! Words that stand where a value is not known.

use std::sync::LazyLock;

use foldhash::HashSet;

const PLACEHOLDERS: &str = "unknown unk unkown nd undated nodate notdated sn sl na none noneindicated nonegiven \
    notindicated snsl slsn null nil notapplicable notavailable \
    notknown notgiven notstated notprovided notspecified notrecorded unspecified unidentified tbd tba todo tobedetermined \
    placeholder tobeadded noinformation noinfo nodata undetermined unattributed unnamed seeabove sameasabove \
    nonelisted noneprovided nonespecified noneavailable xxx xxxx sansdate sinfecha ohnejahr inconnu inconnue desconocido desconocida unbekannt";
/// With one of the next, before or after, these make a placeholder.
const DOUBTS: [&str; 3] = ["unknown", "unidentified", "unspecified"];
/// `not listed`, `date not listed`, `no date listed`
const STATED: &str = "identified known given available listed recorded stated provided specified indicated named";
const SUBJECTS: &str = "date author creator photographer artist maker publisher place location name title format language \
    dateofpublication placeofpublication";

/// Each byte in lower case, or nought for ASCII's spaces and marks.
static LETTERS: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], u8::MAX);
    while byte > 0 {
        if byte.is_ascii_alphanumeric() || !byte.is_ascii() {
            table[byte as usize] = byte.to_ascii_lowercase();
        }
        byte -= 1;
    }
    table
};

pub fn is_placeholder(text: &str) -> bool {
    const LONGEST: usize = 40;
    if text.len() > LONGEST {
        return false;
    }
    let mut letters = [0; LONGEST];
    let mut length = 0;
    for letter in text.bytes().map(|byte| LETTERS[usize::from(byte)]) {
        letters[length] = letter;
        length += usize::from(letter != 0);
    }
    static KNOWN: LazyLock<HashSet<Vec<u8>>> = LazyLock::new(|| {
        let pairs =
            SUBJECTS.split(' ').flat_map(|what| DOUBTS.map(|doubt| [[doubt, what].concat(), [what, doubt].concat()]));
        let denied = SUBJECTS.split(' ').chain([""]).flat_map(|what| {
            STATED.split(' ').flat_map(move |how| [format!("{what}not{how}"), format!("no{what}{how}")])
        });
        let lacking = SUBJECTS.split(' ').map(|what| format!("no{what}"));
        let all = PLACEHOLDERS.split_whitespace().map(String::from).chain(pairs.flatten()).chain(denied).chain(lacking);
        all.map(String::into_bytes).collect()
    });
    match &letters[..length] {
        [] => text.bytes().all(|byte| b"?-".contains(&byte)) && !text.is_empty(),
        // Bare, these are North Dakota, sodium, tin or a surname; `Na, S.` is a name too.
        b"nd" | b"sn" | b"sl" | b"na" => !text.contains(',') && (text.contains(['.', '/']) || is_lower(text)),
        // Every placeholder has one of these letters first, or a doubt at its end.
        letters @ ([b'u' | b'n' | b't' | b'p' | b'x' | b's' | b'o' | b'i' | b'd', ..] | [.., b'n' | b'd' | b'e']) => {
            KNOWN.contains(letters)
        }
        _ => false,
    }
}

/// Also the noughts and nines that fill an empty date, and its abbreviations in other languages.
pub fn is_placeholder_date(text: &str) -> bool {
    let is_filled_with = |digit: char| text.contains(digit) && text.chars().all(|c| c == digit || "-/.: ".contains(c));
    is_placeholder(text)
        || is_filled_with('0')
        || (text.len() >= 4 && is_filled_with('9'))
        || crate::text::is_one_of(
            text.trim_matches(['[', ']']),
            &["s.d.", "s.f.", "s.a.", "o.j.", "nd", "na", "uuuu", "yyyy-mm-dd"],
        )
}

fn is_lower(text: &str) -> bool {
    !text.contains(char::is_uppercase)
}
