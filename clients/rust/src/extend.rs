//! `extend`: a later end for a tokoin, and no other change.

use clap::Args;
use serde_json::json;
use tokoin::Result;
use tokoin_policy::reader::format_time;

use crate::{
    label::label_of,
    output::Exit,
    session::Session,
    times::{bad, ZoneArg},
};

/// Make a tokoin that you own last longer; one that has just expired is reissued to its holder
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key host extend host/1 --until '2027-03-08 11:00'")]
pub struct Extend {
    /// The tokoin, as OWNER/NUMBER
    id: String,
    /// Its new end
    #[arg(long, value_name = "TIME")]
    until: String,
    #[command(flatten)]
    zone: ZoneArg,
}

impl Extend {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, clock) = (session.tokoin(&self.id)?, self.zone.clock()?);
        let until = clock.moment(&self.until).map_err(|cause| bad("--until", &cause))?;
        let (owner, client) = (session.signer()?, session.sealing_client().await?);
        let (tokoin, receipt) = client.extend(&owner, &id, until).await?;
        let reissued = (tokoin != id).then(|| id.to_string());
        if let (Some(_), Ok(labels)) = (&reissued, session.labels(&client)) {
            let draft = label_of(session, &labels, &id).map(|label| labels.draft(&label));
            if let Err(error) = draft.transpose().and_then(|draft| labels.set(&tokoin, draft)) {
                session.out.note(format!("warning: {error}"));
            }
        }
        let text = match &reissued {
            Some(_) => format!("{id} had expired; its holder now has {tokoin},"),
            None => format!("extended {id}"),
        };
        let json = json!({
            "tokoin": tokoin.to_string(), "until": format_time(until), "reissued": reissued,
        });
        session.out.finalized(&receipt, json, format!("{text} until {}", clock.show(until)))
    }
}
