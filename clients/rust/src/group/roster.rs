//! The accounts in a spreadsheet. A row is added, is blank, stands above the list, or is an error:
//! nobody is passed over in silence.

use std::{
    collections::{BTreeSet, HashSet},
    fmt,
    fs::File,
    io,
    path::Path,
};

use serde_json::{json, Value};
use tokoin::{printable, Error};
use tokoin_policy::{
    parse_address,
    text::{read_bytes, Problem},
};
use tokoin_protocol::{group::MAX_MEMBERS, AccountId};

use crate::input::STDIN;
use crate::sheet::{Row, Sheet};

const MAX_BYTES: usize = 64 << 20;
/// Rows with something in them, repeats too.
const MAX_ROWS: usize = 2 * MAX_MEMBERS as usize;
/// How many bad rows, or columns to choose from, an error names.
const MAX_NAMED: usize = 10;
/// How far down a header is looked for, in rows with something in them.
const MAX_TOP_ROWS: usize = 10;

/// Words that mark a header even with a title straight above it.
const HEADINGS: [&str; 5] = ["address", "account", "key", "wallet", "ss58"];

pub struct Roster {
    /// In the file's order, once each.
    pub accounts: Vec<AccountId>,
    repeats: usize,
    column: usize,
    header_row: Option<usize>,
}

impl Roster {
    /// Reads and checks the whole file. `column` is a heading, or a number from 1.
    pub fn read(path: &Path, column: Option<&str>) -> tokoin::Result<Roster> {
        let (name, bytes) = match path == Path::new(STDIN) {
            true => ("standard input".into(), read_bytes(io::stdin(), MAX_BYTES)),
            false => {
                let file = File::open(path).map_err(Problem::Io);
                (printable(path.display()), file.and_then(|file| read_bytes(file, MAX_BYTES)))
            }
        };
        (bytes.map_err(|problem| problem.to_string()))
            .and_then(|bytes| Sheet::decode(&bytes, resembles_address))
            .and_then(|sheet| Roster::of(&sheet, column))
            .map_err(|cause| Error::bad_input(format!("{name}: {cause}")))
    }

    pub fn json(&self) -> Value {
        json!({ "column": self.column + 1, "header_row": self.header_row, "repeats": self.repeats })
    }

    fn of(sheet: &Sheet, wanted: Option<&str>) -> Result<Roster, String> {
        let candidates = address_columns(sheet)?;
        let header = header(sheet);
        let label = |column: usize| match header.as_ref().map_or("", |row| row.cell(column)) {
            "" => format!("column {}", column + 1),
            heading => format!("column {} ({})", column + 1, printable(heading)),
        };
        let column = match (wanted, candidates.as_slice()) {
            (Some(wanted), _) => named_column(header.as_ref(), wanted.trim())?,
            (None, [column]) => *column,
            (None, []) => return Err(NO_ADDRESS.into()),
            (None, several) => {
                let labels = Vec::from_iter(several.iter().copied().take(MAX_NAMED).map(label));
                return Err(format!(
                    "{} hold addresses: name one with --column",
                    labels.join(" and ")
                ));
            }
        };

        let header_row = header.as_ref().map(|row| row.number);
        let mut roster = Roster { accounts: Vec::new(), repeats: 0, column, header_row };
        let (mut seen, mut named, mut bad) = (HashSet::new(), String::new(), 0);
        for row in sheet.rows().flatten().filter(|row| Some(row.number) > header_row) {
            match account(row.cell(column)) {
                Ok(account) if seen.insert(account.clone()) => roster.accounts.push(account),
                Ok(_) => roster.repeats += 1,
                Err(cause) => {
                    bad += 1;
                    if bad <= MAX_NAMED {
                        named += &format!("\n  row {}, {}: {cause}", row.number, label(column));
                    }
                }
            }
        }
        match (bad, roster.accounts.len()) {
            (1, _) => Err(format!("a row has no good address{named}")),
            (2.., _) => Err(format!("{bad} rows have no good address{named}")),
            (0, 0) => Err(NO_ADDRESS.into()),
            (0, accounts) if accounts > MAX_MEMBERS as usize => {
                Err(format!("it has {accounts} accounts, and a group at most {MAX_MEMBERS}"))
            }
            _ => Ok(roster),
        }
    }
}

