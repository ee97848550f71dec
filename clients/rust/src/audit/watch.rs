//! `watch`: entries as they become final.

use clap::Args;
use serde_json::json;
use tokoin::Result;
use tokoin_protocol::listing::Scope;
use tokoin_words::json::merged;

use super::scope::{refuse_unknown_tokoin, ScopeArgs};
use crate::{names::describe_served, output::Exit, session::Session};

/// Print audit entries as they become final, until interrupted
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --json watch --resource customer/front-door --from 0")]
pub struct Watch {
    #[command(flatten)]
    scope: ScopeArgs,
    /// Go on after the entry that was printed with this `cursor`; 0 prints the past first
    #[arg(long, value_name = "CURSOR")]
    from: Option<u64>,
}

impl Watch {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let scope = self.scope.read(session)?.unwrap_or(Scope::All);
        let (client, mut words) = (session.client().await?, session.words());
        refuse_unknown_tokoin(&client, &scope).await?;
        let mut watcher = client.watch(&scope, self.from).await?;
        session.out.note("watching");
        loop {
            let recorded = watcher.next().await?;
            let (json, line) = describe_served(&mut words, &client, &recorded).await?;
            let json = merged(json, json!({ "cursor": watcher.cursor() }));
            session.out.print(json, format!("{} {line}", recorded.tokoin))?;
        }
    }
}
