//! What the chain knows about a policy: whether it can be minted, and the facts that decide it.

use codec::{Decode, DecodeWithMemTracking, Encode};
use frame_support::{ensure, traits::PalletError};
use pallet_registry::Pallet as Registry;
use scale_info::TypeInfo;
use tokoin_policy::{Facts, Finding, Flaw, GroupId, Millis, Policy, Whereabouts};
use tokoin_protocol::{
    device::{DeviceId, NotOffered},
    tokoin::Refusal,
    AccountId,
};

use crate::{Config, Error, Groups, Pallet, PolicyContracts};

/// A [`Flaw`] inside a dispatch error.
#[derive(Debug, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct PolicyFlaw(pub Flaw);

impl PalletError for PolicyFlaw {
    const MAX_ENCODED_SIZE: usize = 1;
}

/// What the chain knows at a redemption or a claim.
pub(crate) struct ChainFacts<'a> {
    pub subject: &'a AccountId,
    pub now: Millis,
    pub whereabouts: Whereabouts,
    pub presence: Finding,
    pub membership: &'a dyn Fn(GroupId) -> Finding,
    pub contract: &'a dyn Fn(&AccountId) -> Finding,
}

impl Facts for ChainFacts<'_> {
    fn subject(&self) -> Option<&AccountId> {
        Some(self.subject)
    }

    fn membership(&self, group: GroupId) -> Finding {
        (self.membership)(group)
    }

    fn contract(&self, contract: &AccountId) -> Finding {
        (self.contract)(contract)
    }

    fn presence(&self) -> Finding {
        self.presence
    }

    fn now(&self) -> Millis {
        self.now
    }

    fn whereabouts(&self) -> Whereabouts {
        self.whereabouts
    }
}

impl<T: Config> Pallet<T> {
    /// Checks that all which the policy names exists, and returns the device that will enforce it.
    pub(crate) fn admit(owner: &AccountId, policy: &Policy) -> Result<DeviceId, Error<T>> {
        ensure!(policy.groups().all(Groups::<T>::contains_key), Error::<T>::UnknownGroup);
        ensure!(policy.contracts().all(T::Contracts::exists), Error::<T>::UnknownContract);
        Self::device_for(owner, policy)
    }

    /// The device that now offers the policy's resource, action and zone.
    pub(crate) fn device_for(owner: &AccountId, policy: &Policy) -> Result<DeviceId, Error<T>> {
        let guard =
            Registry::<T>::guard_of(owner, &policy.what.resource).ok_or(Error::UnknownResource)?;
        guard.offer(policy).map_err(|lack| match lack {
            NotOffered::Resource => Error::UnknownResource,
            NotOffered::Action => Error::UnknownAction,
            NotOffered::Zone => Error::UnknownZone,
        })?;
        Ok(guard.device)
    }

    /// Refuses if the owner or a group's manager is suspended, since they cannot revoke or remove.
    pub(crate) fn check_overseers(owner: &AccountId, policy: &Policy) -> Result<(), Refusal> {
        ensure!(Registry::<T>::is_active(owner), Refusal::OwnerSuspended);
        let mut groups = policy.groups().filter_map(Groups::<T>::get);
        ensure!(
            groups.all(|group| Registry::<T>::is_active(&group.manager)),
            Refusal::ManagerSuspended
        );
        Ok(())
    }
}
