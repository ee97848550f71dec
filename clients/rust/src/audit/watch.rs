//! `watch`: entries as they become final.

use clap::Args;
use serde_json::json;
use tokoin::{audit::Narrator, sealing::Unsealer, Result};
use tokoin_client_core::listing::check_known;
use tokoin_protocol::listing::Scope;
use tokoin_words::json::merged;

use super::scope::ScopeArgs;
use crate::{names::tell_served, output::Exit, sealing::unseal_entries, session::Session};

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
        let scope = self.scope.read(session)?.unwrap_or(Scope::All.into());
        let (client, mut words) = (session.client().await?, session.words());
        check_known(&client, &scope).await?;
        let mut watcher = client.watch_of(&scope, self.from).await?;
        let (mut narrator, mut unsealer) = (Narrator::default(), Unsealer::default());
        session.out.note("watching");
        loop {
            let mut cursor = watcher.cursor();
            let mut page = narrator.tell(&client, watcher.next_page().await?).await?;
            unseal_entries(session, &client, &mut unsealer, &mut page).await?;
            for told in page {
                cursor = cursor.saturating_add(1);
                let (json, line) = tell_served(&mut words, &client, &told).await?;
                let json = merged(json, json!({ "cursor": cursor }));
                session.out.print(json, format!("{} {line}", told.recorded.tokoin))?;
            }
        }
    }
}
