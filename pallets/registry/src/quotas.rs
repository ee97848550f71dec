//! Each participant's quota, and its limits on live state.
//!
//! State counts against whoever made it, so nobody can fill another's quota with a gift.

use frame_support::{dispatch::DispatchResult, ensure};
use tokoin_protocol::{
    storage::quota::{Quota, Usage},
    AccountId,
};

use crate::{Config, DefaultQuota, Error, Pallet, Participants, Quotas, Raises, Usages};

/// A kind of live state.
#[derive(Clone, Copy)]
pub enum Item {
    Tokoin,
    Device,
    Group,
}

impl Item {
    pub(crate) fn count_in(self, usage: &mut Usage) -> &mut u32 {
        match self {
            Item::Tokoin => &mut usage.tokoins,
            Item::Device => &mut usage.devices,
            Item::Group => &mut usage.groups,
        }
    }
}

impl<T: Config> Pallet<T> {
    /// The participant's own quota, or else the default.
    pub fn quota_of(account: &AccountId) -> Quota {
        Quotas::<T>::get(account).unwrap_or_else(DefaultQuota::<T>::get)
    }

    /// Sets or removes a participant's own quota. State above the new limits stays.
    pub fn set_quota(account: &AccountId, quota: Option<Quota>) -> DispatchResult {
        ensure!(Participants::<T>::contains_key(account), Error::<T>::NotParticipant);
        Quotas::<T>::set(account, quota);
        Raises::<T>::remove(account);
        Ok(())
    }

    /// Counts one more item against `account`, if its quota has room.
    pub fn occupy(account: &AccountId, item: Item) -> DispatchResult {
        let quota = Self::quota_of(account);
        let (limit, full) = match item {
            Item::Tokoin => (quota.tokoins, Error::<T>::TooManyTokoins),
            Item::Device => (quota.devices, Error::<T>::TooManyDevices),
            Item::Group => (quota.groups, Error::<T>::TooManyGroups),
        };
        Usages::<T>::try_mutate(account, |usage| {
            let count = item.count_in(usage);
            ensure!(*count < limit, full);
            *count += 1;
            Ok(())
        })
    }

    /// Counts one item fewer.
    pub fn vacate(account: &AccountId, item: Item) {
        Usages::<T>::mutate(account, |usage| {
            let count = item.count_in(usage);
            *count = count.saturating_sub(1);
        });
    }
}
