//! What DPLA's ingestion does to whatever a hub sends it.

use std::collections::HashSet;

use super::{Fate, Outcome, Output};
use crate::record::Record;
use crate::syntax::{markup, url};
use crate::text::{collapse_spaces, is_digits, is_one_of};
use crate::vocab::{languages, rights};

/// For the hub view and the manual.
pub const SOFTWARE: &str = "DPLA's ingestion code of July 2026";

/// Each of DPLA's nine types, and the other words that it takes for that type.
const TYPES: &[(&str, &str)] = &[
    ("collection", "finding aid|online collection"),
    ("dataset", ""),
    ("event", ""),
    (
        "image",
        "images|stillimage|still image|photograph|photographs|aerial photographs|copy photograph|landscape photographs|\
        panoramic photographs|photo, print, drawing|portraits|self-portraits|landscapes|monochromatic|albumen prints|\
        cyanotypes|silver gelatin prints|negative|collodion negative|dry plate negatives|glass negative|glass negatives|\
        glass plate negative|nitrate negatives|slide|color slide|transparency|glass transparencies|\
        silver gelatin glass transparencies|postcard|black and white postcard|photographic postcard|poster|print|art print|\
        photomechanical print|printed graphic|engraving|costume plate|illumination|drawing|architectural drawing|\
        technical drawing|drawings--reproductions|caricatures|cartoons|painting|paintings--reproductions|map|cartographic|\
        cartographic material|nautical charts|notated music|sheet music|newsletter|mixed material",
    ),
    (
        "interactive resource",
        "interactiveresource|interactiveresources|archived website|electronic resource|online exhibit|video game",
    ),
    ("moving image", "movingimage|movingimages|film|motion picture|video"),
    (
        "physical object",
        "physicalobject|object|three dimensional artifact|appliance|container|costume|electronic component|equipment|frame|\
        furnishing|furniture|jewelry|sample book|sculpture|specimen|statue|textile|tool",
    ),
    ("sound", "sounds|audio|audiofile|recording|sound recording|oral history|oral histories|oral history recording"),
    (
        "text",
        "online text|writing|written|written document|document|documents|book|bookchapter|books and documents|codices|\
        handbook|manual|manuscript|pamphlet|publication|journal|magazine|periodical|essay|report|press release|letter|\
        letters (correspondence)|correspondence|email message|memorandum|diary|diaries|log|ledger|minutes|receipt|\
        certificate|deposition|transcript|administrative record",
    ),
];

/// The countries whose ports DPLA knows, by version of the six Creative Commons licences.
const PORTS: &[(&str, &str)] = &[
    ("1.0", "fi il nl"),
    ("2.0", "at au be br ca cl de es fr hr it jp kr nl pl tw uk za"),
    ("2.5", "ar au bg br ca ch cn co dk es hr hu il in it mk mt mx my nl pe pl pt scotland se si tw za"),
    (
        "3.0",
        "at au br ch cl cn cr cz de ec ee eg es fr gr gt hk hr ie igo it lu nl no nz ph pl pr pt ro rs sg th tw ug us \
            ve vn",
    ),
    ("4.0", ""),
];

pub fn type_for(text: &str) -> Option<&'static str> {
    let wanted = text.trim().to_lowercase();
    let names_it = |(name, others): &&(&str, &str)| {
        (*name == wanted && *name != "interactive resource")
            || others.split_terminator('|').any(|other| other == wanted)
    };
    TYPES.iter().find(names_it).map(|(name, _)| *name)
}

fn is_known_licence(path: &[&str]) -> bool {
    let is_ported = |version: &str, place: &[&str]| {
        let places = PORTS.iter().find(|(known, _)| *known == version).map(|(_, places)| *places);
        places.is_some_and(|places| {
            place.is_empty() || matches!(place, [place] if places.split_terminator(' ').any(|known| known == *place))
        })
    };
    match path {
        ["publicdomain", "mark" | "zero", "1.0"] => true,
        ["licenses", "publicdomain" | "BSD" | "MIT"] | ["licenses", "GPL", "2.0"] | ["licenses", "LGPL", "2.1"] => true,
        ["licenses", "by-nc-nd", "1.0", place @ ..] => place.is_empty(),
        ["licenses", "by" | "by-sa" | "by-nd" | "by-nc" | "by-nc-sa" | "by-nc-nd", version, place @ ..] => {
            is_ported(version, place)
        }
        ["licenses", "by-nd-nc", "1.0", place @ ..] => is_ported("1.0", place),
        ["licenses", "nc" | "nd" | "sa" | "nc-sa", "1.0", place @ ..] => matches!(place, [] | ["fi" | "nl"]),
        ["licenses", "nc" | "nd" | "sa" | "nc-sa" | "by-nd-nc", "2.0", "jp"] => true,
        ["licenses", "sampling", "1.0", place @ ..] => matches!(place, [] | ["br" | "tw"]),
        _ => false,
    }
}

/// The rights URI that DPLA makes of this text, if it knows it.
pub fn rights_uri(text: &str) -> Option<String> {
    let address = text.strip_prefix("http://").or(text.strip_prefix("https://"))?;
    if text.contains(char::is_whitespace) {
        return None;
    }
    let address = address.split('?').next()?.replace("/page/", "/vocab/").replace("/rdf", "");
    let address = address.trim_end_matches([';', ':', '/', ',', '-']);
    let uri = format!("http://{address}/");
    let is_known = match address.split('/').collect::<Vec<_>>()[..] {
        ["rightsstatements.org", "vocab", id, "1.0"] => rights::statement(id).is_some_and(|known| known.uri == uri),
        ["creativecommons.org", ref path @ ..] => is_known_licence(path),
        _ => false,
    };
    is_known.then_some(uri)
}

