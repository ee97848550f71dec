//! `account`: stored keys, and who may take part.

mod enrollers;
mod keys;

use std::{
    io::{stdin, IsTerminal},
    path::{Path, PathBuf},
};

use clap::Subcommand;
use serde_json::json;
use tokoin::{
    consortium::{Quota, Usage},
    KeyName, Result, Secret,
};
use zeroize::Zeroizing;

use crate::{
    consortium::describe_quota,
    input,
    output::{table, Exit},
    session::Session,
};

/// Keep keys, and enrol or suspend participants
#[derive(Subcommand)]
#[command(after_help = "Example:\n  tokoin account new courier")]
pub enum Command {
    /// Make a key, store it encrypted, and print its recovery phrase
    #[command(after_help = "Example:\n  tokoin account new courier")]
    New {
        /// Up to 32 letters, digits, - or _
        name: String,
        /// Make a P-256 key, whose secret is printed in the phrase's place
        #[arg(long)]
        p256: bool,
    },
    /// Store a recovery phrase, a 0x seed or a P-256 key, encrypted
    #[command(after_help = "Example:\n  tokoin account import courier phrase.txt")]
    Import {
        /// Up to 32 letters, digits, - or _
        name: String,
        /// The file with the secret [default: ask, or read standard input]
        file: Option<PathBuf>,
    },
    /// List the stored keys
    #[command(after_help = "Example:\n  tokoin account list")]
    List,
    /// Print an account's address
    #[command(after_help = "Example:\n  tokoin account address courier")]
    Address {
        /// A stored key's name, or //Alice [default: that of --key]
        account: Option<String>,
    },
    /// As a member of the consortium or its enroller, admit a participant
    #[command(after_help = "Example:\n  tokoin --key //Alice account enrol courier")]
    Enrol {
        /// An address or a stored key's name
        account: String,
    },
    /// As a member of the consortium, suspend a participant
    #[command(after_help = "Example:\n  tokoin --key //Alice account suspend courier")]
    Suspend {
        /// An address or a stored key's name
        account: String,
    },
    /// Show a participant's quota, and its live state that counts against it
    #[command(after_help = "Example:\n  tokoin account quota courier")]
    Quota {
        /// An address or a stored key's name [default: that of --key]
        account: Option<String>,
    },
    Raise(enrollers::Raise),
    #[command(subcommand)]
    Enroller(enrollers::EnrollerCommand),
    #[command(subcommand)]
    Key(keys::KeyCommand),
    #[command(subcommand)]
    Recovery(keys::RecoveryCommand),
}

impl Command {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        match self {
            Command::New { name, p256 } => new(session, &name.parse()?, p256),
            Command::Raise(command) => command.run(session).await,
            Command::Enroller(command) => command.run(session).await,
            Command::Key(command) => command.run(session).await,
            Command::Recovery(command) => command.run(session).await,

            Command::Import { name, file } => import(session, &name.parse()?, file.as_deref()),
            Command::List => list(session),
            Command::Address { account } => {
                let address = session.account_or_own(account.as_deref())?;
                session.out.done(json!({ "address": address }), address)
            }
            Command::Enrol { account } => {
                let (account, member) = (session.account(&account)?, session.signer()?);
                let receipt = session.client().await?.enrol(&member, &account).await?;
                let text = format!("enrolled {}", session.words().account(&account));
                session.out.finalized(&receipt, json!({ "account": account }), text)
            }
            Command::Suspend { account } => {
                let (account, member) = (session.account(&account)?, session.signer()?);
                let receipt = session.client().await?.suspend(&member, &account).await?;
                let text = format!("suspended {}", session.words().account(&account));
                session.out.finalized(&receipt, json!({ "account": account }), text)
            }
            Command::Quota { account } => quota(session, account.as_deref()).await,
        }
    }
}

async fn quota(session: &Session, account: Option<&str>) -> Result<Exit> {
    let account = session.account_or_own(account)?;
    let client = session.client().await?;
    let (quota, Usage { tokoins, devices, groups }) =
        (client.quota(&account).await?, client.usage(&account).await?);
    let Quota { calls_per_minute, burst, .. } = quota;
    let rows = [
        ("calls", format!("{calls_per_minute} a minute, {burst} at once")),
        ("tokoins", format!("{tokoins} of {}", quota.tokoins)),
        ("devices", format!("{devices} of {}", quota.devices)),
        ("groups", format!("{groups} of {}", quota.groups)),
    ];
    let json = json!({
        "account": account, "quota": describe_quota(&quota).0,
        "used": { "tokoins": tokoins, "devices": devices, "groups": groups },
    });
    session.out.done(json, table(rows))
}

fn new(session: &Session, name: &KeyName, is_p256: bool) -> Result<Exit> {
    let secret = if is_p256 { Secret::generate_p256() } else { Secret::generate()? };
    let keystore = session.keystore()?;
    keystore.check_unused(name)?;
    let address = keystore.store(name, &secret, &input::new_passphrase(name)?)?;
    let phrase = secret.expose();
    session.out.done(
        json!({ "name": name.to_string(), "address": address, "phrase": phrase }),
        format!(
            "{name}  {address}\nWrite down the recovery phrase; it is not shown again:\n{phrase}"
        ),
    )
}

fn import(session: &Session, name: &KeyName, file: Option<&Path>) -> Result<Exit> {
    let keystore = session.keystore()?;
    keystore.check_unused(name)?;
    let text = match file {
        None if stdin().is_terminal() => input::ask("Recovery phrase or seed: ")?,
        _ => {
            let file = file.unwrap_or(Path::new(input::STDIN));
            Zeroizing::new(input::ascii(file, Secret::MAX_BYTES)?)
        }
    };
    let secret: Secret = text.parse()?;
    if secret.is_public() {
        session.out.note("warning: this is a development key, with which anyone can sign");
    }
    if !secret.expose().is_ascii() {
        session.out.note("warning: the derivation path is taken byte for byte; check the address");
    }
    let address = keystore.store(name, &secret, &input::new_passphrase(name)?)?;
    let json = json!({ "name": name.to_string(), "address": address });
    session.out.done(json, format!("{name}  {address}"))
}

/// A damaged file is reported, and hides no other key.
fn list(session: &Session) -> Result<Exit> {
    let (keystore, mut exit) = (session.keystore()?, Exit::Done);
    for name in keystore.names()? {
        match keystore.account(&name) {
            Ok(address) => {
                let json = json!({ "name": name.to_string(), "address": address });
                session.out.print(json, format!("{name:<12} {address}"))?;
            }
            Err(error) => exit = session.out.failure(&error),
        }
    }
    Ok(exit)
}
