//! `create --csv` and `revoke --csv`: one tokoin for each row.
//!
//! The owner's trails show what an earlier run has done, so a second run on any machine doubles nothing.

mod rows;

use std::{collections::BTreeMap, path::PathBuf};

use clap::Args;
use serde_json::json;
use tokoin::{Client, Error, Result, Signer, Status};
use tokoin_client_core::period::{period_of, with_period};
use tokoin_policy::Policy;
use tokoin_protocol::{
    audit::Step,
    listing::Scope,
    storage,
    tokoin::{State, TokoinId},
    AccountId,
};

use self::rows::Grant;
use crate::{
    output::Exit,
    sealing::unseal,
    session::Session,
    times::ZoneArg,
    tokoins::{mint, revoke_unless_ended, Minting, CLEAR},
};

#[derive(Args)]
#[command(next_help_heading = "Many at once")]
pub struct SheetArgs {
    /// A CSV file with the columns account, from, until, door and label, or tokoin
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Only show what each row would do
    #[arg(long, requires = "csv")]
    pub dry_run: bool,
    #[command(flatten)]
    zone: ZoneArg,
}

/// A tokoin as it was minted.
struct Minted {
    /// As its owner wrote it.
    policy: Policy,
    /// Who got it with its minting.
    holder: AccountId,
}

struct Run<'a> {
    session: &'a Session,
    client: &'a Client,
    /// None in a dry run.
    signer: Option<Signer>,
    minted: BTreeMap<TokoinId, Minted>,
    exit: Exit,
}

impl SheetArgs {
    pub async fn create(
        &self,
        session: &Session,
        client: &Client,
        owner: &AccountId,
        Minting { policy: template, is_sealed }: &Minting,
    ) -> Result<Exit> {
        let mut seen = Vec::new();
        let rows = self.read(session, |Grant { account, from, until, door, label, tokoin }| {
            let account = account.filter(|_| tokoin.is_none());
            let account =
                account.ok_or_else(|| Error::bad_input("give an account, and no tokoin"))?;
            let mut policy = with_period(template, from, until)?;
            policy.what.resource = door.unwrap_or(policy.what.resource);
            let key = tokoin_protocol::hash_of(&(&account, &policy));
            if seen.contains(&key) {
                return Err(Error::bad_input("an earlier row is the same"));
            }
            seen.push(key);
            Ok((account, policy, label))
        })?;
        if !is_sealed
            && !template.has_time_or_place()
            && rows.iter().any(|(_, it)| it.1.has_time_or_place())
        {
            session.out.note(CLEAR);
        }
        let _alone = session.lock(&format!("create-{owner}"))?;
        let mut run = self.start(session, client, owner).await?;
        let now = client.read(&storage::now()).await?.unwrap_or(0);
        let statuses = run.statuses().await?;
        let live = Vec::from_iter(statuses.iter().filter_map(|it| match it {
            Status::Live(urpo) => Some(urpo),
            Status::Ended(_) => None,
        }));
        for (row, (account, policy, label)) in rows {
            let earlier =
                run.minted.iter().find(|(_, it)| it.holder == account && it.policy == policy);
            let done = match (earlier, &run.signer) {
                (Some((id, _)), _) => {
                    let is_live = live.iter().any(|it| it.tokoin == *id);
                    Ok((if is_live { "exists" } else { "ended" }, Some(id.clone())))
                }
                _ if run.may_have_minted(&account, &policy) => {
                    let reason =
                        "they have a sealed tokoin like this one, which this key cannot read";
                    Err(Error::refused("Sealed", reason))
                }
                _ if policy.expires_at().is_some_and(|end| end <= now) => Ok(("over", None)),
                (None, None) => {
                    check(client, owner, &policy, &account).await.map(|()| ("would create", None))
                }
                (None, Some(signer)) => {
                    let wanted = Minting { policy: policy.clone(), is_sealed: *is_sealed };
                    let minting = async || {
                        mint(
                            session,
                            client,
                            signer,
                            owner,
                            &wanted,
                            Some(&account),
                            label.as_deref(),
                        )
                        .await
                    };
                    session.within_quota(minting).await.map(|(id, _)| ("created", Some(id)))
                }
            };
            let is_new = earlier.is_none() && done.is_ok();
            for other in live
                .iter()
                .filter(|it| is_new && it.holder == account && overlaps(&it.policy, &policy))
            {
                session.out.note(format!("warning: row {row}: they also hold {}, for the same door at some of these times; if this row replaces it, revoke it", other.tokoin));
            }
            run.report(row, Some(&account), done)?;
        }
        Ok(run.exit)
    }

