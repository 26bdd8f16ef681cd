//! Common genres and physical media, each with the DCMI types that its items have.

use std::sync::LazyLock;

use foldhash::HashMap;

use crate::recent::Recent;
use crate::text::{fold, shorten, words};

#[derive(Debug)]
pub struct Genre {
    pub name: &'static str,
    types: &'static str,
    other_names: &'static str,
}

impl Genre {
    /// Likeliest first.
    pub fn types(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.types.split('|')
    }
}

static ALL: LazyLock<Vec<Genre>> = LazyLock::new(|| {
    let parse = |line: &'static str| {
        let mut columns = line.split('\t');
        let mut next = || columns.next().unwrap_or("");
        Genre { name: next(), types: next(), other_names: next() }
    };
    include_str!("../../data/genres.tsv").lines().map(parse).collect()
});

fn key(name: &str) -> String {
    words(&fold(name)).collect::<Vec<_>>().join(" ")
}

static BY_NAME: LazyLock<HashMap<String, &Genre>> = LazyLock::new(|| {
    let mut found = HashMap::default();
    for genre in ALL.iter() {
        let plural = key(genre.name.split(" (").next().unwrap_or(genre.name));
        let singulars =
            [("ies", "y"), ("es", ""), ("s", "")].map(|(end, new)| Some(format!("{}{new}", plural.strip_suffix(end)?)));
        // "Plates" must not make a genre of "plat".
        let is_regular = |name: &String| !plural.ends_with("es") || name.ends_with(['e', 'y', 's', 'x', 'h', 'o']);
        for singular in singulars.into_iter().flatten().filter(is_regular) {
            found.entry(singular).or_insert(genre);
        }
        found.insert(plural, genre);
        found.extend(genre.other_names.split_terminator('|').map(|name| (key(name), genre)));
    }
    found
});

/// The genre that a text names, and whether it names it outright: as a whole, or as its last words.
pub fn named_in(text: &str) -> Option<(&'static Genre, bool)> {
    thread_local!(static RECENT: Recent<Option<(&'static Genre, bool)>> = const { Recent::new() });
    Recent::or_work_out(&RECENT, text, search_for_name)
}

fn search_for_name(text: &str) -> Option<(&'static Genre, bool)> {
    let text = match text.strip_prefix("info:eu-repo/semantics/") {
        // OpenAIRE's terms are words run together: `doctoralThesis`.
        Some(term) => super::dcmi::spaced(&shorten(term, 100)).into(),
        None => shorten(text, 100),
    };
    let whole = key(&text);
    let head = key(text.split(['(', ',', '/', ':', '[']).next().unwrap_or_default());
    // "Photograph of a painting" is a photograph.
    let head = [" of ", " for ", " with ", " on ", " from ", " in "]
        .iter()
        .fold(head.as_str(), |head, word| head.split(word).next().unwrap_or(head));
    let endings = |text: &'_ str| -> Option<&'static Genre> {
        let starts = [0].into_iter().chain(text.match_indices(' ').map(|(at, _)| at + 1));
        starts.into_iter().find_map(|start| BY_NAME.get(&text[start..]).copied())
    };
    if let Some(genre) = BY_NAME.get(&whole) {
        return Some((genre, true));
    }
    let mentioned = || whole.split(' ').filter_map(|word| BY_NAME.get(word).copied());
    match endings(head) {
        Some(genre) => {
            // A photograph of a letter is read, though one of a painting is looked at.
            let shows_a_text = whole.contains(" of ") && mentioned().any(|other| other.types == "Text");
            let lists_others = text.contains(['/', ',']) || whole.contains(" and ") || shows_a_text;
            Some((genre, !lists_others || mentioned().all(|other| other.types == genre.types)))
        }
        None => mentioned().next().map(|genre| (genre, false)),
    }
}

#[test]
fn finds_the_genre_that_a_phrase_names() {
    for (text, expected) in [
        ("stereograph", Some(("Stereographs", true))),
        ("Hand-colored postcards (views)", Some(("Postcards", true))),
        ("Photograph of a letter", Some(("Photographs", false))),
        ("Photograph of a painting", Some(("Photographs", true))),
        ("Letter and photograph", Some(("Photographs", false))),
        ("Thesis", Some(("Theses", true))),
        ("info:eu-repo/semantics/doctoralThesis", Some(("Dissertations", true))),
        ("Miscellaneous", None),
    ] {
        assert_eq!(named_in(text).map(|(genre, outright)| (genre.name, outright)), expected, "{text}");
    }
    assert!(ALL.iter().flat_map(Genre::types).all(|name| super::dcmi::recognise(name) == Some(name)));
}
