//! Who may act for an owner, and within which bounds.

use frame_support::{dispatch::DispatchResult, ensure};
use pallet_registry::{Pallet as Registry, Resources};
use tokoin_policy::Policy;
use tokoin_protocol::{
    mandate::{Excess, Mandate, SignedBy, MAX_MANAGERS},
    tokoin::{TokoinId, Urpo},
    AccountId,
};

use crate::{Config, Error, Event, ManagedOwners, Mandates, Minters, Pallet, Trails};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_set_manager(
        owner: AccountId,
        manager: AccountId,
        mandate: Mandate,
    ) -> DispatchResult {
        ensure!(manager != owner && Registry::<T>::is_active(&manager), Error::<T>::BadManager);
        let is_owned = |door| Resources::<T>::contains_key(&owner, door);
        let doors = &mandate.doors;
        ensure!(!doors.is_empty() && doors.iter().all(is_owned), Error::<T>::UnknownResource);
        let others = Mandates::<T>::iter_key_prefix(&owner).filter(|it| *it != manager).count();
        ensure!(others < MAX_MANAGERS, Error::<T>::TooManyManagers);
        Mandates::<T>::insert(&owner, &manager, mandate);
        ManagedOwners::<T>::insert(&manager, &owner, ());
        Self::deposit_event(Event::ManagerSet { owner, manager });
        Ok(())
    }

    pub(crate) fn do_withdraw_manager(owner: AccountId, manager: AccountId) -> DispatchResult {
        Mandates::<T>::take(&owner, &manager).ok_or(Error::<T>::NoMandate)?;
        ManagedOwners::<T>::remove(&manager, &owner);
        Self::deposit_event(Event::ManagerWithdrawn { owner, manager });
        Ok(())
    }

    /// `None` for the owner, who needs none.
    pub(crate) fn mandate(
        caller: &AccountId,
        owner: &AccountId,
    ) -> Result<Option<Mandate>, Error<T>> {
        if caller == owner {
            return Ok(None);
        }
        let mandate = Mandates::<T>::get(owner, caller).ok_or(Error::NotOwner)?;
        ensure!(Registry::<T>::is_active(owner), Error::OwnerSuspended);
        Ok(Some(mandate))
    }

    /// The URPO, if the caller may modify and revoke it.
    pub(crate) fn in_charge(caller: &AccountId, id: &TokoinId) -> Result<Urpo, Error<T>> {
        let urpo = Self::live(id)?;
        Self::check_charge(caller, &urpo).map(|()| urpo)
    }

    pub(crate) fn check_charge(caller: &AccountId, urpo: &Urpo) -> Result<(), Error<T>> {
        let (id, door) = (&urpo.tokoin, &urpo.policy.what.resource);
        let Some(mandate) = Self::mandate(caller, &id.owner)? else { return Ok(()) };
        ensure!(mandate.doors.contains(door), Error::DoorNotManaged);
        let is_minter = Minters::<T>::get(id).as_ref() == Some(caller);
        mandate.covers(door, is_minter).then_some(()).ok_or(Error::NotMinter)
    }

    /// Checks a policy that the caller sets for `owner`, and counts its visits beyond those `granted`.
    pub(crate) fn spend_mandate(
        caller: &AccountId,
        owner: &AccountId,
        policy: &Policy,
        granted: u32,
    ) -> Result<(), Error<T>> {
        let Some(mut mandate) = Self::mandate(caller, owner)? else { return Ok(()) };
        mandate.spend(policy, granted).map_err(|excess| match excess {
            Excess::Door => Error::DoorNotManaged,
            Excess::Zone => Error::ZoneNotAllowed,
            Excess::LongestVisit => Error::VisitTooLong,
            Excess::Visits => Error::NoVisitsLeft,
        })?;
        Mandates::<T>::insert(owner, caller, mandate);
        Ok(())
    }

    /// Does `change`, and names the caller beside the entries that it makes, unless that is the owner.
    pub(crate) fn signed_by(
        caller: &AccountId,
        id: &TokoinId,
        change: impl FnOnce() -> DispatchResult,
    ) -> DispatchResult {
        if *caller == id.owner {
            return change();
        }
        let first = Trails::<T>::get(id).entries;
        change()?;
        Self::add_fact(id, &SignedBy { manager: caller.clone(), first })
    }
}
