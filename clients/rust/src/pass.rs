//! `pass`: the secret by which a guarded web service knows the subject of a visit.

use clap::Args;
use serde_json::json;
use tokoin::Result;
use tokoin_words::json::hex;

use crate::{output::Exit, session::Session};

const EXAMPLE: &str = "Example:
  tokoin --key analyst redeem lab/1 --no-wait
  curl -H \"Authorization: Bearer $(tokoin --key analyst pass lab/1)\" https://lab.example:8443/";

/// Print the pass to a web service that you have redeemed a tokoin for; it is good for this visit
#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub struct Pass {
    /// The tokoin, as OWNER/NUMBER
    id: String,
}

impl Pass {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, subject) = (session.tokoin(&self.id)?, session.signer()?);
        let pass = hex(session.client().await?.pass(&subject, &id).await?);
        session.out.done(json!({ "tokoin": id.to_string(), "pass": pass }), &pass)
    }
}
