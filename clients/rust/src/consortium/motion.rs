//! Motions, as they are typed and as they are shown.

use std::path::{Path, PathBuf};

use clap::{value_parser, Args, Subcommand};
use serde_json::{json, Value};
use tokoin::{
    consortium::{code_hash, Motion, ProvenKey, Quota, MAX_CODE_BYTES},
    printable, Client, Error, Result,
};
use tokoin_protocol::AccountId;
use tokoin_words::{json::hex, Words};

use crate::{input, session::Session};

/// How a runtime starts: as plain Wasm, or as Substrate compresses it.
const CODE_STARTS: [&[u8]; 2] = [b"\0asm", &[82, 188, 83, 118, 70, 219, 142, 5]];

#[derive(Subcommand)]
pub enum Request {
    /// Add a validator, from the entry that `tokoin-node new-member` printed
    #[command(mut_arg("consensus_key", |key| key.required(true)))]
    #[command(after_help = "\
Example:
  tokoin --key acme consortium propose add 5Fxu…4n --consensus-key 0x1c…9e --proof 0x7a…03")]
    Add {
        /// An address or a stored key's name
        account: String,
        #[command(flatten)]
        key: KeyArguments,
        /// Its voting weight
        #[arg(long, default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
        weight: u32,
    },
    /// Remove a validator; its account stays a participant
    #[command(after_help = "Example:\n  tokoin --key //Alice consortium propose remove //Dave")]
    Remove {
        /// An address or a stored key's name
        account: String,
    },
    /// Change a validator's weight
    #[command(after_help = "Example:\n  tokoin --key //Alice consortium propose weight //Dave 2")]
    Weight {
        /// An address or a stored key's name
        account: String,
        /// At least 1
        #[arg(value_parser = value_parser!(u32).range(1..))]
        weight: u32,
    },
    /// Change one participant's quota, or the default; limits that are not given stay
    #[command(after_help = "\
Example:
  tokoin --key //Alice consortium propose quota //Eve --calls-per-minute 600 --tokoins 50000")]
    Quota {
        /// An address or a stored key's name [default: all that have no quota of their own]
        account: Option<String>,
        #[command(flatten)]
        limits: Limits,
    },
    /// Grant a balance, for the deposits of contracts
    #[command(after_help = "\
Example:
  tokoin --key //Alice consortium propose grant //Eve 5000000000000")]
    Grant {
        /// An address or a stored key's name
        account: String,
        /// In the smallest unit, of which a UNIT has 10^12
        amount: u128,
    },
    /// Approve a runtime, which any participant may then supply
    #[command(after_help = "\
Example:
  tokoin --key //Alice consortium propose upgrade runtime.wasm")]
    Upgrade {
        /// The runtime's Wasm file
        file: PathBuf,
    },
}

#[derive(Args)]
pub struct KeyArguments {
    /// The public consensus key
    #[arg(long, value_name = "HEX", value_parser = bytes::<32>, required = false, requires = "proof")]
    consensus_key: [u8; 32],
    /// That key's signature for the account
    #[arg(long, value_name = "HEX", value_parser = bytes::<64>, required = false)]
    #[arg(requires = "consensus_key")]
    proof: [u8; 64],
}

#[derive(Args)]
#[group(required = true, multiple = true)]
pub struct Limits {
    /// The lasting rate; a heavy or long call counts as several
    #[arg(long, value_name = "N")]
    calls_per_minute: Option<u32>,
    /// The most calls at once, after a rest
    #[arg(long, value_name = "N")]
    burst: Option<u32>,
    /// Live tokoins
    #[arg(long, value_name = "N")]
    tokoins: Option<u32>,
    /// Registered devices
    #[arg(long, value_name = "N")]
    devices: Option<u32>,
    /// Groups created
    #[arg(long, value_name = "N")]
    groups: Option<u32>,
    /// Put the participant back on the default
    #[arg(long, requires = "account")]
    #[arg(conflicts_with_all = ["calls_per_minute", "burst", "tokoins", "devices", "groups"])]
    reset: bool,
}

impl Request {
    /// The motion, as far as it is known with no node. [`Self::complete`] fills in a quota.
    pub fn motion(&self, session: &Session) -> Result<Motion> {
        Ok(match self {
            Request::Add { account, key, weight } => {
                let account = session.account(account)?;
                Motion::AddValidator { key: key.of(&account)?, account, weight: *weight }
            }
            Request::Remove { account } => {
                Motion::RemoveValidator { account: session.account(account)? }
            }
            Request::Weight { account, weight } => {
                Motion::SetWeight { account: session.account(account)?, weight: *weight }
            }
            Request::Quota { account: Some(account), .. } => {
                Motion::SetQuota { account: session.account(account)?, quota: None }
            }
            Request::Quota { account: None, .. } => {
                Motion::SetDefaultQuota { quota: Quota::default() }
            }
            Request::Grant { account, amount } => {
                Motion::Grant { account: session.account(account)?, amount: *amount }
            }
            Request::Upgrade { file } => {
                Motion::Upgrade { code_hash: code_hash(&read_code(file)?) }
            }
        })
    }

