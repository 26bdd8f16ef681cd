//! Blocks of cells as spreadsheets put them on the clipboard: tabs between cells, and quotes around line breaks.

fn is_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@'])
}

/// What a spreadsheet would run gets an apostrophe before it, which [`read`] takes off again.
pub fn write(rows: &[Vec<String>]) -> String {
    let cell = |text: &String| {
        let text = if is_formula(text) { format!("'{text}") } else { text.clone() };
        if text.contains(['\t', '\n', '\r']) || text.starts_with('"') {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text
        }
    };
    rows.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join("\t") + "\n").collect()
}

/// The cell's text and what follows it. Excel leaves a cell such as `"Old" Mill` unquoted, so that is no quotation.
fn quoted(text: &str) -> Option<(String, &str)> {
    let (mut cell, mut rest) = (String::new(), text.strip_prefix('"')?);
    loop {
        let (part, after) = rest.split_once('"')?;
        cell.push_str(part);
        match after.strip_prefix('"') {
            Some(more) => (cell, rest) = (cell + "\"", more),
            None => {
                let needed_quotes = cell.contains(['\t', '\n', '"']);
                return (needed_quotes && (after.is_empty() || after.starts_with(['\t', '\n'])))
                    .then_some((cell, after));
            }
        }
    }
}

pub fn read(text: &str) -> Vec<Vec<String>> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let (mut rows, mut row, mut rest) = (Vec::new(), Vec::new(), text.strip_suffix('\n').unwrap_or(&text));
    loop {
        let (plain, after) = rest.split_at(rest.find(['\t', '\n']).unwrap_or(rest.len()));
        let (cell, after) = quoted(rest).unwrap_or((plain.into(), after));
        row.push(cell.strip_prefix('\'').filter(|bare| is_formula(bare)).unwrap_or(&cell).to_owned());
        if !after.starts_with('\t') {
            rows.push(std::mem::take(&mut row));
        }
        let Some(more) = after.get(1..) else { return rows };
        rest = more;
    }
}

#[test]
fn a_block_comes_back_as_it_was_and_excels_is_read() {
    let texts = ["", "a", "two\nlines", "\"Old\" Mill", "\"Dock\"", "=1+1", "'=1", "'tis", "a\tb", "é\""];
    for (one, other) in texts.iter().flat_map(|one| texts.iter().map(move |other| (one, other))) {
        let rows = [[one, other], [other, one]].map(|row| row.map(|text| (*text).to_owned()).to_vec());
        assert_eq!(read(&write(&rows)), rows);
    }
    assert_eq!(read("\"Old\" Mill\t\"a\r\nb\"\r\n\"Dock\"\t\r\n"), [["\"Old\" Mill", "a\nb"], ["\"Dock\"", ""]]);
}
