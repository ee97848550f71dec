//! `account enroller` and `account raise`: enrolling for a member whose key stays offline.

use clap::{Args, Subcommand};
use serde_json::json;
use tokoin::{consortium::Quota, Error, Result};
use tokoin_protocol::storage;

use crate::{consortium::describe_quota, output::Exit, session::Session};

/// As a member of the consortium, let another key enrol and raise quotas
#[derive(Subcommand)]
#[command(after_help = "Example:\n  tokoin --key //Alice account enroller set desk --budget 500")]
pub enum EnrollerCommand {
    /// Name an enroller, or give it a new budget
    #[command(
        after_help = "Example:\n  tokoin --key //Alice account enroller set desk --budget 500"
    )]
    Set {
        /// An address or a stored key's name
        account: String,
        /// How many default quotas it may give out; enrolling an account takes one
        #[arg(long)]
        budget: u32,
    },
    /// Take an enroller's budget away
    #[command(after_help = "Example:\n  tokoin --key //Alice account enroller withdraw desk")]
    Withdraw {
        /// An address or a stored key's name
        account: String,
    },
    /// Show what is left of an enroller's budget
    #[command(after_help = "Example:\n  tokoin account enroller show desk")]
    Show {
        /// An address or a stored key's name [default: your own]
        account: Option<String>,
    },
}

/// As an enroller, raise a participant's quota; a part that you leave out stays
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key desk account raise customer --devices 32")]
pub struct Raise {
    /// An address or a stored key's name
    account: String,
    #[command(flatten)]
    parts: Parts,
}

#[derive(Args)]
#[group(required = true, multiple = true)]
struct Parts {
    /// The lasting rate of calls
    #[arg(long)]
    calls_per_minute: Option<u32>,
    /// The most calls at once
    #[arg(long)]
    burst: Option<u32>,
    /// The most live tokoins
    #[arg(long)]
    tokoins: Option<u32>,
    /// The most devices
    #[arg(long)]
    devices: Option<u32>,
    /// The most groups
    #[arg(long)]
    groups: Option<u32>,
    /// Go back to the default, which returns the cost to your budget
    #[arg(long, conflicts_with_all = ["calls_per_minute", "burst", "tokoins", "devices", "groups"])]
    reset: bool,
}

impl EnrollerCommand {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        match self {
            EnrollerCommand::Set { account, budget } => set(session, &account, Some(budget)).await,
            EnrollerCommand::Withdraw { account } => set(session, &account, None).await,
            EnrollerCommand::Show { account } => {
                let account = session.account_or_own(account.as_deref())?;
                let found =
                    session.client().await?.read(&storage::account::enroller(&account)).await?;
                let (member, budget) =
                    found.ok_or_else(|| Error::refused("NotEnroller", "it is no enroller"))?;
                let text = format!(
                    "{budget} default quotas left, from {}",
                    session.words().account(&member)
                );
                session
                    .out
                    .done(json!({ "account": account, "member": member, "budget": budget }), text)
            }
        }
    }
}

async fn set(session: &Session, account: &str, budget: Option<u32>) -> Result<Exit> {
    let (account, member) = (session.account(account)?, session.signer()?);
    let receipt = session.client().await?.set_enroller(&member, &account, budget).await?;
    let name = session.words().account(&account);
    let text =
        budget.map_or(format!("withdrew {name}"), |it| format!("{name} has a budget of {it}"));
    session.out.finalized(&receipt, json!({ "account": account, "budget": budget }), text)
}

impl Raise {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (account, enroller) = (session.account(&self.account)?, session.signer()?);
        let (client, parts) = (session.client().await?, self.parts);
        let old = client.quota(&account).await?;
        let quota = (!parts.reset).then_some(Quota {
            calls_per_minute: parts.calls_per_minute.unwrap_or(old.calls_per_minute),
            burst: parts.burst.unwrap_or(old.burst),
            tokoins: parts.tokoins.unwrap_or(old.tokoins),
            devices: parts.devices.unwrap_or(old.devices),
            groups: parts.groups.unwrap_or(old.groups),
        });
        let receipt = match client.raise_quota(&enroller, &account, quota).await {
            Err(Error::Refused { name, reason }) if name == "BadRaise" => {
                let default = client.read(&storage::quota::default()).await?.unwrap_or_default();
                let (_, default) = describe_quota(&default);
                return Err(Error::refused(&name, format!("{reason}; the default is {default}")));
            }
            done => done?,
        };
        let (json, text) = quota.as_ref().map(describe_quota).unzip();
        let text = text.unwrap_or_else(|| "the default quota".into());
        session.out.finalized(&receipt, json!({ "account": account, "quota": json }), text)
    }
}
