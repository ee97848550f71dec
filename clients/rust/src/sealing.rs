//! `share`, and what every command does for sealed tokoins.

use clap::Args;
use serde_json::json;
use tokoin::{
    audit::Told,
    sealing::{Sharing, Unsealer},
    Client, Error, Result, Signer, Status,
};
use tokoin_client_core::sealing::open_all;
use tokoin_policy::Policy;
use tokoin_protocol::{tokoin::TokoinId, AccountId};

use crate::{output::Exit, session::Session};

/// So many tokoins are shared together, so that a run which stops has kept its work.
const SHARED_AT_ONCE: usize = 16;

/// Let each reader of sealed tokoins read them who cannot yet: a new holder, key, manager or controller
#[derive(Args)]
#[command(
    after_help = "Example:\n  tokoin --key customer share\n  tokoin --key seller share customer/1"
)]
pub struct Share {
    /// One tokoin, whose every reader gets it afresh [default: all that you own, manage or hold]
    id: Option<String>,
    /// Also give each of your keys the earlier terms of your tokoins, and those that have ended
    #[arg(long)]
    past: bool,
}

impl Share {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let id = self.id.map(|id| session.tokoin(&id)).transpose()?;
        let (signer, client) = (session.signer()?, session.sealing_client().await?);
        let mut shared = match &id {
            Some(id) => share_one(session, &client, &signer, id, self.past).await?,
            None => share_lacking(session, &client, &signer).await?,
        };
        if self.past {
            shared.extend(share_past(session, &client, &signer, id.clone()).await?);
        }
        if id.is_none() {
            warn_of_unread(session, &client, &signer).await?;
        }
        shared.sort();
        shared.dedup();
        let shared = Vec::from_iter(shared.iter().map(ToString::to_string));
        let text = match shared.is_empty() {
            true if id.is_some() => "nothing to share".into(),
            true => "nothing to share of what you own, manage or hold; for one that you have passed on, give its id".into(),
            false => Vec::from_iter(shared.iter().map(|id| format!("shared {id}"))).join("\n"),
        };
        session.out.done(json!({ "tokoins": shared }), text)
    }
}

/// Names the tokoins that the signer holds and cannot read.
async fn warn_of_unread(session: &Session, client: &Client, signer: &Signer) -> Result<()> {
    let statuses = client.statuses(&client.holdings(&signer.account()).await?).await?;
    let live = statuses.iter().filter_map(|status| match status {
        Status::Live(urpo) if urpo.policy.seal().is_some() => Some((&urpo.tokoin, &urpo.policy)),
        _ => None,
    });
    let sealed = Vec::from_iter(live);
    let opened = open_all(client, client.keyring(), &sealed).await?;
    for ((id, _), _) in sealed.iter().zip(opened).filter(|(_, it)| it.is_none()) {
        session.out.note(format!(
            "warning: this key cannot read {id}; ask its owner or its sender to run `tokoin share {id}`"
        ));
    }
    Ok(())
}

async fn share_one(
    session: &Session,
    client: &Client,
    signer: &Signer,
    id: &TokoinId,
    may_have_ended: bool,
) -> Result<Vec<TokoinId>> {
    let urpo = match client.urpo(id).await {
        Err(Error::Refused { .. }) if may_have_ended => return Ok(Vec::new()),
        urpo => urpo?,
    };
    if urpo.policy.seal().is_none() {
        return Err(Error::refused(
            "NotSealed",
            format!("{id} is not sealed: anybody can read it"),
        ));
    }
    client.read_as(signer);
    client.readable(id, &urpo.policy).await?;
    let shared = share(session, client, signer, std::slice::from_ref(id), Sharing::Afresh).await?;
    warn_if_unkeyed(session, client, id, [&id.owner, &urpo.holder]).await;
    Ok(shared)
}

