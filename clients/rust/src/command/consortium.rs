//! `consortium`: who runs the chain.

use clap::Subcommand;
use serde_json::json;
use tokoin::{Member, Result};

use super::{
    output::{hex, Exit},
    session::Session,
    words::{table, Words},
};

/// Inspect the consortium that runs the chain
#[derive(Subcommand)]
#[command(after_help = "Example:\n  tokoin consortium show")]
pub enum Command {
    /// Show the members, their consensus keys and their weights
    #[command(after_help = "Example:\n  tokoin --url ws://127.0.0.1:9945 consortium show")]
    Show,
}

impl Command {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let Command::Show = self;
        let (client, words) = (session.client().await?, Words::new(session));
        let (members, genesis) = (client.members().await?, hex(client.genesis()));
        let total: u64 = members.iter().map(|member| u64::from(member.weight)).sum();

        let mut rows = vec![("genesis", genesis.clone())];
        let mut listed = Vec::new();
        for Member { account, key, weight } in &members {
            let (name, key) = (words.account(account), hex(key));
            rows.push(("member", format!("{name}  weight {weight} of {total}  key {key}")));
            listed.push(json!({ "account": account, "key": key, "weight": weight }));
        }
        let json = json!({ "genesis": genesis, "total_weight": total, "members": listed });
        session.out.done(json, table(rows))
    }
}
