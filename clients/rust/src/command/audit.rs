//! `audit` and `watch`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use tokoin::{Client, Recorded, Result, Trust};
use tokoin_policy::reader::format_time;
use tokoin_protocol::{audit::Entry, proof::Checkpoint, tokoin::TokoinId};

use super::{
    input,
    output::{hex, Exit},
    session::Session,
    words::Words,
};

/// Print all that has happened to a tokoin
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin audit customer/1 --verify --checkpoint checkpoint.txt")]
pub struct Audit {
    /// The tokoin, as OWNER/NUMBER
    id: String,
    /// Prove the trail whole, against the running hash in a certified block
    #[arg(long)]
    verify: bool,
    /// Trust this ticket's validators, not those that the node names
    #[arg(long, value_name = "FILE", requires = "verify")]
    checkpoint: Option<PathBuf>,
}

/// Print audit entries as they become final, until interrupted
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --json watch")]
pub struct Watch {
    /// Only this tokoin, as OWNER/NUMBER
    id: Option<String>,
}

impl Audit {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let id = session.tokoin(&self.id)?;
        let checkpoint: Option<Checkpoint> =
            self.checkpoint.as_deref().map(input::ticket).transpose()?;
        let client = session.client().await?;
        if !self.verify {
            print_trail(session, &client, &id, client.audit(&id).await?).await?;
            return Ok(Exit::Done);
        }

        let (trust, source) = match &checkpoint {
            Some(checkpoint) => (Trust::Checkpoint(checkpoint), "checkpoint"),
            None => (Trust::Node, "node"),
        };
        let verified = client.verified_audit(&id, trust).await?;
        print_trail(session, &client, &id, verified.entries).await?;
        let (trail, block, time) = (verified.trail, verified.block, format_time(verified.time));
        let json = json!({
            "tokoin": id.to_string(), "verified": true, "entries": trail.entries,
            "hash": hex(trail.hash), "block": block, "time": time, "trust": source,
        });
        let text = format!(
            "verified: the trail is whole as of block {block} ({time}), \
             certified by the validators that the {source} names"
        );
        session.out.done(json, text)
    }
}

impl Watch {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let id = self.id.map(|id| session.tokoin(&id)).transpose()?;
        let (client, mut words) = (session.client().await?, Words::new(session));
        if let Some(id) = &id {
            // Refuses an id that names nothing, which would otherwise be watched for ever.
            client.trail(id).await?;
        }
        let mut watcher = client.watch().await?;
        session.out.note("watching");
        loop {
            let recorded = watcher.next().await?;
            if id.as_ref().is_none_or(|id| *id == recorded.tokoin) {
                let (json, line) = words.entry(&client, &recorded).await?;
                session.out.print(json, format!("{} {line}", recorded.tokoin))?;
            }
        }
    }
}

async fn print_trail(
    session: &Session,
    client: &Client,
    id: &TokoinId,
    entries: Vec<Entry>,
) -> Result<()> {
    let mut words = Words::new(session);
    for (index, entry) in (0..).zip(entries) {
        let (json, line) =
            words.entry(client, &Recorded { tokoin: id.clone(), index, entry }).await?;
        session.out.print(json, line)?;
    }
    Ok(())
}
