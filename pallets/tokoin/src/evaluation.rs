//! What the chain knows about a policy: whether it can be minted, and the facts that decide it.

use codec::{Decode, DecodeWithMemTracking, Encode};
use frame_support::{ensure, traits::PalletError};
use pallet_registry::Pallet as Registry;
use scale_info::TypeInfo;
use tokoin_policy::{Facts, Finding, Findings, Flaw, GroupId, Millis, Policy, Whereabouts};
use tokoin_protocol::{device::DeviceId, tokoin::Refusal, AccountId};

use crate::{Config, Error, Groups, Pallet};

/// A [`Flaw`] inside a dispatch error.
#[derive(Debug, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct PolicyFlaw(pub Flaw);

impl PalletError for PolicyFlaw {
    const MAX_ENCODED_SIZE: usize = 1;
}

struct ChainFacts<'a, Membership> {
    subject: &'a AccountId,
    now: Millis,
    whereabouts: Whereabouts,
    membership: Membership,
}

impl<Membership: Fn(GroupId) -> Finding> Facts for ChainFacts<'_, Membership> {
    fn subject(&self) -> Option<&AccountId> {
        Some(self.subject)
    }

    fn membership(&self, group: GroupId) -> Finding {
        (self.membership)(group)
    }

    fn now(&self) -> Millis {
        self.now
    }

    fn whereabouts(&self) -> Whereabouts {
        self.whereabouts
    }
}

impl<T: Config> Pallet<T> {
    /// Checks a policy that `owner` wants on a tokoin, and returns the device that will enforce it.
    pub(crate) fn admit(owner: &AccountId, policy: &Policy) -> Result<DeviceId, Error<T>> {
        policy.check().map_err(|flaw| Error::BadPolicy(PolicyFlaw(flaw)))?;
        ensure!(!Self::has_run_out(policy), Error::<T>::PeriodOver);
        ensure!(policy.groups().all(Groups::<T>::contains_key), Error::<T>::UnknownGroup);
        Self::device_for(owner, policy)
    }

    /// The device that now offers the policy's resource, action and zone.
    pub(crate) fn device_for(owner: &AccountId, policy: &Policy) -> Result<DeviceId, Error<T>> {
        let guard =
            Registry::<T>::guard_of(owner, &policy.what.resource).ok_or(Error::UnknownResource)?;
        let resource = guard.resource(&policy.what.resource).ok_or(Error::UnknownResource)?;
        ensure!(resource.actions.contains(&policy.what.action), Error::<T>::UnknownAction);
        ensure!(
            policy.stay_in().is_none_or(|zone| resource.zone(zone).is_some()),
            Error::<T>::UnknownZone
        );
        Ok(guard.device)
    }

    /// A suspended owner cannot revoke, nor a suspended manager remove, so their doors stay shut.
    pub(crate) fn check_overseers(owner: &AccountId, policy: &Policy) -> Result<(), Refusal> {
        ensure!(Registry::<T>::is_active(owner), Refusal::OwnerSuspended);
        let mut groups = policy.groups().filter_map(Groups::<T>::get);
        ensure!(
            groups.all(|group| Registry::<T>::is_active(&group.manager)),
            Refusal::ManagerSuspended
        );
        Ok(())
    }

    /// The value of each condition at this block's time.
    pub(crate) fn evaluate(
        policy: &Policy,
        subject: &AccountId,
        whereabouts: Whereabouts,
        membership: impl Fn(GroupId) -> Finding,
    ) -> Findings {
        policy.evaluate(&ChainFacts { subject, now: Self::now(), whereabouts, membership })
    }
}
