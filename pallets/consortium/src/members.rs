//! The list of members, and the validator set that follows it.
//!
//! The list changes at once. The set changes when the block ends, so one block makes one new set.

use codec::Encode;
use frame_support::{
    pallet_prelude::*,
    traits::{Contains, Time},
};
use frame_system::pallet_prelude::*;
use sp_runtime::{DigestItem, SaturatedConversion};
use tokoin_policy::Millis;
use tokoin_protocol::{
    finality::{
        ConsensusLog, SetId, Validator, ValidatorKey, ValidatorSet, ENGINE_ID, MAX_VALIDATORS,
    },
    storage::consortium::ProvenKey,
    AccountId, BlockNumber,
};

use crate::{Config, Error, Event, LastBlocks, Members, Pallet, RecentSets, Rotations, Validators};

/// How many sets, the current one among them, can still be reported against.
pub const KEPT_SETS: SetId = 256;
/// Every light client must follow each new set, so no member alone may make many.
pub const ROTATIONS_PER_DAY: u32 = 4;
const DAY: Millis = 24 * 60 * 60_000;

/// A member's account, consensus key and voting weight.
pub type Member = (AccountId, ValidatorKey, u32);
/// The members, in the order of their set.
pub type MemberList = BoundedVec<Member, ConstU32<MAX_VALIDATORS>>;

pub(crate) fn set_of(id: SetId, members: &MemberList) -> ValidatorSet {
    let validators = members.iter().map(|&(_, key, weight)| Validator { key, weight });
    ValidatorSet { id, validators: BoundedVec::truncate_from(validators.collect()) }
}

impl<T: Config> Pallet<T> {
    pub(crate) fn ensure_member(origin: OriginFor<T>) -> Result<AccountId, DispatchError> {
        let caller = ensure_signed(origin)?;
        ensure!(Self::contains(&caller), Error::<T>::NotMember);
        Ok(caller)
    }

    pub(crate) fn add_member(
        account: &AccountId,
        key: ValidatorKey,
        weight: u32,
    ) -> Result<(), Error<T>> {
        ensure!(weight > 0, Error::ZeroWeight);
        ensure!(!Self::contains(account), Error::AlreadyMember);
        Self::check_unused(&key)?;
        Members::<T>::try_append((account.clone(), key, weight)).map_err(|_| Error::TooManyMembers)
    }

    pub(crate) fn remove_member(account: &AccountId) -> DispatchResult {
        ensure!(Self::contains(account), Error::<T>::UnknownMember);
        let mut members = Members::<T>::get();
        members.retain(|(member, ..)| member != account);
        ensure!(!members.is_empty(), Error::<T>::LastMember);
        Members::<T>::put(members);
        Rotations::<T>::remove(account);
        Ok(())
    }

    pub(crate) fn set_weight(account: &AccountId, weight: u32) -> DispatchResult {
        ensure!(weight > 0, Error::<T>::ZeroWeight);
        Self::change_member(account, |member| member.2 = weight)
    }

    pub(crate) fn do_rotate_key(member: AccountId, new: ProvenKey) -> DispatchResult {
        ensure!(new.belongs_to(&member), Error::<T>::BadKeyProof);
        Self::check_unused(&new.key)?;
        Rotations::<T>::try_mutate(&member, |times| {
            let now = T::Time::now();
            times.retain(|time| now.saturating_sub(*time) < DAY);
            times.try_push(now).map_err(|_| Error::<T>::RotatingTooOften)
        })?;
        Self::change_member(&member, |member| member.1 = new.key)?;
        Self::deposit_event(Event::KeyRotated { member, key: new.key });
        Ok(())
    }

    /// Makes a new set if this block has changed the members.
    pub(crate) fn announce_change() {
        let (old, members) = (Validators::<T>::get().id, Members::<T>::get());
        if RecentSets::<T>::get(old).as_ref() == Some(&members) {
            return;
        }
        LastBlocks::<T>::insert(old, Self::height());
        let set = Self::seat(old.saturating_add(1), members);
        Self::deposit_event(Event::NewSet { set: set.id });
        Self::log(ConsensusLog::NextSet(set));
    }

    pub(crate) fn seat(id: SetId, members: MemberList) -> ValidatorSet {
        let set = set_of(id, &members);
        Validators::<T>::put(&set);
        RecentSets::<T>::insert(id, members);
        if let Some(forgotten) = id.checked_sub(KEPT_SETS) {
            RecentSets::<T>::remove(forgotten);
        }
        set
    }

    pub(crate) fn log(log: ConsensusLog) {
        frame_system::Pallet::<T>::deposit_log(DigestItem::Consensus(ENGINE_ID, log.encode()));
    }

    pub(crate) fn height() -> BlockNumber {
        frame_system::Pallet::<T>::block_number().saturated_into()
    }

    fn check_unused(key: &ValidatorKey) -> Result<(), Error<T>> {
        ensure!(Members::<T>::get().iter().all(|(_, taken, _)| taken != key), Error::KeyTaken);
        Ok(())
    }

    fn change_member(account: &AccountId, change: impl FnOnce(&mut Member)) -> DispatchResult {
        Members::<T>::try_mutate(|members| {
            let member = members.iter_mut().find(|(member, ..)| member == account);
            member.map(change).ok_or(Error::<T>::UnknownMember.into())
        })
    }
}

impl<T: Config> Contains<AccountId> for Pallet<T> {
    fn contains(account: &AccountId) -> bool {
        Members::<T>::get().iter().any(|(member, ..)| member == account)
    }
}
