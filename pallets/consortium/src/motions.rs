//! What each motion does. No motion dispatches a call, and nothing here has the root origin.

use frame_support::{
    pallet_prelude::*,
    storage::{with_transaction, TransactionOutcome},
};
use tokoin_protocol::{
    storage::{consortium::Motion, quota::Quota},
    AccountId,
};

use crate::{Config, Error, Pallet};

/// The consortium's powers over the rest of the runtime.
pub trait Governed {
    /// Makes a new member an active participant.
    fn enrol(account: &AccountId);
    /// Sets the quota of every participant that has none of its own.
    fn set_default_quota(quota: Quota);
    /// Sets or removes a participant's own quota.
    fn set_quota(account: &AccountId, quota: Option<Quota>) -> DispatchResult;
    /// Mints a balance.
    fn grant(account: &AccountId, amount: u128) -> DispatchResult;
}

impl<T: Config> Pallet<T> {
    pub(crate) fn enact(motion: &Motion) -> DispatchResult {
        match motion {
            Motion::AddValidator { account, key, weight } => {
                // Require proof of the key. A key that nobody holds would count against every
                // quorum.
                ensure!(key.belongs_to(account), Error::<T>::BadKeyProof);
                Self::add_member(account, key.key, *weight)?;
                T::Governed::enrol(account);
            }
            Motion::RemoveValidator { account } => Self::remove_member(account)?,
            Motion::SetWeight { account, weight } => Self::set_weight(account, *weight)?,
            Motion::SetDefaultQuota { quota } => T::Governed::set_default_quota(*quota),
            Motion::SetQuota { account, quota } => T::Governed::set_quota(account, *quota)?,
            Motion::Grant { account, amount } => T::Governed::grant(account, *amount)?,
            Motion::Upgrade { code_hash } => {
                let check_version = true;
                frame_system::Pallet::<T>::do_authorize_upgrade(*code_hash, check_version);
            }
        }
        Ok(())
    }

    /// Fails as the motion would if it passed now, and changes nothing.
    pub(crate) fn rehearse(motion: &Motion) -> DispatchResult {
        with_transaction(|| TransactionOutcome::Rollback(Self::enact(motion)))
    }
}
