//! Creative Commons licenses that are named in words.

use super::rights::{self, Reading, Statement};
use super::rights_prose::OF_ANOTHER_TIME_OR_THING;
use crate::text::{contains_any, words};

/// The licenses that a text may mean, and whether it names just that one outright.
pub fn named_in(text: &str) -> Option<(Vec<Statement>, bool)> {
    let prose = contains_any(text, &["CC", "cc", "ommons", "OMMONS"]).then(|| text.to_ascii_lowercase())?;
    let prose = [
        ("non-", "non"),
        ("non c", "nonc"),
        ("no deriv", "noderiv"),
        ("no-deriv", "noderiv"),
        ("share ", "share"),
        ("share-", "share"),
    ]
    .iter()
    .fold(prose, |prose, (apart, joined)| prose.replace(apart, joined));
    let all: Vec<&str> = words(&prose).take(500).collect();
    let starts = (0..all.len()).filter(|at| matches!(all[*at], "cc" | "cc0" | "commons"));
    let mut named: Vec<Naming> = starts.filter_map(|at| Naming::read(&all[at..])).collect();
    named.sort_by_key(|naming| naming.version.is_none());
    let first = named.first()?;
    let is_alone = named.iter().all(|other| other.code == first.code);
    // What stands just before a license may deny it, or give it to something else.
    let lead = &all[..all.iter().position(|word| matches!(*word, "cc" | "cc0" | "commons"))?];
    if lead.iter().rev().take(5).any(|word| matches!(*word, "not" | "metadata")) {
        return None;
    }
    let is_hedged = all.iter().any(|word| {
        matches!(*word, "not" | "except" | "unless" | "some" | "portions") || OF_ANOTHER_TIME_OR_THING.contains(word)
    });
    let paths = match (first.code.as_str(), &first.version) {
        ("zero", _) => vec!["publicdomain/zero/1.0".to_owned()],
        (code, Some(version)) => vec![format!("licenses/{code}/{version}")],
        (code, None) => ["4.0", "3.0", "2.0"].map(|version| format!("licenses/{code}/{version}")).into(),
    };
    let known = |path: &String| match rights::read(&format!("https://creativecommons.org/{path}/")) {
        Reading::Known(license) => Some(license),
        _ => None,
    };
    let licenses: Vec<Statement> = paths.iter().filter_map(known).collect();
    let is_outright = licenses.len() == 1 && is_alone && !is_hedged && !first.may_be_ported;
    (!licenses.is_empty()).then_some((licenses, is_outright))
}

struct Naming {
    /// `by-nc`, or `zero`
    code: String,
    /// `4.0`, `3.0/us`
    version: Option<String>,
    /// An older version is followed by a word that may name a country's own.
    may_be_ported: bool,
}

impl Naming {
    /// From the words that begin with `cc` or `commons`.
    fn read(words: &[&str]) -> Option<Naming> {
        if matches!(words, ["cc0", ..] | [_, "zero" | "0", ..]) {
            return Some(Naming { code: "zero".into(), version: None, may_be_ported: false });
        }
        let mut terms = Vec::new();
        let mut rest = &words[1..];
        while let [word, later @ ..] = rest {
            match *word {
                "by" | "attribution" => terms.push("by"),
                "nc" | "noncommercial" => terms.push("nc"),
                "nd" | "noderivs" | "noderivatives" | "noderivative" => terms.push("nd"),
                "sa" | "sharealike" => terms.push("sa"),
                "license" | "licence" | "works" | "version" | "v" | "international" => {}
                _ => break,
            }
            rest = later;
        }
        let code: Vec<&str> = ["by", "nc", "nd", "sa"].into_iter().filter(|term| terms.contains(term)).collect();
        let (version, may_be_ported) = match rest {
            [major @ ("2" | "3"), minor, "us", ..] | [major @ ("2" | "3"), minor, "united", "states", ..] => {
                (Some(format!("{major}.{minor}/us")), false)
            }
            [major @ ("1" | "2" | "3" | "4"), minor @ ("0" | "5"), later @ ..] => {
                let is_general = |word: &&str| matches!(*word, "unported" | "generic" | "license" | "licence");
                (Some(format!("{major}.{minor}")), *major != "4" && !later.first().is_none_or(is_general))
            }
            _ => (None, false),
        };
        (code.first() == Some(&"by")).then(|| Naming { code: code.join("-"), version, may_be_ported })
    }
}

#[test]
fn reads_a_license_as_people_write_it() {
    for (text, expected) in [
        ("CC BY-NC 4.0", "licenses/by-nc/4.0/"),
        ("cc-by-sa-3.0", "licenses/by-sa/3.0/"),
        ("Creative Commons Attribution License 4.0 International", "licenses/by/4.0/"),
        (
            "Creative Commons Attribution-Non-Commercial-No Derivative Works 3.0 United States",
            "licenses/by-nc-nd/3.0/us/",
        ),
        ("Under a Creative Commons Attribution-Share Alike 2.5 License (CC BY-SA).", "licenses/by-sa/2.5/"),
        ("CC0 1.0 Universal", "publicdomain/zero/1.0/"),
        ("CC BY", "? licenses/by/4.0/"),
        ("CC BY 3.0 Germany", "? licenses/by/3.0/"),
        ("The text is CC BY 4.0, and the plates CC BY-NC 4.0", "? licenses/by/4.0/"),
        ("Formerly under CC BY 4.0", "? licenses/by/4.0/"),
        ("Not under CC BY 4.0", "-"),
        ("Digital Commons, accessed by staff", "-"),
    ] {
        let said = named_in(text).map_or("-".into(), |(licenses, is_outright)| {
            licenses[0].uri.replace("https://creativecommons.org/", if is_outright { "" } else { "? " })
        });
        assert_eq!(said, expected, "{text}");
    }
}
