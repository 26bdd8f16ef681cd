//! What column headings mean, by the habits of CONTENTdm, Omeka, DSpace and CollectionBuilder.

use cardwright_core::text::{is_one_of, squash, strip_prefix_ignoring_case, words};
use cardwright_core::{Key, Term, Value};

const HABITS: &[(Term, &str)] = &[
    (Term::Title, "titles itemtitle objecttitle maintitle"),
    (Term::Alternative, "othertitle alternatetitle alttitle varianttitle"),
    (Term::Creator, "creators author authors photographer artist interviewee"),
    (Term::Contributor, "contributors interviewer"),
    (Term::Date, "dateoriginal originaldate year"),
    (Term::Created, "creationdate dateofcreation"),
    (Term::Issued, "publicationdate datepublished"),
    (
        Term::Subject,
        "subjects keyword keywords topic topics tags subjectheadings subjectnames subjecttopics subjectplaces \
            subjectlocal subjectkw",
    ),
    (Term::Spatial, "place places location geographiccoverage geographiclocation"),
    (Term::Temporal, "timeperiod"),
    (Term::Type, "types genre objecttype itemtype resourcetype dcmitype subtype materialtype"),
    (Term::Format, "fileformat mimetype digitalformat formatdigital"),
    (Term::Medium, "formatoriginal originalformat"),
    (Term::Extent, "dimensions duration"),
    (Term::Language, "languages languagecode"),
    (Term::Identifier, "identifiers referenceurl cdmurl url permalink isshownat viewerurl localidentifier"),
    (Term::Thumbnail, "thumbnailurl preview"),
    (Term::Rights, "rightsstatement rightsuri standardizedrights standardizedrightsstatement rightsusage copyright"),
    (Term::IsPartOf, "digitalcollection collectionname"),
    (Term::HasFormat, "relationhasformatof"),
];

const VOCABULARIES: &[(&str, &str)] = &[
    ("lcsh", "lcsh"),
    ("lctgm", "tgm"),
    ("tgm", "tgm"),
    ("aat", "aat"),
    ("mesh", "mesh"),
    ("fast", "fast"),
    ("lcnaf", "lcnaf"),
    ("tgn", "tgn"),
];

pub fn vocabulary(name: &str) -> Option<&'static str> {
    VOCABULARIES.iter().find(|(known, _)| *known == name).map(|(_, vocabulary)| *vocabulary)
}

/// A heading or element name with no prefix.
pub fn plain(name: &str) -> Option<Key> {
    let squashed = squash(name);
    if ["fulltext", "transcript", "transcription", "objecttranscript"].contains(&squashed.as_str()) {
        return Some(Key::Local("Transcription".into()));
    }
    let by_habit =
        || HABITS.iter().find(|(_, names)| names.split(' ').any(|known| known == squashed)).map(|(term, _)| *term);
    Term::from_spelling(name).or_else(by_habit).map(Key::Term)
}

/// A value with all but its text, for `Title-Alternative`, `Dublin Core:Title`, `dc.date.issued[en]` or `Subject (LCSH)`.
pub fn read(heading: &str) -> Option<Value> {
    let tagged = heading.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).or(heading.rsplit_once(" @"));
    let is_language =
        |tag: &str| tag.is_empty() || cardwright_core::vocab::languages::recognise(tag).is_some_and(|_| tag.len() <= 6);
    let (name, language) =
        tagged.filter(|(_, tag)| is_language(tag)).map_or((heading, ""), |(name, tag)| (name.trim(), tag));
    let name = without_instruction(name);
    // Spreadsheet tools number repeated headings: `Subject 2`, `Subject.1`.
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches([' ', '.', '_', '#']);
    let prefixes = [
        "dublin core:",
        "dublin core :",
        "dcterms:",
        "dcterms.",
        "dcterms_",
        "dct:",
        "dc:",
        "dc.",
        "dc_",
        "dc ",
        "edm:",
        "schema:",
    ];
    let unprefixed = prefixes.iter().find_map(|prefix| strip_prefix_ignoring_case(name, prefix)).map(str::trim);
    let squashed = squash(unprefixed.unwrap_or(name));
    let controlled = VOCABULARIES
        .iter()
        .find_map(|(suffix, vocabulary)| Some((plain(squashed.strip_suffix(suffix)?)?, *vocabulary)));
    let key = match (&controlled, unprefixed) {
        (Some((key, _)), _) => key.clone(),
        (None, Some(name)) => Term::from_dotted(name).map(Key::Term).or_else(|| plain(name))?,
        (None, None) => plain(name)?,
    };
    let language = Some(language.to_owned()).filter(|tag| !tag.is_empty());
    Some(Value { language, vocabulary: controlled.map(|(_, vocabulary)| vocabulary.into()), ..Value::new(key, "") })
}

/// `Date (YYYY-MM-DD)` is a date; `Date (scanned)` is something else.
fn without_instruction(heading: &str) -> &str {
    let instructions =
        ["yyyy", "required", "mandatory", "optional", "recommended", "repeatable", "iso", "edtf", "w3cdtf", "separate"];
    let is_instruction = |remark: &str| {
        words(remark).any(|word| is_one_of(word, &instructions)) || squash(remark).starts_with("lastfirst")
    };
    let parts = heading.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    parts.filter(|(_, remark)| is_instruction(remark)).map_or(heading, |(name, _)| name.trim_end())
}

#[cfg(test)]
mod tests {
    #[test]
    fn reads_each_systems_headings() {
        for (heading, expected) in [
            ("Title-Alternative", "alternative"),
            ("REFERENCE URL", "identifier"),
            ("Dublin Core:Title", "title"),
            ("dcterms:isPartOf", "isPartOf"),
            ("dc.date.issued[en]", "issued en"),
            ("dc.contributor.author", "creator"),
            ("Subjects (LCTGM)", "subject tgm"),
            ("subject-lcsh", "subject lcsh"),
            ("Subject.1", "subject"),
            ("rightsstatement", "rights"),
            ("Full text", "local:Transcription"),
            ("Date Created (YYYY-MM-DD)", "created"),
            ("Title [required]", "title"),
            ("Creator (Last, First)", "creator"),
            ("Date (scanned)", ""),
            ("Date Digital", ""),
            ("date-is-approximate?", ""),
            ("dc.date.accessioned", ""),
        ] {
            let said =
                super::read(heading).map(|value| [Some(value.key.to_string()), value.language, value.vocabulary]);
            assert_eq!(said.into_iter().flatten().flatten().collect::<Vec<_>>().join(" "), expected, "{heading}");
        }
    }
}
