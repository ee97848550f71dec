//! Groups, and the witnesses of their members.

use std::collections::HashSet;

use tokoin_accumulator::Element;
use tokoin_client_core::groups::{self, too_busy, ATTEMPTS};
use tokoin_policy::{GroupId, Name};
use tokoin_protocol::{
    group::{Group, MAX_ADDED_AT_ONCE, MAX_MEMBERS},
    storage, AccountId,
};

use super::Client;
use crate::{Call, Error, Receipt, Result, Signer};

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
        let (answers, mut seen) = (groups::are_members(self, id, accounts).await?, HashSet::new());
        let absent = accounts.iter().zip(answers).filter(|(_, is_member)| !is_member);
        let new =
            Vec::from_iter(absent.map(|(new, _)| new).filter(|new| seen.insert(*new)).cloned());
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
            let removal = groups::removal(self, id, &before, member).await?;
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
        group.ok_or_else(|| {
            Error::refused("NoSuchGroup", format!("there is no group named `{name}`"))
        })
    }

    /// A group as it is now.
    pub async fn group(&self, group: GroupId) -> Result<Group> {
        groups::group(self, group).await
    }

    /// How many accounts are removed from a group, though [`Group::size`] still counts them.
    pub async fn barred_count(&self, group: GroupId) -> Result<u32> {
        Ok(self.read(&storage::barred_count(group)).await?.unwrap_or(0))
    }

    /// A member's witness, checked as the chain would check it now. `None` for anyone else.
    pub async fn witness(&self, group: GroupId, member: &AccountId) -> Result<Option<Element>> {
        groups::witness(self, group, member).await
    }
}
