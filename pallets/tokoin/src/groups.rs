//! Groups: one accumulator each in state, and a log in the nodes' index.

use alloc::boxed::Box;

use codec::Encode;
use frame_support::{dispatch::DispatchResult, ensure};
use tokoin_accumulator::{Element, Prime, Removal};
use tokoin_host::accumulator;
use tokoin_policy::{Finding, GroupId, Name, Policy, Reason};
use tokoin_protocol::{
    group::{member_seed, Change, Group, MAX_MEMBERS},
    AccountId,
};

use crate::{index, Config, Error, Event, GroupNames, Groups, NextGroup, Pallet};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_create_group(manager: AccountId, name: Name) -> DispatchResult {
        ensure!(name.check().is_ok(), Error::<T>::BadGroupName);
        ensure!(!GroupNames::<T>::contains_key(&name), Error::<T>::GroupNameTaken);
        let id = NextGroup::<T>::get();
        NextGroup::<T>::put(id.checked_add(1).ok_or(Error::<T>::CounterFull)?);

        let group = Group { name, manager, accumulator: Element::empty(), changes: 0, removals: 0 };
        GroupNames::<T>::insert(&group.name, id);
        Groups::<T>::insert(id, &group);
        Self::deposit_event(Event::GroupCreated {
            group: id,
            name: group.name,
            manager: group.manager,
        });
        Ok(())
    }

    pub(crate) fn do_add_members(
        caller: AccountId,
        id: GroupId,
        members: &[AccountId],
    ) -> DispatchResult {
        let mut group = Self::managed_by(&caller, id)?;
        for member in members {
            ensure!(group.size() < MAX_MEMBERS, Error::<T>::CounterFull);
            let prime = prime_of(id, member);
            group.accumulator = accumulator::add(group.accumulator, prime.clone());
            Self::log_change(id, &mut group, Change::Added { member: member.clone(), prime })?;
            Self::deposit_event(Event::MemberAdded { group: id, member: member.clone() });
        }
        Groups::<T>::insert(id, group);
        Ok(())
    }

    pub(crate) fn do_remove_member(
        caller: AccountId,
        id: GroupId,
        member: AccountId,
        removal: Box<Removal>,
    ) -> DispatchResult {
        let mut group = Self::managed_by(&caller, id)?;
        group.accumulator =
            accumulator::remove(group.accumulator, prime_of(id, &member), (*removal).clone())
                .ok_or(Error::<T>::BadRemoval)?;
        group.removals = group.removals.saturating_add(1);
        Self::log_change(id, &mut group, Change::Removed { member: member.clone(), removal })?;
        Groups::<T>::insert(id, group);
        Self::deposit_event(Event::MemberRemoved { group: id, member });
        Ok(())
    }

    pub(crate) fn do_hand_over_group(
        from: AccountId,
        id: GroupId,
        to: AccountId,
    ) -> DispatchResult {
        let group = Self::managed_by(&from, id)?;
        ensure!(pallet_registry::Pallet::<T>::is_active(&to), Error::<T>::ReceiverNotParticipant);
        Groups::<T>::insert(id, Group { manager: to.clone(), ..group });
        Self::deposit_event(Event::GroupHandedOver { group: id, from, to });
        Ok(())
    }

    /// A witness that does not fit shows nothing either way, so it is unknown rather than false.
    pub(crate) fn membership(id: GroupId, subject: &AccountId, witness: &Element) -> Finding {
        let fits = |group: Group| {
            accumulator::has_member(group.accumulator, prime_of(id, subject), witness.clone())
        };
        match Groups::<T>::get(id).is_some_and(fits) {
            true => Finding::True,
            false => Finding::Unknown(Reason::BadWitness),
        }
    }

    /// A count that grows whenever someone is removed from one of the policy's groups.
    pub(crate) fn removals(policy: &Policy) -> u64 {
        policy.groups().filter_map(Groups::<T>::get).map(|group| u64::from(group.removals)).sum()
    }

    fn managed_by(caller: &AccountId, id: GroupId) -> Result<Group, Error<T>> {
        let group = Groups::<T>::get(id).ok_or(Error::UnknownGroup)?;
        ensure!(group.manager == *caller, Error::<T>::NotManager);
        Ok(group)
    }

    fn log_change(id: GroupId, group: &mut Group, change: Change) -> DispatchResult {
        sp_io::offchain_index::set(&index::group_change(id, group.changes), &change.encode());
        group.changes = group.changes.checked_add(1).ok_or(Error::<T>::CounterFull)?;
        Ok(())
    }
}

fn prime_of(group: GroupId, member: &AccountId) -> Prime {
    accumulator::derive_prime(member_seed(group, member).as_fixed_bytes())
}
