//! Rows of CSV in which a spreadsheet finds no formula.

use serde_json::Value;
use tokoin::{Error, Result};

use crate::output::Output;

/// Marks a user's text, which a spreadsheet could take for a formula, a number or a date.
pub fn as_text(text: String) -> String {
    match text.starts_with(char::is_alphabetic) {
        true => text,
        false => format!("'{text}"),
    }
}

pub fn print(out: Output, cells: impl IntoIterator<Item = String>) -> Result<()> {
    let mut row = Vec::new();
    csv::Writer::from_writer(&mut row)
        .write_record(cells.into_iter().map(|cell| guarded(&cell)))
        .map_err(|error| Error::Unreachable(format!("cannot write CSV: {error}")))?;
    out.print(Value::Null, String::from_utf8_lossy(&row).trim_end_matches('\n'))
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
