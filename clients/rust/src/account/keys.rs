//! `account key` and `account recovery`: the keys that sign for an account.

use std::path::{Path, PathBuf};

use clap::Subcommand;
use serde_json::{json, Value};
use tokoin::{keys::Custody, Client, Error, Receipt, Result};
use tokoin_policy::reader::format_time;
use tokoin_protocol::{
    account::{Guardians, KeyRequest, MAX_GUARDIANS},
    ticket::Ticket,
    AccountId,
};

use crate::{
    input,
    output::{span, table, Exit},
    sealing::share_with_newcomer,
    session::Session,
    times::seconds,
};

/// A shorter delay may pass while the owner sleeps or travels.
const SAFE_DELAY_SECONDS: u32 = 86_400;

/// Add, remove and list the keys that sign for an account
#[derive(Subcommand)]
#[command(after_help = "\
Example:
  tokoin --key phone --as customer account key request > request.txt
  tokoin --key customer account key add request.txt")]
pub enum KeyCommand {
    /// With the new key, print its request to sign for the account that --as names
    #[command(after_help = "Example:\n  tokoin --key phone --as customer account key request")]
    Request,
    /// Let the key that made a request sign for your account too
    #[command(after_help = "Example:\n  tokoin --key customer account key add request.txt")]
    Add {
        /// The request, or - for standard input
        file: PathBuf,
    },
    /// Stop a key from signing for your account; the first one too
    #[command(
        after_help = "Example:\n  tokoin --key phone --as customer account key remove customer"
    )]
    Remove {
        /// Its own address, or a stored key's name
        #[arg(value_name = "KEY")]
        removed: String,
    },
    /// Show an account's keys, its guardians and any recovery
    #[command(after_help = "Example:\n  tokoin account key list customer")]
    List {
        /// An address or a stored key's name [default: your own]
        account: Option<String>,
    },
}

/// Choose who can restore your account, and restore somebody else's
#[derive(Subcommand)]
#[command(
    after_help = "Example:\n  tokoin --key customer account recovery guardians sister neighbour"
)]
pub enum RecoveryCommand {
    /// Name your guardians, in place of any earlier ones
    #[command(
        after_help = "Example:\n  tokoin --key customer account recovery guardians ann bob eve --threshold 2"
    )]
    Guardians {
        /// Up to 8 participants
        #[arg(required_unless_present = "none")]
        accounts: Vec<String>,
        /// How many of them must agree [default: more than half]
        #[arg(long)]
        threshold: Option<u8>,
        /// How long you then have to cancel
        #[arg(long, default_value = "3d", value_parser = seconds)]
        delay: u32,
        /// Have no guardians
        #[arg(long, conflicts_with_all = ["accounts", "threshold"])]
        none: bool,
    },
    /// As a guardian, back the key that made a request to replace all of its account's keys
    #[command(after_help = "Example:\n  tokoin --key sister account recovery back request.txt")]
    Back {
        /// The request from `account key request`, or - for standard input
        file: PathBuf,
    },
    /// Keep your keys as they are
    #[command(after_help = "Example:\n  tokoin --key customer account recovery cancel")]
    Cancel,
}

impl KeyCommand {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        match self {
            KeyCommand::Request => request(session).await,
            KeyCommand::Add { file } => add(session, &file).await,
            KeyCommand::Remove { removed } => {
                let (key, owner) = (session.account(&removed)?, session.signer()?);
                let client = session.client().await?;
                let receipt = client.remove_key(&owner, &key).await?;
                changed(session, &client, &owner.account(), &receipt, "removed").await
            }
            KeyCommand::List { account } => {
                let account = session.account_or_own(account.as_deref())?;
                let (json, text) = describe(session, &session.client().await?, &account).await?;
                session.out.done(json, text)
            }
        }
    }
}