const NO_ADDRESS: &str = "no cell holds an address, which is about 48 letters and digits";

impl fmt::Display for Roster {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "read {} from column {}", self.accounts.len(), self.column + 1)?;
        if let Some(row) = self.header_row {
            write!(f, " below the header in row {row}")?;
        }
        match self.repeats {
            0 => Ok(()),
            repeats => write!(f, ", not counting {repeats} repeated"),
        }
    }
}

/// The columns in which anything resembles an address. It also finds every fault of the sheet.
fn address_columns(sheet: &Sheet) -> Result<Vec<usize>, String> {
    let mut columns = BTreeSet::new();
    for (count, row) in sheet.rows().enumerate() {
        let row = row?;
        if count > MAX_ROWS {
            return Err(format!("it has more than {MAX_ROWS} rows"));
        }
        for (column, cell) in row.cells().enumerate() {
            if resembles_address(cell) {
                columns.insert(column);
            } else if cell.contains('\n') && words(cell).any(resembles_address) {
                return Err(format!(
                    "row {}, column {}: a cell of several lines hides an address; is a quote left open?",
                    row.number,
                    column + 1
                ));
            }
        }
    }
    Ok(Vec::from_iter(columns))
}

/// Of the rows above the first address: the first that heads a column of them, or else the first
/// that no blank row sets off as a title. What follows it is data, so a bad first entry is an error.
fn header(sheet: &Sheet) -> Option<Row> {
    let is_text = |row: &Row| !row.cells().flat_map(words).any(is_scrap_of_address);
    let top = Vec::from_iter(sheet.rows().flatten().take(MAX_TOP_ROWS).take_while(is_text));
    let is_heading = |word: &str| HEADINGS.iter().any(|known| word.eq_ignore_ascii_case(known));
    let has_headings = |row: &Row| row.filled() > 1 && row.cells().flat_map(words).any(is_heading);
    let index = top.iter().position(has_headings).unwrap_or_else(|| {
        let titles = top.iter().zip(top.iter().skip(1));
        titles.take_while(|(row, next)| row.filled() == 1 && next.number > row.number + 1).count()
    });
    top.into_iter().nth(index)
}

fn named_column(header: Option<&Row>, wanted: &str) -> Result<usize, String> {
    if let Some(column) = wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1)) {
        return Ok(column);
    }
    let headings = header.into_iter().flat_map(Row::cells).enumerate();
    let mut matches =
        headings.filter(|(_, heading)| heading.to_lowercase() == wanted.to_lowercase());
    let how_many = match (matches.next(), matches.next()) {
        (Some((column, _)), None) => return Ok(column),
        (None, _) => "no",
        (Some(_), Some(_)) => "more than one",
    };
    Err(format!("{how_many} column is headed `{}`: give its number, from 1", printable(wanted)))
}

/// The cell is not quoted: it may be a secret in the wrong column.
fn account(cell: &str) -> Result<AccountId, String> {
    match cell {
        "" => Err("the cell is empty".into()),
        _ => parse_address(cell).map_err(|error| error.to_string()),
    }
}

fn words(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(|c: char| !c.is_ascii_alphanumeric())
}

/// By its looks alone, so that a mistyped address counts too.
fn resembles_address(text: &str) -> bool {
    (44..=52).contains(&text.len()) && is_scrap_of_address(text)
}

/// Longer than a heading's words, and with a digit.
fn is_scrap_of_address(text: &str) -> bool {
    text.len() >= 20
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && text.bytes().any(|byte| byte.is_ascii_digit())
}
