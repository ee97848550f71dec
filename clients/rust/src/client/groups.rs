//! Groups, and the witnesses of their members.

use codec::Decode;
use subxt::rpcs::{methods::legacy::Bytes, rpc_params};
use tokoin_accumulator::{Element, Prime, Removal};
use tokoin_policy::{GroupId, Name};
use tokoin_protocol::{
    group::{member_seed, Group, MAX_ADDED_AT_ONCE},
    rpc, storage, AccountId,
};

use super::{decode, Client};
use crate::{Call, Error, Receipt, Result, Signer};

/// How often to start again because the group changed while the node worked on it.
const ATTEMPTS: usize = 8;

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
    /// The others are left out: someone who is added more than 255 times cannot be removed.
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
        let mut new = Vec::new();
        for member in members {
            if !new.contains(member)
                && self.served(rpc::GROUP_HAS, group, member).await? != Some(true)
            {
                new.push(member.clone());
            }
        }
        let receipt =
            self.submit(manager, &Call::new("Tokoin", "add_members", (group, &new))).await?;
        Ok((new, receipt))
    }

    /// Removes a member, however often they were added.
    pub async fn remove_member(
        &self,
        manager: &Signer,
        group: GroupId,
        member: &AccountId,
    ) -> Result<Receipt> {
        let removal: Option<Removal> = self.served(rpc::GROUP_REMOVAL, group, member).await?;
        let removal = removal.ok_or_else(|| {
            Error::refused("NotMember", format!("{member} is not a member of the group"))
        })?;
        self.submit(manager, &Call::new("Tokoin", "remove_member", (group, member, removal))).await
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

    /// A member's witness, checked against the group as it is now. `None` for anyone else.
    pub async fn witness(&self, group: GroupId, member: &AccountId) -> Result<Option<Element>> {
        for _ in 0..ATTEMPTS {
            let before = self.group(group).await?;
            let Some(witness) = self.served(rpc::GROUP_WITNESS, group, member).await? else {
                return Ok(None);
            };
            let prime = Prime::derive(member_seed(group, member).as_fixed_bytes());
            let now = self.group(group).await?;
            if now.accumulator.has_member(&prime, &witness) {
                return Ok(Some(witness));
            }
            if now == before {
                return Err(Error::bad_answer("its witness does not fit the group"));
            }
        }
        Err(Error::bad_answer("the group changes faster than it serves witnesses"))
    }

    async fn served<T: Decode>(
        &self,
        method: &str,
        group: GroupId,
        member: &AccountId,
    ) -> Result<Option<T>> {
        let bytes: Option<Bytes> = self.request(method, rpc_params![group, member]).await?;
        bytes.as_deref().map(decode).transpose()
    }
}

fn no_such_group(which: String) -> Error {
    Error::refused("NoSuchGroup", format!("there is no group {which}"))
}
