//! A CSV file of people and times. Its first row names the columns.

use std::path::Path;

use tokoin::{printable, Error, Result};
use tokoin_client_core::search::parse_label;
use tokoin_policy::{reader::WallClock, Millis, Name};
use tokoin_protocol::{tokoin::TokoinId, AccountId};

use crate::{
    input,
    session::Session,
    sheet::{Row, Sheet},
};

const MAX_BYTES: usize = 4 << 20;
const MAX_ROWS: usize = 10_000;
/// How many faulty rows an error names.
const MAX_FAULTS: usize = 20;

/// Each column's own name, and the others that it goes by.
const COLUMNS: [&[&str]; 6] = [
    &["account", "address", "person", "holder"],
    &["from", "start", "check-in"],
    &["until", "end", "check-out"],
    &["door", "resource"],
    &["label", "name"],
    &["tokoin"],
];

/// One row. An empty cell is `None`.
#[derive(PartialEq)]
pub struct Grant {
    pub account: Option<AccountId>,
    pub from: Option<Millis>,
    pub until: Option<Millis>,
    pub door: Option<Name>,
    pub label: Option<String>,
    pub tokoin: Option<TokoinId>,
}

fn column_of(heading: &str) -> Option<usize> {
    let heading = heading.to_lowercase().replace([' ', '_'], "-");
    COLUMNS.iter().position(|names| names.contains(&heading.as_str()))
}

/// Each row with its number, as `take` makes it. One faulty row fails the whole file.
pub fn read<T>(
    session: &Session,
    path: &Path,
    clock: &WallClock,
    mut take: impl FnMut(Grant) -> Result<T>,
) -> Result<Vec<(usize, T)>> {
    let in_file = |cause: String| input::in_file(path, cause);
    let sheet = Sheet::decode(&input::bytes(path, MAX_BYTES)?, |cell| column_of(cell).is_some());
    let sheet = sheet.map_err(in_file)?;
    let mut rows = sheet.rows();
    let heading = rows.next().unwrap_or_else(|| Err("it is empty".into())).map_err(in_file)?;
    let places = places(&heading).map_err(in_file)?;
    let (mut taken, mut faults) = (Vec::new(), Vec::new());
    for row in rows {
        let row = row.map_err(in_file)?;
        if taken.len() >= MAX_ROWS {
            return Err(in_file(format!("it has more than {MAX_ROWS} rows")));
        }
        let is_shifted = row.cells().skip(heading.cells().count()).any(|cell| !cell.is_empty());
        let grant = match is_shifted {
            true => Err(Error::bad_input("it has more cells than the first row")),
            false => grant(session, &row, &places, clock),
        };
        match grant.and_then(&mut take) {
            Ok(value) => taken.push((row.number, value)),
            Err(fault) => faults.push(format!("row {}: {fault}", row.number)),
        }
        if faults.len() >= MAX_FAULTS {
            break;
        }
    }
    faults.is_empty().then_some(taken).ok_or_else(|| in_file(faults.join("\n")))
}

/// Refuses an unknown heading. A misspelt `until` must not pass for no end.
fn places(heading: &Row) -> Result<[Option<usize>; COLUMNS.len()], String> {
    let mut places = [None; COLUMNS.len()];
    for (place, cell) in heading.cells().enumerate().filter(|(_, cell)| !cell.is_empty()) {
        let shown = printable(String::from_iter(cell.chars().take(24)));
        let known =
            Vec::from_iter(COLUMNS.iter().filter_map(|names| names.first().copied())).join(", ");
        let slot = column_of(cell).and_then(|column| places.get_mut(column));
        let slot = slot
            .ok_or(format!("row {}: `{shown}` is no column; they are {known}", heading.number))?;
        if slot.replace(place).is_some() {
            return Err(format!("row {}: the column `{shown}` stands twice", heading.number));
        }
    }
    Ok(places)
}

fn grant(
    session: &Session,
    row: &Row,
    places: &[Option<usize>; 6],
    clock: &WallClock,
) -> Result<Grant> {
    let [account, from, until, door, label, tokoin] =
        places.map(|place| place.map(|it| row.cell(it)).filter(|cell| !cell.is_empty()));
    let bad = |column, cause: String| Error::bad_input(format!("{column}: {}", printable(cause)));
    Ok(Grant {
        account: account.map(|it| session.account(it)).transpose()?,
        from: from.map(|it| clock.start(it).map_err(|cause| bad("from", cause))).transpose()?,
        until: until.map(|it| clock.end(it).map_err(|cause| bad("until", cause))).transpose()?,
        door: door
            .map(|it| crate::names::name(it).map_err(|cause| bad("door", cause)))
            .transpose()?,
        label: label.map(parse_label).transpose()?,
        tokoin: tokoin.map(|it| session.tokoin(it)).transpose()?,
    })
}
