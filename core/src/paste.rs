//! What is pasted from a word processor or a spreadsheet, as clean values.

use crate::syntax::url;
use crate::text::split_list;

/// What the box that is pasted into holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Cells, lines and semicolons all separate values.
    List,
    /// Cells and lines separate values, as they do for identifiers.
    Items,
    /// One value on one line.
    Line,
    /// One value that keeps its line breaks.
    Passage,
}

/// A single value keeps its outer spaces, since it may land in the middle of a sentence.
pub fn values(pasted: &str, shape: Shape) -> Vec<String> {
    let text = plain(pasted);
    let text = text.trim_matches('\n');
    let has_bullets = text.lines().count() > 1 && text.lines().all(|line| line.is_empty() || dashed(line).is_some());
    // Capitals are a list's letters only when they run A, B, C; otherwise they are initials.
    let is_lettered = text.lines().count() > 1
        && text.lines().zip('A'..='Z').all(|(line, letter)| line.starts_with(&format!("{letter}.\t")));
    let lines = text
        .lines()
        .map(|line| if is_lettered && shape != Shape::Passage { line.get(3..).unwrap_or(line) } else { line });
    let unmarked: Vec<String> = lines.map(|line| without_marker(line, has_bullets, shape)).collect();
    let mut rows = table(&unmarked.join("\n"));
    rows.iter_mut().flatten().for_each(|cell| *cell = cell.replace('\t', " "));
    if shape == Shape::Passage {
        let lines: Vec<String> = rows.iter().map(|cells| joined(cells.iter().map(String::as_str))).collect();
        return vec![lines.join("\n").trim_matches('\n').to_owned()];
    }
    let lines = rows.iter().flatten().flat_map(|cell| cell.lines());
    if shape == Shape::Line {
        return vec![joined(lines)];
    }
    let lines: Vec<&str> = lines.filter(|line| !line.trim().is_empty()).collect();
    let mut parts: Vec<&str> = Vec::new();
    for line in &lines {
        match shape == Shape::List && !url::is_url(line.trim()) {
            true => parts.extend(split_list(line)),
            false => parts.push(line.trim()),
        }
    }
    if parts.len() > 1 { parts.into_iter().map(String::from).collect() } else { vec![joined(lines.into_iter())] }
}

fn joined<'a>(parts: impl Iterator<Item = &'a str>) -> String {
    match &parts.filter(|part| !part.is_empty()).collect::<Vec<_>>()[..] {
        [only] => (*only).to_owned(),
        parts => parts.iter().map(|part| part.trim()).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" "),
    }
}

/// One kind of line break and of space, and nothing that cannot be seen. Joiners and direction marks spell words, and stay.
fn plain(text: &str) -> String {
    let tidy = |c: char| match c {
        '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\u{a0}' => Some(' '),
        '\u{1e}' => Some('-'),
        '\u{ad}' | '\u{200b}' | '\u{feff}' => None,
        c if c.is_control() && c != '\n' && c != '\t' => None,
        c => Some(c),
    };
    text.replace("\r\n", "\n").chars().filter_map(tidy).collect()
}

fn dashed(line: &str) -> Option<&str> {
    line.trim_start().strip_prefix(['-', '*', '–'])?.strip_prefix(' ')
}

/// A line without its list's bullet. A passage keeps a list's numbers, which its text may refer to.
fn without_marker(line: &str, has_dashes: bool, shape: Shape) -> String {
    // Word's own bullets are in the private use area.
    let is_bullet = |c: char| "•◦▪▫‣⁃●○■□➢✓".contains(c) || ('\u{f000}'..='\u{f0ff}').contains(&c);
    let indented = line.trim_start();
    let is_number = |marker: &str| {
        let count = marker.trim_start_matches('(').strip_suffix(['.', ')']).unwrap_or_default();
        let is_roman = (1..5).contains(&count.len()) && count.chars().all(|c| "ivx".contains(c));
        let is_letter = count.len() == 1 && count.chars().all(|c| c.is_ascii_lowercase());
        (crate::text::is_digits(count) && count.len() < 4) || is_roman || is_letter
    };
    let rest = match indented.split_once('\t') {
        Some(("·" | "o" | "§" | "-" | "*" | "–" | "Ø" | "ü", rest)) => Some(rest),
        Some((marker, rest)) if shape != Shape::Passage && is_number(marker) => Some(rest),
        _ if has_dashes && shape != Shape::Passage => dashed(line),
        _ => indented.strip_prefix(is_bullet).or(indented.strip_prefix("· ")),
    };
    rest.map_or(line, str::trim_start).to_owned()
}