impl RecoveryCommand {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        match self {
            RecoveryCommand::Guardians { accounts, threshold, delay, none } => {
                let guardians = (!none).then(|| guardians(session, &accounts, threshold, delay));
                let (guardians, owner) = (guardians.transpose()?, session.signer()?);
                let client = session.client().await?;
                let receipt = client.set_guardians(&owner, guardians.as_ref()).await?;
                changed(session, &client, &owner.account(), &receipt, "set").await
            }
            RecoveryCommand::Back { file } => {
                let (request, guardian): (KeyRequest, _) =
                    (input::ticket(&file)?, session.signer()?);
                let client = session.client().await?;
                let receipt = client.back_recovery(&guardian, &request).await?;
                changed(session, &client, &request.account, &receipt, "backed").await
            }
            RecoveryCommand::Cancel => {
                let (owner, client) = (session.signer()?, session.client().await?);
                let receipt = client.cancel_recovery(&owner).await?;
                changed(session, &client, &owner.account(), &receipt, "cancelled").await
            }
        }
    }
}

async fn request(session: &Session) -> Result<Exit> {
    let (new, is_named) = (session.signer()?, session.names_account());
    if !is_named {
        return Err(Error::bad_input("name the account that the key is for with --as"));
    }
    let ticket = session.client().await?.key_request(&new).await?.to_ticket();
    let json = json!({ "ticket": ticket, "account": new.account(), "key": new.key() });
    session.out.done(json, ticket)
}

async fn add(session: &Session, file: &Path) -> Result<Exit> {
    let (request, owner): (KeyRequest, _) = (input::ticket(file)?, session.signer()?);
    let client = session.client().await?;
    let receipt = client.add_key(&owner, &request).await?;
    share_with_newcomer(session, &client, &owner, true).await;
    changed(session, &client, &owner.account(), &receipt, "added").await
}

fn guardians(
    session: &Session,
    names: &[String],
    threshold: Option<u8>,
    delay: u32,
) -> Result<Guardians> {
    let accounts: Vec<_> = names.iter().map(|name| session.account(name)).collect::<Result<_>>()?;
    let too_many =
        |_| Error::bad_input(format!("an account has at most {MAX_GUARDIANS} guardians"));
    let accounts: tokoin_protocol::BoundedVec<_, _> = accounts.try_into().map_err(too_many)?;
    if delay < SAFE_DELAY_SECONDS {
        session.out.note("warning: with a delay of under a day, you may not cancel in time");
    }
    let threshold = threshold.unwrap_or(accounts.len() as u8 / 2 + 1);
    Ok(Guardians { accounts, threshold, delay_seconds: delay })
}

/// Shows all that is left, since whoever had a key may have added keys or guardians of their own.
async fn changed(
    session: &Session,
    client: &Client,
    account: &AccountId,
    receipt: &Receipt,
    done: &str,
) -> Result<Exit> {
    let (json, text) =
        describe(session, client, account).await.unwrap_or_else(|_| (json!({}), String::new()));
    session.out.finalized(receipt, json, format!("{text}\n{done}"))
}

async fn describe(
    session: &Session,
    client: &Client,
    account: &AccountId,
) -> Result<(Value, String)> {
    let (Custody { keys, guardians, backings, recovery }, words) =
        (client.custody(account).await?, session.words());
    let mut rows = vec![("account", account.to_string())];
    rows.extend(keys.iter().map(|key| ("key", words.account(key))));
    if let Some(Guardians { accounts, threshold, delay_seconds }) = &guardians {
        rows.extend(accounts.iter().map(|it| ("guardian", words.account(it))));
        let delay = span(u64::from(*delay_seconds) * 1000);
        rows.push(("recovery", format!("needs {threshold} of them, and then {delay}")));
    }
    let backing = |(by, key): &(_, _)| {
        format!("{} backs the new key {}", words.account(by), words.account(key))
    };
    rows.extend(backings.iter().map(|it| ("WARNING", backing(it))));
    rows.extend(recovery.iter().map(|it| {
        (
            "WARNING",
            format!("at {}, {} replaces every key", format_time(it.at), words.account(&it.key)),
        )
    }));
    let json = json!({
        "account": account, "keys": keys,
        "guardians": guardians.map(|it| json!({
            "accounts": it.accounts.to_vec(), "threshold": it.threshold, "delay_seconds": it.delay_seconds,
        })),
        "backings": Vec::from_iter(backings.iter().map(|(by, key)| json!({ "guardian": by, "key": key }))),
        "recovery": recovery.map(|it| json!({ "key": it.key, "at": format_time(it.at) })),
    });
    Ok((json, table(rows)))
}
