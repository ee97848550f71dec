//! `create`, `transfer`, `modify` and `revoke`.

use std::{collections::BTreeMap, path::PathBuf};

use clap::Args;
use serde_json::{json, Value};
use tokoin::{
    door::{Door, Offer},
    Client, Error, Result,
};
use tokoin_client_core::{search::parse_label, widening::widenings};
use tokoin_policy::{reader::Draft, Fix, Policy};
use tokoin_protocol::{
    life_cycle::{advance, Illegal, Moment, Operation, Right, Stage},
    storage,
    tokoin::{TokoinId, Urpo},
};
use tokoin_words::{json::merged, warnings_json};

use crate::{input, names::learn_groups, output::Exit, session::Session};

/// Mint a tokoin for one of your resources
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key customer create examples/delivery.json")]
pub struct Create {
    /// The policy file, or - for standard input
    policy: PathBuf,
    /// Hand it to this account at once, which uses none of its transfers
    #[arg(long, value_name = "ACCOUNT")]
    to: Option<String>,
    /// Give it a label that stays on this machine
    #[arg(long, value_name = "TEXT", value_parser = parse_label)]
    label: Option<String>,
}

/// Pass a tokoin that you hold to another participant
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key seller transfer customer/1 courier")]
pub struct Transfer {
    /// The tokoin, as OWNER/NUMBER
    id: String,
    /// The new holder: an address, a stored key's name, or //Bob
    to: String,
    /// Where it changes hands, for the audit trail
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    position: Option<Fix>,
}

/// Replace the policy of a tokoin that you own, and say what that widens
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key customer modify customer/1 later.json")]
pub struct Modify {
    /// The tokoin, as OWNER/NUMBER
    id: String,
    /// The new policy file, or - for standard input
    policy: PathBuf,
    /// Only show what it would widen
    #[arg(long)]
    dry_run: bool,
}

/// End a tokoin that you own, whoever holds it
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key customer revoke customer/1")]
pub struct Revoke {
    /// The tokoin, as OWNER/NUMBER
    id: String,
}

impl Create {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let draft = input::policy(&self.policy, session.out)?;
        let to = self.to.map(|to| session.account(&to)).transpose()?;
        let (owner, client) = (session.signer()?, session.client().await?);
        let (policy, labels) = (resolve(&client, &draft).await?, session.labels(&client));
        let label = self.label.map(|label| labels.as_ref().map_err(Clone::clone)?.draft(&label));
        let label = label.transpose()?;
        let (id, receipt) = match &to {
            Some(to) => client.create_for(&owner, &policy, to).await?,
            None => client.create(&owner, &policy).await?,
        };
        // Also with no label. A development chain that starts afresh gives the same ids again.
        if let Ok(Err(error)) = labels.map(|labels| labels.set(&id, label)) {
            session.out.note(format!("warning: {error}"));
        }
        let whose = to.as_ref().map(|to| format!(" for {}", session.words().account(to)));
        let json = merged(minted(&id, &draft), json!({ "holder": to.unwrap_or(owner.account()) }));
        session.out.finalized(&receipt, json, format!("created {id}{}", whose.unwrap_or_default()))
    }
}

impl Transfer {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, to) = (session.tokoin(&self.id)?, session.account(&self.to)?);
        let (holder, position) = (session.signer()?, self.position.map(|fix| fix.position));
        let client = session.client().await?;
        let offer = async { Offer::read(&client, &client.urpo(&id).await?).await };
        let (receipt, offer) = tokio::join!(client.transfer(&holder, &id, &to, position), offer);
        let receipt = receipt?;
        if let Ok(Offer::Stranded(reason)) = offer {
            session.out.note(format!("warning: it is stranded: {reason}"));
        }
        let text = format!("transferred {id} to {}", session.words().account(&to));
        session.out.finalized(&receipt, merged(named(&id), json!({ "to": to })), text)
    }
}

impl Modify {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, draft) = (session.tokoin(&self.id)?, input::policy(&self.policy, session.out)?);
        let owner = (!self.dry_run).then(|| session.signer()).transpose()?;
        let client = session.client().await?;
        let policy = resolve(&client, &draft).await?;
        let (widens, receipt) = match &owner {
            Some(owner) => {
                let (old, receipt) = client.replace_policy(owner, &id, &policy).await?;
                (widened(session, &client, &old, &policy).await, Some(receipt))
            }
            None => {
                let old = client.urpo(&id).await?;
                check_fit(&client, &old, &policy).await?;
                (widened(session, &client, &old.policy, &policy).await, None)
            }
        };
        let json = merged(minted(&id, &draft), json!({ "widens": widens }));
        let lines = Vec::from_iter(widens.iter().map(|text| format!("widens: {text}")));
        match receipt {
            Some(receipt) => {
                lines.iter().for_each(|line| session.out.note(line));
                session.out.finalized(&receipt, json, format!("modified {id}"))
            }
            None if lines.is_empty() => session.out.done(json, "it widens nothing"),
            None => session.out.done(json, lines.join("\n")),
        }
    }
}

impl Revoke {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, owner) = (session.tokoin(&self.id)?, session.signer()?);
        let receipt = session.client().await?.revoke(&owner, &id).await?;
        session.out.finalized(&receipt, named(&id), format!("revoked {id}"))
    }
}

/// For a dry run: refuses a policy that the chain would, whoever signs.
async fn check_fit(client: &Client, urpo: &Urpo, policy: &Policy) -> Result<()> {
    let device = client.device_of(&urpo.tokoin.owner, &policy.what.resource).await?;
    if let Offer::Stranded(reason) = Offer::of(policy, Door::of(client, device).await?.as_ref()) {
        return Err(Error::refused("NotOffered", reason));
    }
    let Urpo { holder, policy: old, uses_spent, .. } = urpo.clone();
    let at = Moment { now: client.read(&storage::now()).await?.unwrap_or(0), entry: 0 };
    let stage = Stage::Held(Right { holder, policy: old, uses_spent });
    let reason = match advance(stage, Operation::Modify { policy: policy.clone() }, at) {
        Err(Illegal::PeriodOver) => "the policy's period is already over",
        Err(Illegal::NoUsesLeft) => "the policy allows no more uses than are already spent",
        Err(_) => "the tokoin cannot be modified",
        Ok(_) => return Ok(()),
    };
    Err(Error::refused("NotModified", reason))
}

async fn widened(session: &Session, client: &Client, old: &Policy, new: &Policy) -> Vec<String> {
    let mut words = session.words();
    // Ignore a failure. A group then goes by its number.
    let _ = learn_groups(&mut words, client, old).await;
    widenings(old, new, &words)
}

/// The policy with the chain's id for each group.
async fn resolve(client: &Client, draft: &Draft) -> Result<Policy> {
    let mut ids = BTreeMap::new();
    for name in draft.group_names() {
        ids.insert(name.to_string(), client.group_named(name).await?);
    }
    Ok(draft.resolve(|name| *ids.get(&name.to_string()).expect("each name was looked up")))
}

fn named(id: &TokoinId) -> Value {
    json!({ "tokoin": id.to_string() })
}

fn minted(id: &TokoinId, draft: &Draft) -> Value {
    merged(named(id), json!({ "warnings": warnings_json(draft) }))
}
