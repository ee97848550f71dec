//! `device history`: who came to a door, one row a visit.

use clap::Args;
use serde_json::{json, Value};
use tokoin::{
    audit::history::{self, Row, Wanted},
    Error, Result,
};
use tokoin_policy::{reader::WallClock, Millis};
use tokoin_words::{json::merged, Words};

use crate::{
    audit::{csv, resource},
    label::label_of,
    output::Exit,
    session::Session,
    times::PeriodArgs,
};

const COLUMNS: [&str; 14] = [
    "in", "out", "resource", "subject", "name", "verdict", "severity", "late", "reached", "tokoin",
    "visit", "label", "notices", "text",
];
/// The columns that hold text of a user's choice.
const USERS_TEXT: [&str; 3] = ["resource", "name", "label"];

#[derive(Args)]
#[command(after_help = "Example:
  tokoin --key manager device history flat-7 --from 2027-03-01 --until 2027-03-07 --csv")]
pub struct History {
    /// A resource, as NAME or OWNER/NAME
    resource: String,
    /// The resource's owner [default: that of --key]
    #[arg(long, value_name = "ACCOUNT")]
    owner: Option<String>,
    #[command(flatten)]
    period: PeriodArgs,
    /// Also list the attempts that were refused
    #[arg(long)]
    refused: bool,
    /// Print CSV
    #[arg(long)]
    csv: bool,
}

impl History {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        if self.csv && session.out.json {
            return Err(Error::bad_input("choose one of --csv and --json"));
        }
        let (owner, name) = resource(session, &self.resource, self.owner.as_deref())?;
        let ((from, until), clock) = (self.period.read()?, self.period.zone.clock()?);
        let (client, words) = (session.client().await?, session.words());
        let (labels, wanted) =
            (session.labels(&client)?, Wanted { from, until, refused: self.refused });
        let mut history = history::History::open(&client, owner, name, wanted).await?;
        if self.csv {
            csv::print(session.out, COLUMNS.map(String::from))?;
        }
        let mut is_empty = true;
        while let Some(rows) = history.next(&client).await? {
            is_empty = false;
            for row in rows {
                let label = label_of(session, &labels, &row.told.recorded.tokoin);
                let json = row.json(&words, |time| clock.show(time).into());
                let json = merged(json, json!({ "label": label }));
                match self.csv {
                    true => csv::print(session.out, COLUMNS.map(|column| cell(&json, column)))?,
                    false => session.out.print(json, line(&row, &words, &clock, label))?,
                }
            }
        }
        if is_empty {
            session.out.note("there are no visits");
        }
        Ok(Exit::Done)
    }
}

fn line(row: &Row, words: &Words, clock: &WallClock, label: Option<String>) -> String {
    let show = |time: Option<Millis>| time.map_or("-".into(), |time| clock.show(time));
    let (entered, out, told) = (show(Some(row.entered())), show(row.out), &row.told);
    let who = told.subject.as_ref().map(|subject| words.account(subject)).unwrap_or_default();
    let door = told.resource.as_ref().map(ToString::to_string).unwrap_or_default();
    let label = label.map(|label| format!(" ({label})")).unwrap_or_default();
    let (tokoin, text) = (&told.recorded.tokoin, row.text());
    format!("in {entered}  out {out:<25}  {door}  {who}  {tokoin}{label}  {text}")
}

fn cell(row: &Value, column: &str) -> String {
    match row.get(column).unwrap_or(&Value::Null) {
        Value::Null => String::new(),
        Value::String(text) if USERS_TEXT.contains(&column) => csv::as_text(text.clone()),
        Value::String(text) => text.clone(),
        Value::Array(words) => Vec::from_iter(words.iter().filter_map(Value::as_str)).join(" "),
        other => other.to_string(),
    }
}
