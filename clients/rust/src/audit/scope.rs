//! The arguments that say whose entries are wanted.

use clap::Args;
use tokoin::{Client, Error, Result};
use tokoin_protocol::listing::Scope;

use crate::session::Session;

#[derive(Args)]
#[group(multiple = false)]
pub struct ScopeArgs {
    /// A tokoin, as OWNER/NUMBER
    id: Option<String>,
    /// Every entry that concerns this account as owner, holder or subject
    #[arg(long)]
    account: Option<String>,
    /// Every entry of the tokoins for this resource; the owner defaults to --key
    #[arg(long, value_name = "[OWNER/]NAME")]
    resource: Option<String>,
}

impl ScopeArgs {
    pub fn read(&self, session: &Session) -> Result<Option<Scope>> {
        Ok(Some(match (&self.id, &self.account, &self.resource) {
            (Some(id), ..) => Scope::Tokoin(session.tokoin(id)?),
            (_, Some(account), _) => Scope::Account(session.account(account)?),
            (.., Some(resource)) => {
                let (owner, name) = split_owner(resource.trim());
                let name =
                    name.parse().map_err(|bad| Error::bad_input(format!("--resource: {bad}")))?;
                Scope::Resource { owner: session.account_or_own(owner)?, name }
            }
            (None, None, None) => return Ok(None),
        }))
    }
}

/// An id that names nothing would otherwise print nothing, or be watched for ever.
pub async fn refuse_unknown_tokoin(client: &Client, scope: &Scope) -> Result<()> {
    match scope {
        Scope::Tokoin(id) => client.trail(id).await.map(drop),
        _ => Ok(()),
    }
}

/// Splits at the first slash, other than the pairs in a development key. A name may have more.
fn split_owner(text: &str) -> (Option<&str>, &str) {
    let slash = match text.starts_with("//") {
        true => text.replace("//", "__").find('/'),
        false => text.find('/'),
    };
    match slash.and_then(|slash| Some((text.get(..slash)?, text.get(slash + 1..)?))) {
        Some((owner, name)) => (Some(owner), name),
        None => (None, text),
    }
}
