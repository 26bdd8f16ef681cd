//! Keeping text from being run by a spreadsheet.

fn could_be_formula(cell: &str) -> bool {
    cell.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// An apostrophe in front keeps a spreadsheet from running a cell as a formula.
pub fn guard(cell: &str) -> std::borrow::Cow<'_, str> {
    if could_be_formula(cell) { format!("'{cell}").into() } else { cell.into() }
}

pub fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| could_be_formula(rest)).unwrap_or(cell)
}