    pub async fn revoke(&self, session: &Session, owner: &AccountId) -> Result<Exit> {
        let rows =
            self.read(session, |grant| match grant.account.is_some() || grant.tokoin.is_some() {
                true => Ok(grant),
                false => Err(Error::bad_input("give an account or a tokoin")),
            })?;
        let client = &session.client().await?;
        let mut run = self.start(session, client, owner).await?;
        let statuses = run.statuses().await?;
        for (row, grant) in rows {
            let meant = run
                .minted
                .iter()
                .zip(&statuses)
                .filter(|((id, it), status)| is_meant(&grant, id, it, status));
            let meant = Vec::from_iter(meant.map(|((id, _), status)| (id.clone(), status)));
            if meant.is_empty() {
                let none = Error::refused("NoSuchTokoin", "no tokoin of the owner fits this row");
                run.report(row, grant.account.as_ref(), Err(none))?;
            }
            for (id, status) in meant {
                let done = run.revoke(&id, status).await.map(|result| (result, Some(id)));
                run.report(row, grant.account.as_ref(), done)?;
            }
        }
        Ok(run.exit)
    }

    fn read<T>(
        &self,
        session: &Session,
        take: impl FnMut(Grant) -> Result<T>,
    ) -> Result<Vec<(usize, T)>> {
        let path = self.csv.as_ref().ok_or_else(|| Error::bad_input("give --csv"))?;
        rows::read(session, path, &self.zone.clock()?, take)
    }

    async fn start<'a>(
        &self,
        session: &'a Session,
        client: &'a Client,
        owner: &AccountId,
    ) -> Result<Run<'a>> {
        let signer = (!self.dry_run).then(|| session.signer()).transpose()?;
        let mut minted = minted_by(client, owner).await?;
        unseal(
            session,
            client,
            minted.iter_mut().map(|(id, it)| (id.clone(), &mut it.policy)).collect(),
        )
        .await?;
        Ok(Run { session, client, signer, minted, exit: Exit::Done })
    }
}

impl Run<'_> {
    /// Of each minted tokoin, with the whole policy where the key opens it.
    async fn statuses(&self) -> Result<Vec<Status>> {
        let mut statuses =
            self.client.statuses(&Vec::from_iter(self.minted.keys().cloned())).await?;
        let live = statuses.iter_mut().filter_map(|status| match status {
            Status::Live(urpo) => Some((urpo.tokoin.clone(), &mut urpo.policy)),
            Status::Ended(_) => None,
        });
        unseal(self.session, self.client, live.collect()).await?;
        Ok(statuses)
    }

    /// Whether a tokoin that stays sealed could be this very one.
    fn may_have_minted(&self, holder: &AccountId, policy: &Policy) -> bool {
        self.minted.values().filter(|it| it.holder == *holder).any(|it| {
            it.policy.seal().is_some_and(|seal| policy.public_part(seal).as_ref() == Ok(&it.policy))
        })
    }

    async fn revoke(&self, id: &TokoinId, status: &Status) -> Result<&'static str> {
        let is_live =
            matches!(status, Status::Live(urpo) if urpo.state != State::InUse { revoked: true });
        let Some(signer) = self.signer.as_ref().filter(|_| is_live) else {
            return Ok(if is_live { "would revoke" } else { "ended" });
        };
        let was_live = revoke_unless_ended(self.session, self.client, signer, id).await?;
        Ok(if was_live { "revoked" } else { "ended" })
    }

    /// A refusal stops no other row. Any other failure stops the run.
    fn report(
        &mut self,
        row: usize,
        account: Option<&AccountId>,
        done: Result<(&str, Option<TokoinId>)>,
    ) -> Result<()> {
        let (result, tokoin, reason) = match done {
            Ok((result, tokoin)) => (result, tokoin.map(|it| it.to_string()), None),
            Err(Error::Refused { reason, .. }) => {
                self.exit = Exit::Refused;
                ("refused", None, Some(reason))
            }
            Err(other) => {
                self.session
                    .out
                    .note(format!("stopped at row {row}; it is safe to run this again"));
                return Err(other);
            }
        };
        let whose = account.map(|it| format!(" for {}", self.session.words().account(it)));
        let rest = [
            tokoin.as_ref().map(|it| format!(" {it}")),
            whose,
            reason.as_ref().map(|it| format!(": {it}")),
        ];
        let json = json!({ "row": row, "result": result, "tokoin": tokoin, "account": account, "reason": reason });
        self.session.out.print(
            json,
            format!("row {row}: {result}{}", String::from_iter(rest.into_iter().flatten())),
        )
    }
}

