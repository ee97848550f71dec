//! The arguments that say whose entries are wanted.

use clap::Args;
use tokoin::{Error, Result};
use tokoin_policy::Name;
use tokoin_protocol::{
    listing::{Scope, Selection},
    AccountId,
};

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
    /// Every entry of a tokoin from the moment that this account first held it
    #[arg(long, value_name = "ACCOUNT")]
    held: Option<String>,
}

impl ScopeArgs {
    pub fn read(&self, session: &Session) -> Result<Option<Selection>> {
        Ok(Some(match self {
            ScopeArgs { id: Some(id), .. } => Scope::Tokoin(session.tokoin(id)?).into(),
            ScopeArgs { account: Some(it), .. } => Scope::Account(session.account(it)?).into(),
            ScopeArgs { held: Some(holder), .. } => Selection::Held(session.account(holder)?),
            ScopeArgs { resource: Some(text), .. } => {
                let (owner, name) = resource(session, text, None)?;
                Scope::Resource { owner, name }.into()
            }
            _ => return Ok(None),
        }))
    }
}

/// A resource from `[OWNER/]NAME`. If the owner is given beside it, the text is all name.
pub fn resource(session: &Session, text: &str, owner: Option<&str>) -> Result<(AccountId, Name)> {
    let (owner, name) = match owner {
        Some(_) => (owner, text.trim()),
        None => split_owner(text.trim()),
    };
    let name = name.parse().map_err(|bad| Error::bad_input(format!("resource: {bad}")))?;
    Ok((session.account_or_own(owner)?, name))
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
