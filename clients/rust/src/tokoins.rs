//! `create`, `transfer`, `give-back`, `modify` and `revoke`.

use std::{collections::BTreeMap, path::PathBuf};

use clap::Args;
use serde_json::{json, Value};
use tokoin::{
    door::{Door, Offer},
    Client, Error, Receipt, Result, Signer,
};
use tokoin_client_core::{search::parse_label, widening::widenings};
use tokoin_policy::{reader::Draft, Fix, Policy};
use tokoin_protocol::{
    life_cycle::{advance, Illegal, Moment, Operation, Right, Stage},
    storage,
    tokoin::{TokoinId, Urpo},
    AccountId,
};
use tokoin_words::{json::merged, warnings_json};

use crate::{bulk::SheetArgs, input, names::learn_groups, output::Exit, session::Session};

/// Mint a tokoin for one of your resources
#[derive(Args)]
#[command(after_help = "\
Example:
  tokoin --key customer create examples/delivery.json
  tokoin --key host create stay.json --csv guests.csv --dry-run")]
pub struct Create {
    /// The policy file, or - for standard input
    policy: PathBuf,
    /// Hand it to this account at once, which uses none of its transfers
    #[arg(long, value_name = "ACCOUNT", conflicts_with = "csv")]
    to: Option<String>,
    /// Give it a label that stays on this machine
    #[arg(long, value_name = "TEXT", value_parser = parse_label, conflicts_with = "csv")]
    label: Option<String>,
    /// As a manager, mint for this owner's door; without --to, you hold it
    #[arg(long, value_name = "ACCOUNT")]
    owner: Option<String>,
    #[command(flatten)]
    sheet: SheetArgs,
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

/// Hand a tokoin that you hold to its owner, also if it has no transfers left
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key guest give-back host/1")]
pub struct GiveBack {
    /// The tokoin, as OWNER/NUMBER
    id: String,
}

/// Replace the policy of a tokoin that you own or manage, and say what that widens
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

/// End a tokoin that you own or manage, whoever holds it
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key customer revoke customer/1")]
pub struct Revoke {
    /// The tokoin, as OWNER/NUMBER
    #[arg(required_unless_present = "csv", conflicts_with = "csv")]
    id: Option<String>,
    /// As a manager, take the rows to be about this owner's tokoins
    #[arg(long, value_name = "ACCOUNT", requires = "csv")]
    owner: Option<String>,
    #[command(flatten)]
    sheet: SheetArgs,
}

impl Create {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let draft = input::policy(&self.policy, session.out)?;
        let to = self.to.map(|to| session.account(&to)).transpose()?;
        let owner = self.owner.as_deref();
        if self.sheet.csv.is_some() {
            let owner = session.account_or_own(owner)?;
            let client = session.client().await?;
            return self
                .sheet
                .create(session, &client, &owner, &resolve(&client, &draft).await?)
                .await;
        }
        let (signer, owner) = (session.signer()?, session.account_or_own(owner)?);
        let client = session.client().await?;
        let (policy, label) = (resolve(&client, &draft).await?, self.label.as_deref());
        let (id, receipt) =
            mint(session, &client, &signer, &owner, &policy, to.as_ref(), label).await?;
        let whose = to.as_ref().map(|to| format!(" for {}", session.words().account(to)));
        let json = merged(minted(&id, &draft), json!({ "holder": to.unwrap_or(signer.account()) }));
        session.out.finalized(&receipt, json, format!("created {id}{}", whose.unwrap_or_default()))
    }
}

/// As the owner or its manager. Without `to`, the signer holds it.
pub async fn mint(
    session: &Session,
    client: &Client,
    signer: &Signer,
    owner: &AccountId,
    policy: &Policy,
    to: Option<&AccountId>,
    label: Option<&str>,
) -> Result<(TokoinId, Receipt)> {
    let (label, own) = (session.draft_label(client, label)?, signer.account());
    let (id, receipt) = match to {
        _ if own != *owner => {
            client.create_as_manager(signer, owner, policy, to.unwrap_or(&own)).await?
        }
        Some(to) => client.create_for(signer, policy, to).await?,
        None => client.create(signer, policy).await?,
    };
    session.set_label(client, &id, label);
    Ok((id, receipt))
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

impl GiveBack {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, holder) = (session.tokoin(&self.id)?, session.signer()?);
        let receipt = session.client().await?.give_back(&holder, &id).await?;
        session.out.finalized(&receipt, named(&id), format!("gave {id} back"))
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
        let Some(id) = &self.id else {
            return self
                .sheet
                .revoke(session, &session.account_or_own(self.owner.as_deref())?)
                .await;
        };
        let (id, owner) = (session.tokoin(id)?, session.signer()?);
        let receipt = session.client().await?.revoke(&owner, &id).await?;
        session.out.finalized(&receipt, named(&id), format!("revoked {id}"))
    }
}

/// One of many revocations. Returns false if the tokoin had already ended.
pub async fn revoke_unless_ended(
    session: &Session,
    client: &Client,
    signer: &Signer,
    id: &TokoinId,
) -> Result<bool> {
    match session.within_quota(async || client.revoke(signer, id).await).await {
        Err(Error::Refused { name, .. }) if ["Revoked", "Spent", "Expired"].contains(&&*name) => {
            Ok(false)
        }
        done => done.map(|_| true),
    }
}

/// For a dry run: refuses a policy that none of the owner's devices offers.
pub async fn check_offered(client: &Client, owner: &AccountId, policy: &Policy) -> Result<()> {
    let device = client.device_of(owner, &policy.what.resource).await?;
    match Offer::of(policy, Door::of(client, device).await?.as_ref()) {
        Offer::Stranded(reason) => Err(Error::refused("NotOffered", reason)),
        _ => Ok(()),
    }
}

/// For a dry run: refuses a policy that the chain would, whoever signs.
async fn check_fit(client: &Client, urpo: &Urpo, policy: &Policy) -> Result<()> {
    check_offered(client, &urpo.tokoin.owner, policy).await?;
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
pub async fn resolve(client: &Client, draft: &Draft) -> Result<Policy> {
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