/// What DPLA keeps of one output, and how it differs; or why it is dropped.
fn ingest_one(output: &mut Output) -> Result<Option<&'static str>, &'static str> {
    let tidy = collapse_spaces(&markup::strip_tags(&output.text));
    let (text, how) = match output.property.trim_start_matches("sourceResource.") {
        "rights" if output.property == "rights" => {
            (rights_uri(&output.text).ok_or("DPLA does not know this rights URI")?, "DPLA rewrites the URI")
        }
        "isShownAt" | "object" | "iiifManifest" => return Ok(None),
        "type" => {
            (type_for(&tidy).ok_or("it is not one of DPLA's nine types")?.into(), "it becomes one of DPLA's types")
        }
        "language" => match languages::recognise(&tidy) {
            Some((language, _)) => {
                output.details = vec![("iso639_3", language.code.into())];
                (language.name().into(), "DPLA shows the language's name")
            }
            None => (tidy, "DPLA tidies the text"),
        },
        "title" | "creator" | "contributor" | "publisher" | "subject" if !url::is_url(&tidy) => (
            tidy.trim_matches(['-', ';', ':', ',', '/', '\\', ' ']).into(),
            "DPLA tidies the text and trims its punctuation",
        ),
        name => {
            let (begin, end) = tidy.split_once('-').unwrap_or((&tidy, &tidy));
            if name == "date"
                && output.details.is_empty()
                && [begin, end].iter().all(|year| year.len() == 4 && is_digits(year))
            {
                output.details = vec![("begin", begin.into()), ("end", end.into())];
            }
            (tidy, "DPLA tidies the text")
        }
    };
    if text.is_empty() {
        return Err("nothing is left of it");
    }
    Ok((std::mem::replace(&mut output.text, text) != output.text).then_some(how))
}

pub(super) fn ingest(outcomes: &mut [Outcome]) {
    let mut seen = HashSet::new();
    for outcome in outcomes.iter_mut().filter(|outcome| !outcome.outputs.is_empty()) {
        let (mut change, mut loss) = (None, None);
        outcome.outputs.retain_mut(|output| {
            let takes_one = matches!(output.property.as_str(), "isShownAt" | "object");
            let kept = ingest_one(output).and_then(|how| {
                let text = if takes_one { String::new() } else { output.text.clone() };
                let why = if takes_one { "DPLA keeps only the first" } else { "DPLA drops a repeated value" };
                seen.insert((output.property.clone(), text)).then_some(how).ok_or(why)
            });
            (change, loss) = (change.or(kept.unwrap_or_default()), loss.or(kept.err()));
            kept.is_ok()
        });
        match (outcome.outputs.first(), change, &mut outcome.fate) {
            (None, ..) => outcome.fate = Fate::Dropped(loss.unwrap_or_default()),
            (Some(_), Some(how), Fate::Changed(steps)) => steps.push(how),
            (Some(_), Some(how), Fate::Kept) => outcome.fate = Fate::Changed(vec![how]),
            _ => {}
        }
        if let Some(first) = outcome.outputs.first().filter(|_| change.is_some()) {
            outcome.result.clone_from(&first.text);
        }
    }
}

/// What an item lacks to go on from DPLA to Wikimedia Commons, apart from its institution's consent.
pub fn lacks_for_commons(record: &Record, outcomes: &[Outcome]) -> Vec<&'static str> {
    let outputs = || outcomes.iter().flat_map(|outcome| &outcome.outputs);
    let open = ["/NoC-US/", "/NKC/", "/publicdomain/mark/", "/publicdomain/zero/", "/licenses/by/", "/licenses/by-sa/"];
    let is_open = outputs().any(|output| output.property == "rights" && crate::text::contains_any(&output.text, &open));
    let is_media = |link: &str| {
        let kinds = ["jpg", "jpeg", "png", "gif", "tif", "tiff", "jp2", "pdf", "mp3", "wav", "mp4"];
        let is_preview =
            link.contains("thumb") || outputs().any(|output| output.property == "object" && output.text == link);
        link.contains("manifest") || (is_one_of(url::extension(link), &kinds) && !is_preview)
    };
    let links = record.values.iter().map(|value| value.text.trim()).filter(|text| url::is_url(text));
    let has_media = outputs().any(|output| output.property == "iiifManifest") || links.into_iter().any(is_media);
    let rights = "rights that are No Copyright - United States, No Known Copyright, the Public Domain Mark, CC0, CC \
        BY or CC BY-SA";
    [(is_open, rights), (has_media, "a IIIF manifest or a link to its full-size media")]
        .into_iter()
        .filter_map(|(has, what)| (!has).then_some(what))
        .collect()
}

#[test]
fn knows_rights_uris_as_dpla_does() {
    for (text, known) in [
        ("https://rightsstatements.org/page/InC/1.0/?language=en", Some("http://rightsstatements.org/vocab/InC/1.0/")),
        ("https://creativecommons.org/licenses/by/3.0/us", Some("http://creativecommons.org/licenses/by/3.0/us/")),
        ("https://creativecommons.org/licenses/by/3.0/zz/", None),
        ("https://creativecommons.org/licenses/by/4.0/deed.en", None),
        ("https://www.creativecommons.org/licenses/by/4.0/", None),
        ("http://rightsstatements.org/vocab/inc/1.0/", None),
    ] {
        assert_eq!(rights_uri(text).as_deref(), known, "{text}");
    }
}
