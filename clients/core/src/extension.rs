//! Moves a tokoin's end, and changes nothing else.

use std::collections::BTreeMap;

use tokoin_policy::{reader::format_time, Clause, Condition, Millis, Policy, SealId, Weekly};
use tokoin_protocol::{
    audit::{Entry, Step},
    message::Verdict,
    rpc, storage,
    tokoin::{Ending, TokoinId},
    Hash,
};

use crate::{
    listing::{no_such_tokoin, served},
    node::read,
    sealing::{readable, Keyring},
    Error, Node, Result,
};

/// How long after its end a tokoin is still reissued. Later, its holder may be a stranger.
pub const REISSUE_DAYS: u64 = 7;
/// How often to try, if the tokoin changes between the reading and the call.
const ATTEMPTS: u32 = 4;

/// The call that extends a tokoin. If it has a `seal`, the new policy must be sealed too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extension {
    /// `modify_if_unchanged`, with the hash of the URPO that was read.
    Modify { policy: Policy, urpo: Hash, seal: Option<SealId> },
    /// `reissue`. The policy has only the uses and transfers that were left.
    Reissue { policy: Policy, seal: Option<SealId> },
}

/// Reads a tokoin, and says how it comes to last until then.
pub async fn plan<N: Node>(
    node: &N,
    keyring: &Keyring,
    id: &TokoinId,
    until: Millis,
) -> Result<Extension, N::Error> {
    let now = read(node, &storage::now()).await?.unwrap_or(0);
    if until <= now {
        let (until, now) = (format_time(until), format_time(now));
        return Err(
            Error::bad_input(format!("{until} has passed: the chain's time is {now}")).into()
        );
    }
    let urpo = read(node, &storage::urpo(id)).await?;
    let (stored, spent) = match &urpo {
        Some(urpo) => (urpo.policy.clone(), urpo.uses_spent),
        None => left_at_expiry(node, id).await?,
    };
    let (policy, seal) = (readable(node, keyring, id, &stored).await?, stored.seal());
    let end = policy.expires_at().unwrap_or(now);
    if now.saturating_sub(end) > REISSUE_DAYS * 24 * 60 * 60_000 {
        let reason = format!(
            "the tokoin expired at {}, over {REISSUE_DAYS} days ago; create a new one",
            format_time(end)
        );
        return Err(Error::refused("Expired", reason).into());
    }
    let policy = extended(&policy, until)?;
    // A sealed tokoin lives on until the end of its month.
    Ok(match urpo.filter(|_| stored.expires_at().is_none_or(|end| now < end)) {
        Some(urpo) => Extension::Modify { policy, urpo: urpo.hash(), seal },
        None => {
            let uses = policy.uses.saturating_sub(spent);
            Extension::Reissue { policy: Policy { uses, ..policy }, seal }
        }
    })
}

/// Whether to plan again after the chain's refusal of this name. One that expired meanwhile is reissued.
pub fn is_retried(refusal: &str, attempts_so_far: u32) -> bool {
    refusal == "Expired" && attempts_so_far < ATTEMPTS || is_read_again(refusal, attempts_so_far)
}

/// The same for any other `modify_if_unchanged`.
pub fn is_read_again(refusal: &str, attempts_so_far: u32) -> bool {
    refusal == "Changed" && attempts_so_far < ATTEMPTS
}

/// The policy with each end that makes it expire before `until` moved there.
pub fn extended(policy: &Policy, until: Millis) -> Result<Policy> {
    let refuse = |reason: String| Err(Error::refused("NotExtended", reason));
    match policy.expires_at() {
        None => return refuse("the tokoin has no end to extend".into()),
        Some(end) if end >= until => {
            return refuse(format!("the tokoin already lasts until {}", format_time(end)));
        }
        Some(_) => {}
    }
    let mut policy = policy.clone();
    while let Some(end) = policy.expires_at().filter(|end| *end < until) {
        let mut ends = Vec::new();
        policy.clauses().for_each(|clause| find_ends(clause, end, &mut ends));
        if ends.is_empty() {
            return refuse("the tokoin ends by a `not`; modify its policy instead".into());
        }
        for (_, condition) in
            policy.conditions.iter_mut().enumerate().filter(|it| ends.contains(&it.0))
        {
            if let Condition::Period { until: end, .. }
            | Condition::Weekly(Weekly { until: end, .. }) = condition
            {
                *end = Some(until);
            }
        }
    }
    Ok(policy)
}

