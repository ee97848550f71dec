//! Prints entries as text, JSON lines or CSV.

use serde_json::Value;
use tokoin::{audit::Told, Client, Error, Result};
use tokoin_protocol::listing::{Scope, Selection};
use tokoin_words::{Groups, Words};

use super::facts;
use crate::{
    names::tell_served,
    output::{Exit, Output},
    session::Session,
};

pub struct Timeline {
    out: Output,
    words: Words,
    is_csv: bool,
    /// Whether each line says which tokoin it is of: always, unless the user named the one.
    names_tokoins: bool,
    has_begun: bool,
}

impl Timeline {
    pub fn new(session: &Session, scope: Option<&Selection>, is_csv: bool) -> Result<Self> {
        if is_csv && session.out.json {
            return Err(Error::bad_input("choose one of --csv and --json"));
        }
        let (out, words) = (session.out, session.words());
        let names_tokoins = !matches!(scope, Some(Selection::Scope(Scope::Tokoin(_))));
        Ok(Timeline { out, words, is_csv, names_tokoins, has_begun: false })
    }

    /// Prints an entry on a node's word, with its names for groups.
    pub async fn print_served(&mut self, client: &Client, told: &Told) -> Result<()> {
        let described = tell_served(&mut self.words, client, told).await?;
        self.print_described(told, described)
    }

    /// Takes the names of groups that were proved.
    pub fn name_groups(&mut self, groups: Groups) {
        self.words.groups.extend(groups);
    }

    pub fn print(&mut self, told: &Told) -> Result<()> {
        self.print_described(told, self.words.tell(told))
    }

    /// Prints a summary, which is no row of CSV.
    pub fn conclude(&self, text: String) -> Result<()> {
        match self.is_csv {
            true => self.out.note(text),
            false => self.out.print(Value::Null, text)?,
        }
        Ok(())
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
            self.out.print_row(facts::header())?;
        }
        Ok(())
    }

    fn print_described(&mut self, told: &Told, (json, line): (Value, String)) -> Result<()> {
        self.begin()?;
        match (self.is_csv, self.names_tokoins) {
            (true, _) => self.out.print_row(facts::row(&json)),
            (false, true) => self.out.print(json, format!("{} {line}", told.recorded.tokoin)),
            (false, false) => self.out.print(json, line),
        }
    }
}
