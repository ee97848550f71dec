//! Who may create, transfer, modify, reissue and revoke.

use frame_support::{dispatch::DispatchResult, ensure};
use pallet_registry::Pallet as Registry;
use sp_runtime::DispatchError;
use tokoin_policy::{Policy, Position};
use tokoin_protocol::{
    life_cycle::Operation,
    tokoin::{Ending, Reissue, TokoinId, Urpo},
    AccountId, Hash,
};

use crate::{Config, Endings, Error, Event, Minted, Pallet, Reissues, Urpos};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_create(owner: AccountId, policy: Policy) -> Result<TokoinId, DispatchError> {
        let number = Minted::<T>::get(&owner).checked_add(1).ok_or(Error::<T>::CounterFull)?;
        let id = TokoinId { owner: owner.clone(), number };
        Self::apply(&id, Operation::Create { owner, policy })?;
        Minted::<T>::insert(&id.owner, number);
        Self::record_terms(&id).map(|()| id)
    }

    /// Mints with one more transfer and uses it, so that every release can replay the trail.
    pub(crate) fn do_create_for(
        owner: AccountId,
        mut policy: Policy,
        to: AccountId,
    ) -> Result<TokoinId, DispatchError> {
        if to == owner {
            return Self::do_create(owner, policy);
        }
        policy.transfers = policy.transfers.map(|left| left.saturating_add(1));
        let id = Self::do_create(owner.clone(), policy)?;
        Self::do_transfer(owner, id.clone(), to, None).map(|()| id)
    }

    pub(crate) fn do_transfer(
        caller: AccountId,
        id: TokoinId,
        to: AccountId,
        position: Option<Position>,
    ) -> DispatchResult {
        ensure!(Self::live(&id)?.holder == caller, Error::<T>::NotHolder);
        let change = Self::plan(&id, Operation::Transfer { to: to.clone(), position })?;
        ensure!(Registry::<T>::is_active(&to), Error::<T>::ReceiverNotParticipant);
        ensure!(position.is_none_or(|position| position.is_on_earth()), Error::<T>::BadPosition);
        Self::store(change)
    }

    /// `seen` is the hash of the URPO that the owner read.
    pub(crate) fn do_modify(
        caller: AccountId,
        id: TokoinId,
        policy: Policy,
        seen: Option<Hash>,
    ) -> DispatchResult {
        let urpo = Self::owned(&caller, &id)?;
        ensure!(seen.is_none_or(|seen| seen == urpo.hash()), Error::<T>::Changed);
        Self::apply(&id, Operation::Modify { policy })?;
        Self::record_terms(&id)
    }

    pub(crate) fn do_revoke(caller: AccountId, id: TokoinId) -> DispatchResult {
        Self::owned(&caller, &id)?;
        Self::apply(&id, Operation::Revoke)
    }

    pub(crate) fn do_reissue(caller: AccountId, id: TokoinId, policy: Policy) -> DispatchResult {
        ensure!(id.owner == caller, Error::<T>::NotOwner);
        // One whose period is over may still wait in the queue of deadlines.
        if Urpos::<T>::contains_key(&id) {
            Self::expire(&id).map_err(|_| Error::<T>::NotExpired)?;
            ensure!(!Urpos::<T>::contains_key(&id), Error::<T>::BeingRedeemed);
        }
        let ended = Endings::<T>::get(&id).ok_or(Error::<T>::UnknownTokoin)?;
        ensure!(ended.ending == Ending::Expired, Error::<T>::NotExpired);
        ensure!(!Reissues::<T>::contains_key(&id), Error::<T>::AlreadyReissued);

        let tokoin = Self::do_create_for(caller, policy, ended.last_holder)?;
        let reissue = Reissue { expired: id.number, new: tokoin.number };
        Reissues::<T>::insert(&id, tokoin.number);
        Self::add_fact(&id, &reissue)?;
        Self::add_fact(&tokoin, &reissue)?;
        Self::deposit_event(Event::Reissued { expired: id, tokoin });
        Ok(())
    }

    fn owned(caller: &AccountId, id: &TokoinId) -> Result<Urpo, Error<T>> {
        Some(Self::live(id)?).filter(|_| id.owner == *caller).ok_or(Error::NotOwner)
    }
}
