//! A CSV file as a spreadsheet shows it: numbered rows of tidy cells.

use csv::{ReaderBuilder, StringRecord};
use tokoin_policy::text::{self, Problem};

/// The last of equals wins.
const SEPARATORS: [u8; 4] = *b"|\t;,";
/// How many rows decide which separator a file has.
const SAMPLE_ROWS: usize = 100;
/// A spreadsheet's own limit.
const MAX_COLUMNS: usize = 16_384;
/// How .xlsx and .ods files start, and .xls files.
const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

pub struct Sheet {
    text: String,
    separator: u8,
}

pub struct Row {
    /// From 1, with blank rows counted and a `sep=` line not.
    pub number: usize,
    record: StringRecord,
}

impl Sheet {
    /// With no `sep=` line, the separator is the one that sets the most `wanted` cells apart.
    pub fn decode(bytes: &[u8], wanted: fn(&str) -> bool) -> Result<Sheet, String> {
        if WORKBOOKS.iter().any(|start| bytes.starts_with(start)) {
            return Err("it is a workbook: save it as CSV".into());
        }
        let text = match text::decode(bytes) {
            // Addresses and separators are the same in every code page, so any one will do.
            Err(Problem::NotUtf8(_)) => {
                let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
                text::decode(String::from_iter(bytes.iter().copied().map(char::from)).as_bytes())
            }
            decoded => decoded,
        };
        let text = text.map_err(|problem| problem.to_string())?;

        let (first, rest) = text.split_once('\n').unwrap_or((&text, ""));
        if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, padding @ ..] =
            first.trim_matches('"').as_bytes()
        {
            if padding.iter().all(|byte| byte == separator || *byte == b' ') {
                return Ok(Sheet { separator: *separator, text: rest.into() });
            }
        }
        let score = |separator: &u8| {
            let sample = rows(&text, *separator).take(SAMPLE_ROWS).flatten();
            sample.map(|row| row.cells().filter(|cell| wanted(cell)).count()).sum::<usize>()
        };
        let separator = SEPARATORS.into_iter().max_by_key(score).unwrap_or(b',');
        Ok(Sheet { text, separator })
    }

    /// The rows that are not blank.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row, String>> + '_ {
        rows(&self.text, self.separator)
    }
}

impl Row {
    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.record.iter().map(tidy)
    }

    pub fn cell(&self, column: usize) -> &str {
        self.record.get(column).map_or("", tidy)
    }

    pub fn filled(&self) -> usize {
        self.cells().filter(|cell| !cell.is_empty()).count()
    }
}

fn rows(text: &str, separator: u8) -> impl Iterator<Item = Result<Row, String>> + '_ {
    let mut reader = ReaderBuilder::new();
    let reader = reader.has_headers(false).flexible(true).delimiter(separator);
    let mut number = 0;
    let rows = reader.from_reader(text.as_bytes()).into_records().map(move |record| {
        let record = record.map_err(|error| error.to_string())?;
        // The reader passes over empty lines, and says that the record starts at the first of them.
        let start = record.position().and_then(|position| text.get(position.byte() as usize..));
        number += 1 + start.unwrap_or_default().bytes().take_while(|byte| *byte == b'\n').count();
        match record.len() <= MAX_COLUMNS {
            true => Ok(Row { number, record }),
            false => Err(format!("row {number} has more than {MAX_COLUMNS} columns")),
        }
    });
    rows.filter(|row| !matches!(row, Ok(row) if row.filled() == 0))
}

/// Without the spaces that pasting leaves, and the `'…` or `="…"` that keeps a cell text.
fn tidy(cell: &str) -> &str {
    cell.trim_matches(|c: char| {
        c.is_whitespace()
            || matches!(
                c,
                '\'' | '"' | '=' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\x1a'
            )
    })
}
