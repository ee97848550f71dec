//! `create`, `transfer`, `give-back`, `modify` and `revoke`.

use std::{collections::BTreeMap, path::PathBuf};

use clap::Args;
use serde_json::{json, Value};
use tokoin::{
    door::{Door, Offer},
    Client, Error, Receipt, Result, Signer,
};
use tokoin_client_core::{search::parse_label, widening::widenings};
use tokoin_policy::{
    reader::{Draft, File},
    Fix, Policy,
};
use tokoin_protocol::{
    life_cycle::{advance, Illegal, Moment, Operation, Right, Stage},
    storage,
    tokoin::{TokoinId, Urpo},
    AccountId,
};
use tokoin_words::{json::merged, warnings_json};

use crate::{
    bulk::SheetArgs,
    input,
    names::learn_groups,
    output::Exit,
    sealing::{readable, warn_if_unkeyed},
    session::Session,
};

/// The warning for times or places that are minted in the clear.
pub const CLEAR: &str = "warning: anybody can read its times and places, for ever; \
                         to hide them, add \"sealed\": true to the policy";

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

/// A policy as the chain takes it.
#[derive(Clone)]
pub struct Minting {
    pub policy: Policy,
    pub is_sealed: bool,
}

impl Create {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let file = input::policy(&self.policy, session.out)?;
        let to = self.to.map(|to| session.account(&to)).transpose()?;
        let owner = self.owner.as_deref();
        if self.sheet.csv.is_some() {
            let owner = session.account_or_own(owner)?;
            let client = session.client().await?;
            return self
                .sheet
                .create(session, &client, &owner, &to_mint(session, &client, &file).await?)
                .await;
        }
        let (signer, owner) = (session.signer()?, session.account_or_own(owner)?);
        let client = session.client().await?;
        let (policy, label) = (to_mint(session, &client, &file).await?, self.label.as_deref());
        let (id, receipt) =
            mint(session, &client, &signer, &owner, &policy, to.as_ref(), label).await?;
        let whose = to.as_ref().map(|to| format!(" for {}", session.words().account(to)));
        let json =
            merged(minted(&id, &file.draft), json!({ "holder": to.unwrap_or(signer.account()) }));
        session.out.finalized(&receipt, json, format!("created {id}{}", whose.unwrap_or_default()))
    }
}

/// As the owner or its manager. Without `to`, the signer holds it.
pub async fn mint(
    session: &Session,
    client: &Client,
    signer: &Signer,
    owner: &AccountId,
    Minting { policy, is_sealed }: &Minting,
    to: Option<&AccountId>,
    label: Option<&str>,
) -> Result<(TokoinId, Receipt)> {
    let (label, own) = (session.draft_label(client, label)?, signer.account());
    let (id, receipt) = match to {
        _ if *is_sealed => {
            session.prepare_to_seal(client);
            let holder = to.unwrap_or(&own);
            let (id, receipt) = client.create_sealed(signer, owner, policy, holder).await?;
            warn_if_unkeyed(session, client, &id, [owner, holder]).await;
            (id, receipt)
        }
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
        let urpo = client.read(&storage::urpo(&id)).await?;
        let is_sealed = urpo.as_ref().is_some_and(|urpo| urpo.policy.seal().is_some());
        if is_sealed {
            session.prepare_to_seal(&client);
        }
        let offer = async { Offer::read(&client, urpo.as_ref()?).await.ok() };
        let (receipt, offer) = tokio::join!(client.transfer(&holder, &id, &to, position), offer);
        let receipt = receipt?;
        if is_sealed {
            warn_if_unkeyed(session, &client, &id, [&to]).await;
        }
        if let Some(Offer::Stranded(reason)) = offer {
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
        let (id, file) = (session.tokoin(&self.id)?, input::policy(&self.policy, session.out)?);
        let owner = (!self.dry_run).then(|| session.signer()).transpose()?;
        let client = session.client().await?;
        let (policy, urpo) = (resolve(&client, &file.draft).await?, client.urpo(&id).await?);
        let was_sealed = urpo.policy.seal().is_some();
        match (was_sealed, file.is_sealed) {
            (true, false) => session.out.note("note: the tokoin is sealed, and stays so"),
            (false, true) => session.out.note("note: its earlier terms stay readable by anybody"),
            (false, false) => warn_if_clear(session, &policy),
            (true, true) => {}
        }
        let (old, receipt) = match &owner {
            Some(owner) if was_sealed || file.is_sealed => {
                session.prepare_to_seal(&client);
                let (old, receipt) = client.replace_policy_sealed(owner, &id, &policy).await?;
                // It may have changed hands meanwhile.
                let holder = client.urpo(&id).await.map_or(urpo.holder, |it| it.holder);
                warn_if_unkeyed(session, &client, &id, [&id.owner, &holder]).await;
                (old, Some(receipt))
            }
            Some(owner) => {
                client.replace_policy(owner, &id, &policy).await.map(|(old, it)| (old, Some(it)))?
            }
            None => check_fit(&client, &urpo, &policy).await.map(|()| (urpo.policy, None))?,
        };
        let widens = match readable(session, &client, &id, &old).await {
            Ok(old) => widened(session, &client, &old, &policy).await,
            Err(_) => {
                vec![tokoin_client_core::widening::UNKNOWN.into()]
            }
        };
        let json = merged(minted(&id, &file.draft), json!({ "widens": widens }));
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

/// A file's policy for a new tokoin.
pub async fn to_mint(session: &Session, client: &Client, file: &File) -> Result<Minting> {
    let policy = resolve(client, &file.draft).await?;
    if !file.is_sealed {
        warn_if_clear(session, &policy);
    }
    Ok(Minting { policy, is_sealed: file.is_sealed })
}

fn warn_if_clear(session: &Session, policy: &Policy) {
    if policy.has_time_or_place() {
        session.out.note(CLEAR);
    }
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