async fn share_lacking(
    session: &Session,
    client: &Client,
    signer: &Signer,
) -> Result<Vec<TokoinId>> {
    share(session, client, signer, &client.unshared(signer).await?, Sharing::Lacking).await
}

async fn share_past(
    session: &Session,
    client: &Client,
    signer: &Signer,
    only: Option<TokoinId>,
) -> Result<Vec<TokoinId>> {
    let minted = client.minted(&signer.account()).await?;
    let ids = Vec::from_iter(minted.filter(|id| only.as_ref().is_none_or(|only| only == id)));
    share(session, client, signer, &ids, Sharing::Past).await
}

async fn share(
    session: &Session,
    client: &Client,
    signer: &Signer,
    ids: &[TokoinId],
    sharing: Sharing,
) -> Result<Vec<TokoinId>> {
    let mut shared = Vec::new();
    for ids in ids.chunks(SHARED_AT_ONCE) {
        shared
            .extend(session.within_quota(async || client.share(signer, ids, sharing).await).await?);
    }
    Ok(shared)
}

/// After a change that adds a reader. That change stands, so a failure here is only a warning.
pub async fn share_with_newcomer(
    session: &Session,
    client: &Client,
    signer: &Signer,
    has_past: bool,
) {
    let share = async {
        share_lacking(session, client, signer).await?;
        if has_past {
            share_past(session, client, signer, None).await?;
        }
        Ok::<_, Error>(())
    };
    if let Err(error) = share.await {
        let flag = if has_past { " --past" } else { "" };
        session.out.note(format!(
            "warning: sealed terms are not shared yet ({error}); run `tokoin share{flag}`"
        ));
    }
}

/// Only a courtesy, so a node that does not answer is no failure.
pub async fn warn_if_unkeyed<const N: usize>(
    session: &Session,
    client: &Client,
    id: &TokoinId,
    accounts: [&AccountId; N],
) {
    for account in client.unkeyed(id, accounts.map(Clone::clone).into()).await.unwrap_or_default() {
        session.out.note(format!(
            "warning: {} can use {id}, but cannot read its sealed terms yet. \
             Once they have signed anything, or run `tokoin share` themselves, run `tokoin share {id}`.",
            session.words().account(&account)
        ));
    }
}

/// The whole policy, with the user's key if this is a public part.
pub async fn readable(
    session: &Session,
    client: &Client,
    id: &TokoinId,
    policy: &Policy,
) -> Result<Policy> {
    if policy.seal().is_some() {
        session.read_with_key(client);
    }
    client.readable(id, policy).await
}

/// The same, or `None` if it is plain or stays sealed.
pub async fn opened(
    session: &Session,
    client: &Client,
    id: &TokoinId,
    policy: &Policy,
) -> Result<Option<Policy>> {
    match readable(session, client, id, policy).await {
        Err(Error::Refused { name, .. }) if name == "Sealed" => Ok(None),
        whole => Ok(policy.seal().and(Some(whole?))),
    }
}

/// Puts the whole policy in the place of each public part that the user's key opens.
pub async fn unseal(
    session: &Session,
    client: &Client,
    mut policies: Vec<(TokoinId, &mut Policy)>,
) -> Result<()> {
    if policies.iter().any(|(_, policy)| policy.seal().is_some()) {
        session.read_with_key(client);
    }
    let wanted = Vec::from_iter(policies.iter().map(|(id, policy)| (id, &**policy)));
    let opened = open_all(client, client.keyring(), &wanted).await?;
    for ((_, policy), opened) in policies.iter_mut().zip(opened) {
        opened.into_iter().for_each(|opened| **policy = opened.policy);
    }
    Ok(())
}

/// The same for audit entries.
pub async fn unseal_entries(
    session: &Session,
    client: &Client,
    unsealer: &mut Unsealer,
    entries: &mut [Told],
) -> Result<()> {
    if entries.iter().any(|told| told.sealed.is_some()) {
        session.read_with_key(client);
    }
    unsealer.unseal(client, client.keyring(), entries).await
}
