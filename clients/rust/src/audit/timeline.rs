//! Prints entries as text, JSON lines or CSV.

use serde_json::Value;
use tokoin::{Client, Error, Recorded, Result};
use tokoin_protocol::{bundle::Verified, listing::Scope};
use tokoin_words::Words;

use super::facts;
use crate::{
    names::describe_served,
    output::{Exit, Output},
    session::Session,
};

pub struct Timeline<'a> {
    out: &'a Output,
    words: Words,
    is_csv: bool,
    /// Whether each line says which tokoin it is of: always, unless the user named the one.
    names_tokoins: bool,
    has_begun: bool,
}

impl<'a> Timeline<'a> {
    pub fn new(session: &'a Session, scope: Option<&Scope>, is_csv: bool) -> Result<Self> {
        if is_csv && session.out.json {
            return Err(Error::bad_input("choose one of --csv and --json"));
        }
        let (out, words) = (&session.out, session.words());
        let names_tokoins = !matches!(scope, Some(Scope::Tokoin(_)));
        Ok(Timeline { out, words, is_csv, names_tokoins, has_begun: false })
    }

    /// Prints entries on a node's word, with its names for groups.
    pub async fn print_served(&mut self, client: &Client, records: &[Recorded]) -> Result<()> {
        for recorded in records {
            let described = describe_served(&mut self.words, client, recorded).await?;
            self.print(recorded, described)?;
        }
        Ok(())
    }

    /// Prints proved entries, with only the names of groups that were proved too.
    pub fn print_verified(&mut self, verified: &Verified) -> Result<()> {
        self.words.groups.extend(verified.groups.clone());
        (verified.records.iter())
            .try_for_each(|recorded| self.print(recorded, self.words.describe(recorded)))
    }

    /// Ends with a summary, which is no row of CSV.
    pub fn conclude(self, json: Value, text: String) -> Result<Exit> {
        match self.is_csv {
            true => self.out.note(text),
            false => self.out.print(json, text)?,
        }
        self.end()
    }

    pub fn end(mut self) -> Result<Exit> {
        if !self.has_begun {
            self.begin()?;
            self.out.note("there are no entries");
        }
        Ok(Exit::Done)
    }

    fn begin(&mut self) -> Result<()> {
        if !std::mem::replace(&mut self.has_begun, true) && self.is_csv {
            self.print_row(facts::header())?;
        }
        Ok(())
    }

    fn print(&mut self, recorded: &Recorded, (json, line): (Value, String)) -> Result<()> {
        self.begin()?;
        match (self.is_csv, self.names_tokoins) {
            (true, _) => self.print_row(facts::row(&json)),
            (false, true) => self.out.print(json, format!("{} {line}", recorded.tokoin)),
            (false, false) => self.out.print(json, line),
        }
    }

    fn print_row(&self, cells: impl Iterator<Item = String>) -> Result<()> {
        let mut row = Vec::new();
        csv::Writer::from_writer(&mut row)
            .write_record(cells)
            .map_err(|error| Error::Unreachable(format!("cannot write CSV: {error}")))?;
        self.out.print(Value::Null, String::from_utf8_lossy(&row).trim_end_matches('\n'))
    }
}
