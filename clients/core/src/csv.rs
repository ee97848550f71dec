//! Rows of CSV in which a spreadsheet finds no formula.

/// Marks a user's text, which a spreadsheet could take for a formula, a number or a date.
pub fn as_text(text: String) -> String {
    match text.starts_with(char::is_alphabetic) {
        true => text,
        false => format!("'{text}"),
    }
}

/// One row, without its line break.
pub fn line(cells: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(cells.into_iter().map(|cell| quoted(guarded(&cell)))).join(",")
}

fn quoted(cell: String) -> String {
    match cell.contains([',', '"', '\r', '\n']) {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell,
    }
}

/// In many countries a spreadsheet starts a new cell after a semicolon.
fn guarded(cell: &str) -> String {
    let mut pieces = cell.split(';');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |done, piece| {
        let is_formula = piece.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        format!("{done};{}{piece}", if is_formula { "'" } else { "" })
    })
}
