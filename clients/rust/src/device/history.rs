//! `device history`: who came to a door, one row a visit.

use clap::Args;
use serde_json::json;
use tokoin::{
    audit::history::{self, cells, Row, Wanted, COLUMNS},
    Error, Result,
};
use tokoin_policy::{reader::WallClock, Millis};
use tokoin_words::{json::merged, Words};

use crate::{audit::resource, label::label_of, output::Exit, session::Session, times::PeriodArgs};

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
            session.out.print_row(COLUMNS.map(String::from))?;
        }
        let mut is_empty = true;
        while let Some(mut rows) = history.next(&client).await? {
            is_empty = false;
            if rows.iter().any(|row| row.told.sealed.is_some()) {
                session.read_with_key(&client);
            }
            history::unseal(&client, client.keyring(), &mut rows).await?;
            for row in rows {
                let label = label_of(session, &labels, &row.told.recorded.tokoin);
                let json = row.json(&words, |time| clock.show(time).into());
                let json = merged(json, json!({ "label": label }));
                match self.csv {
                    true => session.out.print_row(cells(&json))?,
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