fn overlaps(one: &Policy, other: &Policy) -> bool {
    let [(from, until), (others_from, others_until)] =
        [one, other].map(|it| period_of(it).unwrap_or_default());
    let start = from.max(others_from).unwrap_or(0);
    one.what == other.what && [until, others_until].into_iter().flatten().all(|end| start < end)
}

/// Whether the tokoin fits each cell that is filled, as it was minted or as it is now.
fn is_meant(grant: &Grant, id: &TokoinId, minted: &Minted, status: &Status) -> bool {
    let fits = |policy: &Policy| {
        let (from, until) = period_of(policy).unwrap_or_default();
        grant.door.as_ref().is_none_or(|door| *door == policy.what.resource)
            && grant.from.is_none_or(|it| Some(it) == from)
            && grant.until.is_none_or(|it| Some(it) == until)
    };
    grant.tokoin.as_ref().is_none_or(|it| it == id)
        && grant.account.as_ref().is_none_or(|it| [&minted.holder, status.holder()].contains(&it))
        && (fits(&minted.policy) || matches!(status, Status::Live(urpo) if fits(&urpo.policy)))
}

/// What a dry run can tell of the chain's answer.
async fn check(
    client: &Client,
    owner: &AccountId,
    policy: &Policy,
    holder: &AccountId,
) -> Result<()> {
    crate::tokoins::check_offered(client, owner, policy).await?;
    let keys = (storage::account::is_suspended(holder), storage::account::guest(holder));
    match tokio::try_join!(client.read(&keys.0), client.read(&keys.1))? {
        (Some(false), _) | (None, Some(())) => Ok(()),
        _ => Err(Error::refused(
            "ReceiverNotParticipant",
            "the receiver is not enrolled, or is suspended",
        )),
    }
}

async fn minted_by(client: &Client, owner: &AccountId) -> Result<BTreeMap<TokoinId, Minted>> {
    let (mut pages, mut minted) = (client.listing(&Scope::Account(owner.clone())), BTreeMap::new());
    let mut last_block = None;
    while let Some(page) = pages.next().await? {
        for it in page.into_iter().filter(|it| it.tokoin.owner == *owner) {
            match (it.index, it.entry.step, minted.get_mut(&it.tokoin)) {
                (0, Step::Created { policy }, _) => {
                    minted.insert(it.tokoin, Minted { policy, holder: owner.clone() });
                    last_block = Some(it.entry.block);
                }
                // Minting for somebody adds one transfer, and uses it in the same block.
                (1, Step::Transferred { to, .. }, Some(Minted { policy, holder }))
                    if last_block == Some(it.entry.block) =>
                {
                    (*holder, policy.transfers) =
                        (to, policy.transfers.map(|left| left.saturating_sub(1)));
                }
                _ => {}
            }
        }
    }
    Ok(minted)
}
