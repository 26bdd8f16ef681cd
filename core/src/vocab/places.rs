//! A gazetteer's place, in the forms that the guidelines ask for.

use std::sync::LazyLock;

use foldhash::HashSet;
use serde::{Deserialize, Serialize};

use crate::profile::PlaceForm;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Place {
    /// The place itself, then each larger one.
    pub names: Vec<String>,
    /// `46.99651, -120.54785`
    pub coordinates: Option<String>,
}

impl Place {
    /// Each way to write it, with what that way is called; the profile's own comes first.
    pub fn forms(&self, uri: Option<&str>, first: PlaceForm) -> Vec<(&'static str, String)> {
        let hierarchy = self.names.join(", ");
        let subdivided = self.names.iter().rev().map(String::as_str).collect::<Vec<_>>().join("--");
        let linked: Vec<&str> =
            [Some(hierarchy.as_str()), uri, self.coordinates.as_deref()].into_iter().flatten().collect();
        let mut forms = vec![
            (PlaceForm::Hierarchy, "Hierarchy", hierarchy.clone()),
            (PlaceForm::Subdivided, "Subdivided", subdivided),
            (PlaceForm::Linked, "With URI and coordinates", linked.join(", ")),
        ];
        forms.sort_by_key(|(form, ..)| *form != first);
        let qualified = match &self.names[..] {
            [name, .., state, _] | [name, state] => Some(("Qualified", format!("{name} ({state})"))),
            _ => None,
        };
        let coordinates = self.coordinates.clone().map(|coordinates| ("Coordinates", coordinates));
        let mut forms: Vec<_> =
            forms.into_iter().map(|(_, name, text)| (name, text)).chain(qualified).chain(coordinates).collect();
        forms.dedup_by(|a, b| a.1 == b.1);
        forms
    }
}

/// The countries, and the states and provinces of the United States and Canada.
pub(crate) static REGIONS: LazyLock<HashSet<&str>> =
    LazyLock::new(|| include_str!("../../data/regions.txt").lines().collect());

pub(crate) fn is_region(name: &str) -> bool {
    REGIONS.contains(name)
}

/// Whether the text names a country or state, in full or as catalogers abbreviate one after a town.
pub fn names_a_region(text: &str) -> bool {
    let mut parts = text.split([',', ';', '(', ')', '|']).flat_map(|part| part.split("--")).map(str::trim);
    let is_abbreviation = |part: &str| {
        let is_postal = part.len() == 2 && part.bytes().all(|byte| byte.is_ascii_uppercase());
        is_postal || ((3..=6).contains(&part.len()) && part.ends_with('.') && part.starts_with(char::is_uppercase))
    };
    parts.clone().skip(1).any(is_abbreviation) || parts.any(is_region)
}

#[test]
fn writes_each_guidelines_form() {
    let names = ["Boise", "Ada County", "Idaho", "United States"].map(String::from).to_vec();
    let forms = Place { names, coordinates: Some("43.6, -116.2".into()) }
        .forms(Some("https://example.org/1/"), PlaceForm::Linked);
    let texts: Vec<String> = forms.into_iter().map(|(_, text)| text).collect();
    assert_eq!(
        texts,
        [
            "Boise, Ada County, Idaho, United States, https://example.org/1/, 43.6, -116.2",
            "Boise, Ada County, Idaho, United States",
            "United States--Idaho--Ada County--Boise",
            "Boise (Idaho)",
            "43.6, -116.2",
        ]
    );
}