    /// Lays the limits that were given over the quota that holds now.
    pub async fn complete(&self, motion: &mut Motion, client: &Client) -> Result<()> {
        let Request::Quota { limits, .. } = self else { return Ok(()) };
        match motion {
            Motion::SetDefaultQuota { quota } => {
                *quota = limits.over(client.default_quota().await?)
            }
            Motion::SetQuota { account, quota } if !limits.reset => {
                *quota = Some(limits.over(client.quota(account).await?));
            }
            _ => {}
        }
        Ok(())
    }
}

impl KeyArguments {
    pub fn of(&self, account: &AccountId) -> Result<ProvenKey> {
        let key = ProvenKey { key: self.consensus_key, proof: self.proof };
        key.belongs_to(account).then_some(key).ok_or_else(|| {
            Error::bad_input(format!("--proof is not this consensus key's signature for {account}"))
        })
    }
}

impl Limits {
    fn over(&self, old: Quota) -> Quota {
        Quota {
            calls_per_minute: self.calls_per_minute.unwrap_or(old.calls_per_minute),
            burst: self.burst.unwrap_or(old.burst),
            tokoins: self.tokoins.unwrap_or(old.tokoins),
            devices: self.devices.unwrap_or(old.devices),
            groups: self.groups.unwrap_or(old.groups),
        }
    }
}

fn bytes<const N: usize>(text: &str) -> Result<[u8; N], String> {
    let mut bytes = [0; N];
    hex::decode_to_slice(text.trim().trim_start_matches("0x"), &mut bytes)
        .map_err(|_| format!("expected 0x and {} hexadecimal digits", 2 * N))?;
    Ok(bytes)
}

pub fn read_code(path: &Path) -> Result<Vec<u8>> {
    let (name, code) = (printable(path.display()), input::bytes(path, MAX_CODE_BYTES)?);
    match CODE_STARTS.iter().any(|start| code.starts_with(start)) {
        true => Ok(code),
        false => Err(Error::bad_input(format!("{name} is not a runtime's Wasm file"))),
    }
}

/// The motion as JSON, and as a sentence.
pub fn describe(motion: &Motion, words: &Words) -> (Value, String) {
    let name = |account| words.account(account);
    match motion {
        Motion::AddValidator { account, key, weight } => (
            json!({ "kind": "add", "account": account, "key": hex(key.key), "weight": weight }),
            format!("add {} with weight {weight} and key {}", name(account), hex(key.key)),
        ),
        Motion::RemoveValidator { account } => {
            (json!({ "kind": "remove", "account": account }), format!("remove {}", name(account)))
        }
        Motion::SetWeight { account, weight } => (
            json!({ "kind": "weight", "account": account, "weight": weight }),
            format!("give {} weight {weight}", name(account)),
        ),
        Motion::SetDefaultQuota { quota } => {
            let (quota, limits) = describe_quota(quota);
            (
                json!({ "kind": "quota", "account": null, "quota": quota }),
                format!("make the default quota {limits}"),
            )
        }
        Motion::SetQuota { account, quota } => {
            let (quota, limits) = quota.as_ref().map(describe_quota).unzip();
            let limits = limits.unwrap_or_else(|| "the default quota".into());
            (
                json!({ "kind": "quota", "account": account, "quota": quota }),
                format!("allow {} {limits}", name(account)),
            )
        }
        Motion::Grant { account, amount } => (
            json!({ "kind": "grant", "account": account, "amount": amount.to_string() }),
            format!("grant {} a balance of {amount}", name(account)),
        ),
        Motion::Upgrade { code_hash } => (
            json!({ "kind": "upgrade", "code_hash": hex(code_hash) }),
            format!("upgrade to the runtime {}", hex(code_hash)),
        ),
    }
}

/// The quota as JSON, and as words.
pub fn describe_quota(quota: &Quota) -> (Value, String) {
    let Quota { calls_per_minute, burst, tokoins, devices, groups } = quota;
    (
        json!({
            "calls_per_minute": calls_per_minute, "burst": burst,
            "tokoins": tokoins, "devices": devices, "groups": groups,
        }),
        format!(
            "{calls_per_minute} calls a minute, {burst} at once, {tokoins} tokoins, \
             {devices} devices and {groups} groups"
        ),
    )
}
