//! What a node says of a group's members. It works the proofs out, and the client checks them.

use std::time::Duration;

use codec::Decode;
use serde_json::{json, Value};
use tokoin_accumulator::{Element, Prime, Removal};
use tokoin_policy::GroupId;
use tokoin_protocol::{
    group::{member_seed, Group, MAX_ASKED_AT_ONCE, MAX_MEMBERS},
    rpc, storage, AccountId,
};

use crate::{
    node::{ask, read},
    Error, Node, Result,
};

/// How often to start again because the group changed while the node worked on it.
pub const ATTEMPTS: usize = 8;
/// What each member adds to the wait for a node's answer about a group: several times what a node
/// that has just started needs.
const WAIT_PER_MEMBER: Duration = Duration::from_millis(5);

/// A group as it is now.
pub async fn group<N: Node>(node: &N, id: GroupId) -> Result<Group, N::Error> {
    let missing = || Error::refused("NoSuchGroup", format!("there is no group {id}"));
    Ok(read(node, &storage::group(id)).await?.ok_or_else(missing)?)
}

/// Whether each account is a member, on the node's word.
pub async fn are_members<N: Node>(
    node: &N,
    id: GroupId,
    accounts: &[AccountId],
) -> Result<Vec<bool>, N::Error> {
    let (group, mut all) = (group(node, id).await?, Vec::new());
    for page in accounts.chunks(MAX_ASKED_AT_ONCE) {
        let answers: Option<Vec<bool>> =
            served(node, rpc::GROUP_HAS, id, &group, json!(page)).await?;
        let answers = answers.filter(|answers| answers.len() == page.len());
        all.extend(answers.ok_or_else(|| Error::bad_answer("it skips accounts"))?);
    }
    Ok(all)
}

/// A member's witness, checked as the chain would check it now. `None` for anyone else.
pub async fn witness<N: Node>(
    node: &N,
    id: GroupId,
    member: &AccountId,
) -> Result<Option<Element>, N::Error> {
    for _ in 0..ATTEMPTS {
        let before = group(node, id).await?;
        let witness: Option<Element> =
            served(node, rpc::GROUP_WITNESS, id, &before, json!(member)).await?;
        let Some(witness) = witness else { return Ok(None) };
        let fitted = witness.add(&Prime::derive(member_seed(id, member).as_fixed_bytes()));
        let now = group(node, id).await?;
        let recent = read(node, &storage::recent_accumulators(id)).await?;
        // A node of an earlier release knows no bars, and serves a barred member's witness.
        if read(node, &storage::barred(id, member)).await?.is_some() {
            return Ok(None);
        }
        if fitted == now.accumulator || recent.is_some_and(|it| it.has(&fitted, member)) {
            return Ok(Some(witness));
        }
        if now == before {
            return Err(Error::bad_answer("its witness does not fit the group").into());
        }
    }
    Err(too_busy().into())
}

/// The proof that takes a member out of the group, which was as `group` just before.
pub async fn removal<N: Node>(
    node: &N,
    id: GroupId,
    group: &Group,
    member: &AccountId,
) -> Result<Removal, N::Error> {
    let stranger = || Error::refused("NotMember", format!("{member} is not a member of the group"));
    Ok(served(node, rpc::GROUP_REMOVAL, id, group, json!(member)).await?.ok_or_else(stranger)?)
}

/// The failure after [`ATTEMPTS`].
pub fn too_busy() -> Error {
    Error::bad_answer("the group changes faster than it builds proofs")
}

/// Asks until the node has the answer, for longer the larger the group is.
async fn served<N: Node, T: Decode>(
    node: &N,
    method: &str,
    id: GroupId,
    group: &Group,
    about: Value,
) -> Result<Option<T>, N::Error> {
    let extra = WAIT_PER_MEMBER * group.size().min(MAX_MEMBERS);
    ask(node, method, vec![json!(id), about], node.timeout().saturating_add(extra)).await
}
