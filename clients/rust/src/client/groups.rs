//! Groups, and the witnesses of their members.

use std::{collections::HashSet, time::Duration};

use codec::Decode;
use serde::Serialize;
use subxt::rpcs::{methods::legacy::Bytes, rpc_params};
use tokoin_accumulator::{Element, Prime, Removal};
use tokoin_policy::{GroupId, Name};
use tokoin_protocol::{
    group::{member_seed, Group, MAX_ADDED_AT_ONCE, MAX_ASKED_AT_ONCE, MAX_MEMBERS},
    rpc, storage, AccountId,
};

use super::{decode, Client};
use crate::{Call, Error, Receipt, Result, Signer};

/// How often to start again because the group changed while the node worked on it.
const ATTEMPTS: usize = 8;
/// What each member adds to the wait for a node's answer about a group: several times what a node
/// that has just started needs.
const WAIT_PER_MEMBER: Duration = Duration::from_millis(5);

impl Client {
    /// Makes an empty group that `manager` manages.
    pub async fn create_group(&self, manager: &Signer, name: &Name) -> Result<(GroupId, Receipt)> {
        let receipt = self.submit(manager, &Call::new("Tokoin", "create_group", name)).await?;
        let created = receipt.events.iter().find(|event| event.is("Tokoin", "GroupCreated"));
        let created = created.ok_or_else(|| Error::bad_answer("it names no new group"))?;
        Ok((created.leading()?, receipt))
    }

    /// Adds up to [`MAX_ADDED_AT_ONCE`] accounts, all or none, and returns those who were not members.
    ///
    /// The others are left out: each further copy would take a place in the group for good.
    pub async fn add_members(
        &self,
        manager: &Signer,
        group: GroupId,
        members: &[AccountId],
    ) -> Result<(Vec<AccountId>, Receipt)> {
        if members.len() > MAX_ADDED_AT_ONCE as usize {
            return Err(Error::bad_input(format!(
                "at most {MAX_ADDED_AT_ONCE} accounts are added at once, not {}",
                members.len()
            )));
        }
        let new = self.newcomers(group, members).await?;
        let receipt =
            self.submit(manager, &Call::new("Tokoin", "add_members", (group, &new))).await?;
        Ok((new, receipt))
    }

    /// Those of `accounts` who are not members, on the node's word, in order and once each. It is a
    /// refusal if the group has no room for them all.
    pub async fn newcomers(&self, id: GroupId, accounts: &[AccountId]) -> Result<Vec<AccountId>> {
        let group = self.group(id).await?;
        let (mut new, mut seen) = (Vec::new(), HashSet::new());
        for page in accounts.chunks(MAX_ASKED_AT_ONCE) {
            let answers: Option<Vec<bool>> = self.served(rpc::GROUP_HAS, id, &group, page).await?;
            let answers = answers.filter(|answers| answers.len() == page.len());
            let answers = answers.ok_or_else(|| Error::bad_answer("it skips accounts"))?;
            let absent = page.iter().zip(answers).filter(|(_, is_member)| !is_member);
            new.extend(absent.map(|(new, _)| new).filter(|new| seen.insert(*new)).cloned());
        }
        let room = MAX_MEMBERS.saturating_sub(group.size());
        if new.len() > room as usize {
            let reason = format!(
                "a group has at most {MAX_MEMBERS} members: there is room for {room} more, not {}",
                new.len()
            );
            return Err(Error::refused("GroupFull", reason));
        }
        Ok(new)
    }

    /// Removes a member, however often they were added. If the accumulator still holds them, the
    /// receipt has a `MemberBarred`, and a later call may take them out of it.
    pub async fn remove_member(
        &self,
        manager: &Signer,
        id: GroupId,
        member: &AccountId,
    ) -> Result<Receipt> {
        for _ in 0..ATTEMPTS {
            let before = self.group(id).await?;
            let removal: Option<Removal> =
                self.served(rpc::GROUP_REMOVAL, id, &before, member).await?;
            let removal = removal.ok_or_else(|| {
                Error::refused("NotMember", format!("{member} is not a member of the group"))
            })?;
            let call = Call::new("Tokoin", "remove_member", (id, member, removal));
            match self.submit(manager, &call).await {
                Err(Error::Refused { name, .. })
                    if name == "BadRemoval" && self.group(id).await? != before => {}
                result => return result,
            }
        }
        Err(too_busy())
    }

    /// Makes the participant `to` the group's manager in the place of `manager`.
    pub async fn hand_over_group(
        &self,
        manager: &Signer,
        group: GroupId,
        to: &AccountId,
    ) -> Result<Receipt> {
        self.submit(manager, &Call::new("Tokoin", "hand_over_group", (group, to))).await
    }

    /// The id of the group with this name.
    pub async fn group_named(&self, name: &Name) -> Result<GroupId> {
        let group = self.read(&storage::group_named(name)).await?;
        group.ok_or_else(|| no_such_group(format!("named `{name}`")))
    }

    /// A group as it is now.
    pub async fn group(&self, group: GroupId) -> Result<Group> {
        self.read(&storage::group(group)).await?.ok_or_else(|| no_such_group(group.to_string()))
    }

    /// How many accounts are removed from a group, though [`Group::size`] still counts them.
    pub async fn barred_count(&self, group: GroupId) -> Result<u32> {
        Ok(self.read(&storage::barred_count(group)).await?.unwrap_or(0))
    }

    /// A member's witness, checked as the chain would check it now. `None` for anyone else.
    pub async fn witness(&self, group: GroupId, member: &AccountId) -> Result<Option<Element>> {
        for _ in 0..ATTEMPTS {
            let before = self.group(group).await?;
            let Some(witness) =
                self.served::<Element>(rpc::GROUP_WITNESS, group, &before, member).await?
            else {
                return Ok(None);
            };
            let prime = Prime::derive(member_seed(group, member).as_fixed_bytes());
            let (now, fitted) = (self.group(group).await?, witness.add(&prime));
            let recent = self.read(&storage::recent_accumulators(group)).await?;
            if fitted == now.accumulator || recent.is_some_and(|it| it.has(&fitted, member)) {
                // A node of an earlier release knows no bars.
                let bar = self.read(&storage::barred(group, member)).await?;
                return Ok(bar.is_none().then_some(witness));
            }
            if now == before {
                return Err(Error::bad_answer("its witness does not fit the group"));
            }
        }
        Err(too_busy())
    }

    /// Asks until the node has the answer, for longer the larger the group is.
    async fn served<T: Decode>(
        &self,
        method: &str,
        id: GroupId,
        group: &Group,
        about: impl Serialize,
    ) -> Result<Option<T>> {
        let extra = WAIT_PER_MEMBER * group.size().min(MAX_MEMBERS);
        let patient = self.with_timeout(self.timeout.saturating_add(extra));
        let bytes: Option<Bytes> = patient.request(method, rpc_params![id, about]).await?;
        bytes.as_deref().map(decode).transpose()
    }
}

fn too_busy() -> Error {
    Error::bad_answer("the group changes faster than it builds proofs")
}

fn no_such_group(which: String) -> Error {
    Error::refused("NoSuchGroup", format!("there is no group {which}"))
}
