//! Who may create, transfer, modify and revoke.

use frame_support::{dispatch::DispatchResult, ensure};
use pallet_registry::Pallet as Registry;
use tokoin_policy::{Policy, Position};
use tokoin_protocol::{life_cycle::Operation, tokoin::TokoinId, AccountId};

use crate::{Config, Error, Minted, Pallet};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_create(owner: AccountId, policy: Policy) -> DispatchResult {
        let number = Minted::<T>::get(&owner).checked_add(1).ok_or(Error::<T>::CounterFull)?;
        let id = TokoinId { owner: owner.clone(), number };
        Self::apply(&id, Operation::Create { owner, policy })?;
        Minted::<T>::insert(&id.owner, number);
        Ok(())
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

    pub(crate) fn as_owner(
        caller: AccountId,
        id: TokoinId,
        operation: Operation,
    ) -> DispatchResult {
        ensure!(Self::live(&id)?.tokoin.owner == caller, Error::<T>::NotOwner);
        Self::apply(&id, operation)
    }
}