/// Adds the index of each period in this clause that ends at `end`.
fn find_ends(clause: Clause, end: Millis, found: &mut Vec<usize>) {
    match clause.condition {
        Condition::Period { until, .. } | Condition::Weekly(Weekly { until, .. }) => {
            found.extend((*until == Some(end) && !clause.negated).then_some(clause.index))
        }
        _ => clause.operands().for_each(|operand| find_ends(operand, end, found)),
    }
}

/// An expired tokoin's last policy and spent uses, which have left the state but not the trail.
async fn left_at_expiry<N: Node>(node: &N, id: &TokoinId) -> Result<(Policy, u32), N::Error> {
    let ending = read(node, &storage::ended(id)).await?.ok_or_else(|| no_such_tokoin(id))?.ending;
    if ending != Ending::Expired {
        let reason = format!("the tokoin is {ending}; only an expired one is reissued");
        return Err(Error::refused(&format!("{ending:?}"), reason).into());
    }
    if let Some(number) = read(node, &storage::reissued(id)).await? {
        let reason = format!("the tokoin was reissued as {}", TokoinId { number, ..id.clone() });
        return Err(Error::refused("AlreadyReissued", reason).into());
    }
    from_trail(node, id, last_right).await
}

/// An ended tokoin's last policy, as its owner wrote it.
pub async fn last_policy<N: Node>(node: &N, id: &TokoinId) -> Result<Policy, N::Error> {
    from_trail(node, id, written_policy).await
}

/// The same, and each visit's verdict in turn. A visit that the device never judged has none.
pub async fn last_policy_and_verdicts<N: Node>(
    node: &N,
    id: &TokoinId,
) -> Result<(Policy, Vec<Option<Verdict>>), N::Error> {
    from_trail(node, id, |entries| Some((written_policy(entries)?, verdicts(entries)))).await
}

fn verdicts(entries: &[Entry]) -> Vec<Option<Verdict>> {
    let by_visit = entries.iter().filter_map(|entry| match entry.step {
        Step::Attested { visit, verdict, .. } => Some((visit, Some(verdict))),
        Step::Unattested { visit } => Some((visit, None)),
        _ => None,
    });
    // A late verdict takes the place of none.
    let mut verdicts = BTreeMap::new();
    verdicts.extend(by_visit);
    verdicts.into_values().collect()
}

async fn from_trail<N: Node, T>(
    node: &N,
    id: &TokoinId,
    find: fn(&[Entry]) -> Option<T>,
) -> Result<T, N::Error> {
    let count = read(node, &storage::trail(id)).await?.unwrap_or_default().entries;
    let entries: Vec<Entry> = served(node, rpc::AUDIT, id, 0..count).await?;
    let found = Some(&entries[..]).filter(|it| it.len() == count as usize).and_then(find);
    Ok(found.ok_or_else(|| Error::bad_answer("it lacks some of the tokoin's audit entries"))?)
}

/// `create_for` mints with one more transfer than its owner wrote, and uses it at once.
fn written_policy(entries: &[Entry]) -> Option<Policy> {
    let place = entries.iter().rposition(|entry| entry.step.policy().is_some())?;
    let (set, next) = (entries.get(place)?, entries.get(place + 1));
    let is_for_another = matches!(set.step, Step::Created { .. })
        && next
            .is_some_and(|it| it.block == set.block && matches!(it.step, Step::Transferred { .. }));
    let policy = set.step.policy()?.clone();
    let transfers = policy.transfers.map(|left| left.saturating_sub(is_for_another.into()));
    Some(Policy { transfers, ..policy })
}

fn last_right(entries: &[Entry]) -> Option<(Policy, u32)> {
    let (mut policy, mut spent, mut claimed) = (None::<Policy>, 0_u32, None);
    for Entry { step, .. } in entries {
        policy = step.policy().cloned().or(policy);
        match (step, &mut policy) {
            (Step::Transferred { .. }, Some(policy)) => {
                policy.transfers = policy.transfers.map(|left| left.saturating_sub(1))
            }
            (Step::Claimed { visit, .. }, _) => (spent, claimed) = (spent + 1, Some(*visit)),
            (Step::Attested { visit, verdict: Verdict::NotOpened, late: false, .. }, _) => {
                spent -= u32::from(claimed.take() == Some(*visit))
            }
            _ => {}
        }
    }
    Some((policy?, spent))
}
