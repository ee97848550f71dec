//! Who may create, transfer, give back, modify, reissue and revoke.

use frame_support::{dispatch::DispatchResult, ensure};
use pallet_registry::Pallet as Registry;
use sp_runtime::DispatchError;
use tokoin_policy::Position;
use tokoin_protocol::{
    life_cycle::Operation,
    tokoin::{Ending, Reissue, TokoinId},
    AccountId, Hash,
};

use crate::{
    seals::NewPolicy, Config, Endings, Error, Event, Minted, Minters, Pallet, Reissues, Urpos,
};

/// Who gets a new tokoin.
pub(crate) enum Receiver<'a> {
    Account(&'a AccountId),
    /// Whoever accepts its invitation. The owner holds it until then.
    Guest,
}

impl<T: Config> Pallet<T> {
    /// For anybody but the owner, mints with one more transfer, so that every release can replay the trail.
    pub(crate) fn do_create(
        caller: &AccountId,
        owner: &AccountId,
        new: NewPolicy,
        receiver: Receiver,
    ) -> Result<TokoinId, DispatchError> {
        Self::check_seal(caller, &new)?;
        let NewPolicy { mut policy, sealed } = new;
        Self::spend_mandate(caller, owner, &policy, 0)?;
        let number = Minted::<T>::get(owner).checked_add(1).ok_or(Error::<T>::CounterFull)?;
        let id = TokoinId { owner: owner.clone(), number };
        if !matches!(receiver, Receiver::Account(to) if to == owner) {
            policy.transfers = policy.transfers.map(|left| left.saturating_add(1));
        }
        Self::signed_by(caller, &id, || {
            Self::apply(&id, Operation::Create { owner: owner.clone(), policy })?;
            Self::record_terms(&id)?;
            match receiver {
                Receiver::Account(to) if to != owner => Self::hand_over(&id, to.clone(), None),
                _ => Ok(()),
            }
        })?;
        Self::store_seal(&id, sealed)?;
        Minted::<T>::insert(owner, number);
        if caller != owner {
            Minters::<T>::insert(&id, caller);
        }
        Ok(id)
    }

    pub(crate) fn do_transfer(
        caller: AccountId,
        id: TokoinId,
        to: AccountId,
        position: Option<Position>,
    ) -> DispatchResult {
        ensure!(Self::live(&id)?.holder == caller, Error::<T>::NotHolder);
        Self::hand_over(&id, to, position)
    }

    fn hand_over(id: &TokoinId, to: AccountId, position: Option<Position>) -> DispatchResult {
        let change = Self::plan(id, Operation::Transfer { to: to.clone(), position })?;
        ensure!(Registry::<T>::may_visit(&to), Error::<T>::ReceiverNotParticipant);
        ensure!(position.is_none_or(|position| position.is_on_earth()), Error::<T>::BadPosition);
        Self::store(change)
    }

    pub(crate) fn do_give_back(caller: AccountId, id: TokoinId) -> DispatchResult {
        ensure!(Self::live(&id)?.holder == caller, Error::<T>::NotHolder);
        Self::apply(&id, Operation::GiveBack { owner: id.owner.clone() })
    }

    /// `seen` is the hash of the URPO that the caller read.
    pub(crate) fn do_modify(
        caller: AccountId,
        id: TokoinId,
        new: NewPolicy,
        seen: Option<Hash>,
    ) -> DispatchResult {
        let urpo = Self::in_charge(&caller, &id)?;
        ensure!(urpo.policy.seal().is_none() || new.sealed.is_some(), Error::<T>::Sealed);
        Self::check_seal(&caller, &new)?;
        let NewPolicy { mut policy, sealed } = new;
        ensure!(seen.is_none_or(|seen| seen == urpo.hash()), Error::<T>::Changed);
        if urpo.holder == id.owner && Self::awaits_guest(&id) {
            // The acceptance takes a transfer.
            policy.transfers = policy.transfers.map(|left| left.max(1));
        }
        Self::spend_mandate(&caller, &id.owner, &policy, urpo.policy.uses)?;
        Self::signed_by(&caller, &id, || {
            Self::apply(&id, Operation::Modify { policy })?;
            Self::record_terms(&id)
        })?;
        Self::store_seal(&id, sealed)
    }

    pub(crate) fn do_revoke(caller: AccountId, id: TokoinId) -> DispatchResult {
        Self::in_charge(&caller, &id)?;
        Self::signed_by(&caller, &id, || Self::apply(&id, Operation::Revoke))
    }

    pub(crate) fn do_reissue(caller: AccountId, id: TokoinId, policy: NewPolicy) -> DispatchResult {
        // No manager may. The chain no longer knows an ended tokoin's door, or who minted it.
        ensure!(caller == id.owner, Error::<T>::NotOwner);
        // One whose period is over may still wait in the queue of deadlines.
        if Urpos::<T>::contains_key(&id) {
            Self::expire(&id).map_err(|_| Error::<T>::NotExpired)?;
            ensure!(!Urpos::<T>::contains_key(&id), Error::<T>::BeingRedeemed);
        }
        let ended = Endings::<T>::get(&id).ok_or(Error::<T>::UnknownTokoin)?;
        ensure!(ended.ending == Ending::Expired, Error::<T>::NotExpired);
        ensure!(!Reissues::<T>::contains_key(&id), Error::<T>::AlreadyReissued);

        let holder = Receiver::Account(&ended.last_holder);
        let tokoin = Self::do_create(&caller, &id.owner, policy, holder)?;
        let reissue = Reissue { expired: id.number, new: tokoin.number };
        Reissues::<T>::insert(&id, tokoin.number);
        Self::add_fact(&id, &reissue)?;
        Self::add_fact(&tokoin, &reissue)?;
        Self::deposit_event(Event::Reissued { expired: id, tokoin });
        Ok(())
    }
}
