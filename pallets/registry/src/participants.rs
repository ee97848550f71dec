//! Who may use the chain.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{dispatch::DispatchResult, ensure, traits::Contains};
use frame_system::{ensure_signed, pallet_prelude::OriginFor};
use scale_info::TypeInfo;
use sp_runtime::DispatchError;
use tokoin_protocol::AccountId;

use crate::{Config, Error, Event, Guests, Pallet, Participants};

/// Whether an enrolled account may act.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Standing {
    #[codec(index = 0)]
    Active,
    #[codec(index = 1)]
    Suspended,
}

impl<T: Config> Pallet<T> {
    /// Whether `account` is enrolled and not suspended.
    pub fn is_active(account: &AccountId) -> bool {
        Participants::<T>::get(account) == Some(Standing::Active)
    }

    /// Whether a member has suspended it.
    pub fn is_suspended(account: &AccountId) -> bool {
        Participants::<T>::get(account) == Some(Standing::Suspended)
    }

    /// Whether it may hold and redeem tokoins: an active participant, or a guest.
    pub fn may_visit(account: &AccountId) -> bool {
        match Participants::<T>::get(account) {
            Some(standing) => standing == Standing::Active,
            None => Guests::<T>::contains_key(account),
        }
    }

    /// The caller, if it may visit.
    pub fn ensure_visitor(origin: OriginFor<T>) -> Result<AccountId, DispatchError> {
        let caller = ensure_signed(origin)?;
        ensure!(Self::may_visit(&caller), Error::<T>::NotParticipant);
        Ok(caller)
    }

    /// The caller, if active. The pool checks only the signer, and pallet-utility can call as others.
    pub fn ensure_participant(origin: OriginFor<T>) -> Result<AccountId, DispatchError> {
        let caller = ensure_signed(origin)?;
        ensure!(Self::is_active(&caller), Error::<T>::NotParticipant);
        Ok(caller)
    }

    pub(crate) fn ensure_member(origin: OriginFor<T>) -> Result<AccountId, DispatchError> {
        let caller = ensure_signed(origin)?;
        ensure!(T::Members::contains(&caller), Error::<T>::NotMember);
        Ok(caller)
    }

    pub(crate) fn do_enrol(by: AccountId, account: AccountId) -> DispatchResult {
        ensure!(!Self::is_active(&account), Error::<T>::AlreadyEnrolled);
        Self::activate(&account);
        Self::deposit_event(Event::Enrolled { account, by });
        Ok(())
    }

    pub(crate) fn do_suspend(by: AccountId, account: AccountId) -> DispatchResult {
        ensure!(Self::may_visit(&account), Error::<T>::NotParticipant);
        ensure!(!T::Members::contains(&account), Error::<T>::SuspendingMember);
        Participants::<T>::insert(&account, Standing::Suspended);
        Guests::<T>::remove(&account);
        // It could no longer cancel one.
        Self::stop_recovery(&account);
        Self::deposit_event(Event::Suspended { account, by });
        Ok(())
    }

    /// Enrols `account`, or lifts its suspension.
    pub fn activate(account: &AccountId) {
        Self::keep_nonce(account);
        Guests::<T>::remove(account);
        Participants::<T>::insert(account, Standing::Active);
    }

    /// Makes `account` a guest, unless it has been enrolled.
    pub fn admit_guest(account: &AccountId) {
        if !Participants::<T>::contains_key(account) {
            Self::keep_nonce(account);
            Guests::<T>::insert(account, ());
        }
    }

    /// Keeps a new account alive with no balance, for good. A nonce that started again would let
    /// old calls be replayed.
    fn keep_nonce(account: &AccountId) {
        if !Participants::<T>::contains_key(account) && !Guests::<T>::contains_key(account) {
            frame_system::Pallet::<T>::inc_sufficients(account);
        }
    }
}