/// Rows of cells, as spreadsheets put them on the clipboard.
pub fn table(text: &str) -> Vec<Vec<String>> {
    let (mut rows, mut row, mut rest) = (Vec::new(), Vec::new(), text);
    loop {
        let (cell, after) = quoted_cell(rest).unwrap_or_else(|| {
            let (cell, after) = rest.split_at(rest.find(['\t', '\n']).unwrap_or(rest.len()));
            (cell.to_owned(), after)
        });
        row.push(cell);
        if !after.starts_with('\t') {
            rows.push(std::mem::take(&mut row));
        }
        match after.get(1..) {
            Some(next) => rest = next,
            None => return rows,
        }
    }
}

/// Spreadsheets quote only a cell that holds a line break, a tab or a mark, so any other quotation marks are the text's own.
fn quoted_cell(text: &str) -> Option<(String, &str)> {
    let (mut cell, mut rest) = (String::new(), text.strip_prefix('"')?);
    loop {
        let (before, after) = rest.split_once('"')?;
        cell.push_str(before);
        match after.strip_prefix('"') {
            Some(after) => {
                cell.push('"');
                rest = after;
            }
            None => {
                let ends_cell = after.is_empty() || after.starts_with(['\t', '\n']);
                return (ends_cell && cell.contains(['\n', '\t', '"'])).then_some((cell, after));
            }
        }
    }
}

#[test]
fn pastes_arrive_clean() {
    use Shape::*;
    for (pasted, shape, expected) in [
        ("Ferries; Docks", List, &["Ferries", "Docks"][..]),
        ("•\tFerries\r\n•\tDocks\r\n", List, &["Ferries", "Docks"]),
        ("\u{f0b7}\tFerries\r\no\tDocks", List, &["Ferries", "Docks"]),
        ("1.\tFerries\n2.\tDocks", List, &["Ferries", "Docks"]),
        ("A.\tFerries\nB.\tDocks", List, &["Ferries", "Docks"]),
        ("\"Cape \"\"D\"\"\"\tDocks", List, &["Cape \"D\"", "Docks"]),
        ("- Ferries\n- Docks", List, &["Ferries", "Docks"]),
        ("Ferries\tDocks\t\tTides\r\n", List, &["Ferries", "Docks", "Tides"]),
        ("\"Ferries\nDocks\"\r\n", List, &["Ferries", "Docks"]),
        ("https://example.org/a;b\n", List, &["https://example.org/a;b"]),
        ("A. Smith\r\n", List, &["A. Smith"]),
        ("P1; copy 2\nP2\n", Items, &["P1; copy 2", "P2"]),
        ("Net\u{a0}loft\r\n", Line, &["Net loft"]),
        ("Net loft\tat dusk\r\n", Line, &["Net loft at dusk"]),
        ("\"The \"\"Alma\"\"\nat anchor\"\n", Line, &["The \"Alma\" at anchor"]),
        ("\"Alma\"\n", Line, &["\"Alma\""]),
        (" and more ", Line, &[" and more "]),
        ("-45.2, 170.1", Line, &["-45.2, 170.1"]),
        ("\"One.\n\nTwo.\"\r\n", Passage, &["One.\n\nTwo."]),
        ("\"Go,\" she said.\n\"No.\"", Passage, &["\"Go,\" she said.\n\"No.\""]),
        ("•\tOne\r\n•\tTwo\r\n", Passage, &["One\nTwo"]),
        ("1.\tOne\n2.\tTwo", Passage, &["1. One\n2. Two"]),
        ("\n", List, &[""]),
    ] {
        assert_eq!(values(pasted, shape), expected, "{pasted:?}");
    }
}
