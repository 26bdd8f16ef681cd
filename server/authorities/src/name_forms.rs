//! Finding the forms that one name has in a collection.

use std::cmp::Reverse;

use cardwright_core::syntax::name;
use cardwright_core::text::{fold, split_list, without_trailing_punctuation, words};
use foldhash::HashMap;

const LONGEST_NAME: usize = 250;

/// `Reed, Ann B. (Ann Brown), 1871-1950` and `Ann B Reed` alike. `James, Henry` and `Henry, James` stay apart.
fn key(form: &str) -> String {
    let undated = name::undated(form);
    let direct = match undated.split_once(',').filter(|_| name::is_personal(form)) {
        Some((surname, given)) => format!("{} {surname}", given.split('(').next().unwrap_or(given)),
        None => undated,
    };
    words(&fold(&direct)).collect::<Vec<_>>().join(" ")
}

fn years(form: &str) -> Vec<&str> {
    words(form).filter(|word| word.len() == 4 && word.starts_with(char::is_numeric)).collect()
}

/// Whether a fuller form could be the same person's: it has every year that the other has, and its other names.
fn could_extend(fuller: &str, form: &str) -> bool {
    let in_brackets = |form: &str| form.split_once('(').map(|(_, rest)| fold(rest.split(')').next().unwrap_or(rest)));
    let same_names = in_brackets(fuller)
        .zip(in_brackets(form))
        .is_none_or(|(one, other)| one == other || other.contains(char::is_numeric));
    let same_birth = !form.contains("b. ") || years(form).first() == years(fuller).first();
    same_names && same_birth && years(form).iter().all(|year| years(fuller).contains(year))
}

/// In order of weight: its years, sound punctuation and case, the surname first, periods after initials, and accents.
fn merit(form: &str) -> (usize, [bool; 4]) {
    let is_bare_initial = |part: &str| part.chars().count() == 1 && part.starts_with(char::is_uppercase);
    let is_sound = form.contains(char::is_lowercase) && !form.contains("--") && !form.ends_with(',');
    (years(form).len(), [is_sound, form.contains(", "), !form.split([' ', ',']).any(is_bare_initial), !form.is_ascii()])
}

#[derive(Default)]
pub struct NameCensus(HashMap<String, i64>);

impl NameCensus {
    /// `text` is a creator or contributor, or a list of them.
    pub fn add(&mut self, text: &str, records: i64) {
        for form in split_list(text).map(name::without_role).filter(|form| form.len() <= LONGEST_NAME) {
            *self.0.entry(form.into()).or_default() += records;
        }
    }

    /// Each form that has better ones, with those. Of equal forms the commoner is better.
    pub fn variants(self) -> Vec<(String, Vec<String>)> {
        let mut groups = HashMap::<String, Vec<(String, i64)>>::default();
        for (form, count) in self.0 {
            groups.entry(key(&form)).or_default().push((form, count));
        }
        let mut variants = Vec::new();
        for (_, mut forms) in
            groups.into_iter().filter(|(key, forms)| !key.is_empty() && (2..50).contains(&forms.len()))
        {
            forms.sort_by_cached_key(|(form, count)| (Reverse((merit(form), *count)), form.clone()));
            let mut leaders: Vec<&str> = Vec::new();
            for (form, _) in &forms {
                let fuller: Vec<&str> = leaders.iter().copied().filter(|leader| could_extend(leader, form)).collect();
                // Hubs trim a final period.
                let is_one_of_them = fuller
                    .iter()
                    .any(|leader| without_trailing_punctuation(leader) == without_trailing_punctuation(form));
                if fuller.is_empty() {
                    leaders.push(form);
                } else if !is_one_of_them {
                    variants.push((form.clone(), fuller.into_iter().take(3).map(String::from).collect()));
                }
            }
        }
        variants.sort();
        variants
    }
}

#[test]
fn each_form_is_led_to_the_fullest_and_namesakes_stay_apart() {
    let mut census = NameCensus::default();
    for names in [
        "Reed, Ann, 1871-1950; Ann Reed; Reed, Ann, 1871-; Reed, Ann, 1871-1950.",
        "Berg, Bo, 1801-1860; Berg, Bo, 1901-1960; Berg, Bo, editor",
        "James, Henry; Henry, James; Oregon. Dept. of Forestry; Oregon. Dept. of Forestry; Oregon -- Dept. of Forestry",
        "Lund, J. (John); Lund, J. (Jane); Moe, Al B; Moe, Al B; Moe, Al B.",
    ] {
        census.add(names, 1);
    }
    let said = census.variants().into_iter().map(|(form, better)| format!("{form} > {}", better.join(" | ")));
    assert_eq!(
        Vec::from_iter(said),
        [
            "Ann Reed > Reed, Ann, 1871-1950",
            "Berg, Bo > Berg, Bo, 1801-1860 | Berg, Bo, 1901-1960",
            "Moe, Al B > Moe, Al B.",
            "Oregon -- Dept. of Forestry > Oregon. Dept. of Forestry",
            "Reed, Ann, 1871- > Reed, Ann, 1871-1950",
        ]
    );
}
