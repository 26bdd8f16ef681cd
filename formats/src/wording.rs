//! Reading a list of terms to review, in the shapes that libraries publish.

use std::io::Read;

use cardwright_core::knowledge::WordingTerm;
use cardwright_core::text::{is_one_of, squash};
use yaml_rust2::{Yaml, YamlLoader};

use crate::error::Position;
use crate::{Cause, ReadError, read_text};

const TERM: &[&str] = &["term", "terms", "word", "words", "phrase", "originalterm", "oldterm", "outdatedterm"];
const INSTEAD: &[&str] =
    &["instead", "replacement", "use", "useinstead", "preferred", "preferredterm", "alternative", "newterm"];
const REASON: &[&str] = &["why", "reason", "rationale", "note", "notes", "context", "category"];

/// A table with a Term column; one with a column of terms for each category; a term a line; or YAML that gives each term
/// a `replacement` and a `rationale`.
pub fn read(input: impl Read, name: &str) -> Result<Vec<WordingTerm>, ReadError> {
    let read = || {
        let text = read_text(input)?;
        if text.contains('\0') || text.trim_start().starts_with(['<', '{']) {
            return Err(Cause::Unsupported("a wording list is CSV, YAML, or text with a term a line".into()).into());
        }
        let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
        let is_yaml = is_one_of(extension, &["yml", "yaml"])
            || text.lines().any(|line| line.trim_start().starts_with("replacement:"));
        let mut terms = if is_yaml { from_yaml(&text)? } else { from_table(&text, is_one_of(extension, &["txt"]))? };
        terms.retain(|term| !term.key().is_empty());
        if terms.is_empty() { Err(Cause::Unsupported("it holds no terms".into()).into()) } else { Ok(terms) }
    };
    read().map_err(|error: ReadError| error.in_file(name))
}

fn from_yaml(text: &str) -> Result<Vec<WordingTerm>, ReadError> {
    let refusal = |cause: &str, line: usize| Cause::Unsupported(cause.into()).at(Position::Line(line as u64));
    // Aliases can multiply without end, and no list needs them.
    let is_alias = |line: &str| {
        line.split([' ', '[', ',']).any(|word| word.starts_with('*') && word.len() > 1) && !line.contains(['"', '#'])
    };
    if let Some(line) = text.lines().position(is_alias) {
        return Err(refusal("YAML aliases are not read", line + 1));
    }
    let documents = YamlLoader::load_from_str(text).map_err(|error| refusal(error.info(), error.marker().line()))?;
    let (mut terms, mut pending) = (Vec::new(), Vec::from_iter(&documents));
    while let Some(node) = pending.pop() {
        for (key, value) in node.as_hash().into_iter().flatten() {
            let part = |name: &str| value[name].as_str();
            match (key.as_str(), part("replacement").or(value.as_str())) {
                (Some(term), Some(instead)) => {
                    terms.push(WordingTerm::from_cells([term, instead, part("rationale").unwrap_or_default()]));
                }
                _ => pending.push(value),
            }
        }
        let listed = node.as_vec().into_iter().flatten().filter_map(Yaml::as_str);
        terms.extend(listed.map(|term| WordingTerm::from_cells([term, "", ""])));
    }
    Ok(terms)
}

fn from_table(text: &str, may_be_lines: bool) -> Result<Vec<WordingTerm>, ReadError> {
    let first_line = text.lines().next().unwrap_or_default();
    let delimiter = [b'\t', b';', b','].into_iter().find(|mark| first_line.contains(char::from(*mark)));
    let Some(delimiter) = delimiter.filter(|mark| !may_be_lines || *mark == b'\t') else {
        let lines =
            text.lines().map(|line| line.trim().trim_matches('"')).skip_while(|line| TERM.contains(&&*squash(line)));
        return Ok(lines.map(|line| WordingTerm::from_cells([line, "", ""])).collect());
    };
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let rows =
        reader.into_records().collect::<Result<Vec<_>, _>>().map_err(|error| Cause::Unsupported(error.to_string()))?;
    let Some((header, rows)) = rows.split_first() else { return Ok(Vec::new()) };
    let column = |names: &[&str]| header.iter().position(|heading| names.contains(&&*squash(heading)));
    let Some(term) = column(TERM) else {
        // Each column is a category.
        let cells = rows.iter().flat_map(|row| row.iter().zip(header));
        return Ok(cells
            .map(|(term, category)| WordingTerm::from_cells([term, "", &format!("Listed under {category}.")]))
            .collect());
    };
    let columns = [Some(term), column(INSTEAD), column(REASON)];
    let cells = |row: &csv::StringRecord| {
        WordingTerm::from_cells(columns.map(|at| at.and_then(|at| row.get(at)).unwrap_or_default()))
    };
    Ok(rows.iter().map(cells).collect())
}

#[test]
fn reads_each_shape() {
    for (name, text, expected) in [
        ("a.csv", "\u{feff}Why,Term,Instead\r\n\"Old, and rude\",lame,disabled\r\n", Ok("lame|disabled|Old, and rude")),
        ("a.csv", "Praise;Gender\ngenius;\n;mrs.\n", Ok("genius||Listed under Praise. mrs.||Listed under Gender.")),
        ("a.txt", "aliens, illegal\n\nlame\n", Ok("aliens, illegal|| lame||")),
        (
            "a.yml",
            "main:\n  \"Aliens\":\n    replacement: Noncitizens\n    rationale: Why\n",
            Ok("Aliens|Noncitizens|Why"),
        ),
        ("a.yml", "a: b\n c: [", Err("a.yml, line 2")),
        ("a.yml", "a: &x [b]\nc: [*x, *x]", Err("a.yml, line 2: YAML aliases")),
        ("a.csv", "Term,Instead\n", Err("a.csv: it holds no terms")),
    ] {
        let said = read(text.as_bytes(), name)
            .map(|terms| Vec::from_iter(terms.iter().map(|term| term.cells().join("|"))).join(" "));
        match (said, expected) {
            (Err(error), Err(start)) => assert!(error.to_string().starts_with(start), "{error}"),
            (said, expected) => assert_eq!(said.ok().as_deref(), expected.ok(), "{text}"),
        }
    }
}
