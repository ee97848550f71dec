//! The list of members, and the validator set that follows it.
//!
//! Motions and rotations edit the approved list. Under the first rules that is `Members` itself, and
//! under later ones `PendingMembers`. The set changes when a block ends, so a block makes one new set.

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
        ConsensusLog, Member, SetId, ValidatorKey, ValidatorSet, ENGINE_ID, FIRST_RULES,
        MAX_VALIDATORS,
    },
    storage::consortium::ProvenKey,
    AccountId, BlockNumber,
};

use crate::{
    Config, Error, Event, LastBlocks, Members, Pallet, PendingMembers, RecentSets, Rotations,
    Validators,
};

/// How many sets, the current one among them, can still be reported against.
pub const KEPT_SETS: SetId = 256;
/// Every light client must follow each new set, so no member alone may make many.
pub const ROTATIONS_PER_DAY: u32 = 4;
const DAY: Millis = 24 * 60 * 60_000;

/// The members, in the order of their set.
pub type MemberList = BoundedVec<Member, ConstU32<MAX_VALIDATORS>>;

pub(crate) fn has(members: &[Member], account: &AccountId) -> bool {
    members.iter().any(|(member, ..)| member == account)
}

impl<T: Config> Pallet<T> {
    pub(crate) fn ensure_member(origin: OriginFor<T>) -> Result<AccountId, DispatchError> {
        let caller = ensure_signed(origin)?;
        ensure!(Self::contains(&caller), Error::<T>::NotMember);
        Ok(caller)
    }

    /// A member that was voted out still votes while it has its seat.
    pub(crate) fn ensure_seated(origin: OriginFor<T>) -> Result<AccountId, DispatchError> {
        let caller = ensure_signed(origin)?;
        ensure!(has(&Members::<T>::get(), &caller), Error::<T>::NotMember);
        Ok(caller)
    }

    pub(crate) fn add_member(
        account: &AccountId,
        key: ValidatorKey,
        weight: u32,
    ) -> Result<(), Error<T>> {
        ensure!(weight > 0, Error::ZeroWeight);
        let mut approved = Self::approved();
        ensure!(!has(&approved, account), Error::AlreadyMember);
        Self::check_unused(account, &key)?;
        approved.try_push((account.clone(), key, weight)).map_err(|_| Error::TooManyMembers)?;
        Self::approve(approved);
        Ok(())
    }

    pub(crate) fn remove_member(account: &AccountId) -> DispatchResult {
        let mut approved = Self::approved();
        ensure!(has(&approved, account), Error::<T>::UnknownMember);
        approved.retain(|(member, ..)| member != account);
        Self::approve(approved);
        Ok(Self::forget_member(account)?)
    }

    /// Drops what a former member leaves behind. Fails unless a seated member is left: one that
    /// waits for its seat could not vote.
    pub(crate) fn forget_member(account: &AccountId) -> Result<(), Error<T>> {
        ensure!(!Self::seating().staying().is_empty(), Error::LastMember);
        Rotations::<T>::remove(account);
        Self::forget_voters(core::slice::from_ref(account));
        Ok(())
    }

    pub(crate) fn set_weight(account: &AccountId, weight: u32) -> DispatchResult {
        ensure!(weight > 0, Error::<T>::ZeroWeight);
        Self::change_member(account, |member| member.2 = weight)
    }

    pub(crate) fn do_rotate_key(member: AccountId, new: ProvenKey) -> DispatchResult {
        ensure!(new.belongs_to(&member), Error::<T>::BadKeyProof);
        Self::check_unused(&member, &new.key)?;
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
        let set = ValidatorSet::of(id, &members);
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

    pub(crate) fn approved() -> MemberList {
        PendingMembers::<T>::get().unwrap_or_else(Members::<T>::get)
    }

    fn approve(members: MemberList) {
        match Self::rules() {
            FIRST_RULES => Members::<T>::put(members),
            _ => PendingMembers::<T>::put(members),
        }
    }

    /// A member may go back to the key with which it is still seated.
    fn check_unused(account: &AccountId, key: &ValidatorKey) -> Result<(), Error<T>> {
        let others = Members::<T>::get().into_iter().filter(|(member, ..)| member != account);
        ensure!(others.chain(Self::approved()).all(|(_, taken, _)| taken != *key), Error::KeyTaken);
        Ok(())
    }

    fn change_member(account: &AccountId, change: impl FnOnce(&mut Member)) -> DispatchResult {
        let mut approved = Self::approved();
        let member = approved.iter_mut().find(|(member, ..)| member == account);
        change(member.ok_or(Error::<T>::UnknownMember)?);
        Self::approve(approved);
        Ok(())
    }
}

/// The accounts with a member's powers: seated, and not voted out.
impl<T: Config> Contains<AccountId> for Pallet<T> {
    fn contains(account: &AccountId) -> bool {
        has(&Members::<T>::get(), account)
            && PendingMembers::<T>::get().is_none_or(|approved| has(&approved, account))
    }
}
