//! Groups: one accumulator each in state, and a log in the nodes' index.
//!
//! Only a proof against the current accumulator takes a member out of it. Any other removal bars
//! the member, so that it takes effect at once in a busy group too. A bar needs a proof that the
//! accumulator holds the account, so a group never has more bars than members.

use alloc::boxed::Box;

use codec::Encode;
use frame_support::{dispatch::DispatchResult, ensure, BoundedVec};
use sp_runtime::SaturatedConversion;
use tokoin_accumulator::{Element, Prime, Removal};
use tokoin_host::accumulator;
use tokoin_policy::{GroupId, Name};
use tokoin_protocol::{
    group::{member_seed, Change, Former, Group, Recent, MAX_FORMER_ACCUMULATORS, MAX_MEMBERS},
    hash_of, AccountId,
};

use crate::{
    index, Barred, BarredCounts, Config, Error, Event, GroupNames, Groups, NextGroup, Pallet,
    RecentAccumulators,
};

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
        let before = Self::managed_by(&caller, id)?;
        let mut group = before.clone();
        for member in members {
            if !Self::set_barred(id, member, false) {
                ensure!(group.size() < MAX_MEMBERS, Error::<T>::CounterFull);
                let prime = prime_of(id, member);
                group.accumulator = accumulator::add(group.accumulator, prime.clone());
                Self::log_change(id, &mut group, Change::Added { member: member.clone(), prime })?;
            }
            Self::deposit_event(Event::MemberAdded { group: id, member: member.clone() });
        }
        if group != before {
            Self::keep_former(id, &before, None);
            Groups::<T>::insert(id, group);
        }
        Ok(())
    }

    pub(crate) fn do_remove_member(
        caller: AccountId,
        id: GroupId,
        member: AccountId,
        removal: Box<Removal>,
    ) -> DispatchResult {
        let (mut group, prime) = (Self::managed_by(&caller, id)?, prime_of(id, &member));
        // Put the copies back, which gives the accumulator that the proof was built for.
        let with_one = accumulator::add(removal.accumulator.clone(), prime.clone());
        let fitted = (1..removal.copies)
            .fold(with_one.clone(), |power, _| accumulator::add(power, prime.clone()));
        ensure!(
            removal.copies > 0 && Self::shows(id, &group, &fitted, &member),
            Error::<T>::BadRemoval
        );
        Self::mark_witnesses_removed(id, &member);
        Self::deposit_event(Event::MemberRemoved { group: id, member: member.clone() });

        // The other copies are checked already, so the proof of absence is asked about the last.
        let last = Removal { copies: 1, ..(*removal).clone() };
        let without = (fitted == group.accumulator)
            .then(|| accumulator::remove(with_one, prime, last))
            .flatten();
        Self::set_barred(id, &member, without.is_none());
        let Some(without) = without else {
            Self::deposit_event(Event::MemberBarred { group: id, member });
            return Ok(());
        };
        Self::keep_former(id, &group, Some(member.clone()));
        group.accumulator = without;
        group.removals = group.removals.saturating_add(1);
        Self::log_change(id, &mut group, Change::Removed { member, removal })?;
        Groups::<T>::insert(id, group);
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

    /// Whether a proof of `member` against `fitted` shows that the group's accumulator holds them.
    pub(crate) fn shows(id: GroupId, group: &Group, fitted: &Element, member: &AccountId) -> bool {
        *fitted == group.accumulator || RecentAccumulators::<T>::get(id).has(fitted, member)
    }

    /// Records the accumulator that a change replaces, in the place of the oldest.
    fn keep_former(id: GroupId, before: &Group, removed: Option<AccountId>) {
        let block = frame_system::Pallet::<T>::block_number().saturated_into();
        let recent = RecentAccumulators::<T>::get(id);
        // Nobody has a proof for the middle of a block, so its further additions take no place.
        if recent.block == block && removed.is_none() {
            return;
        }
        let former =
            Former { hash: hash_of(&before.accumulator), changes: before.changes, removed };
        let mut accumulators = recent.accumulators.into_inner();
        accumulators.push(former);
        accumulators.drain(..accumulators.len().saturating_sub(MAX_FORMER_ACCUMULATORS as usize));
        let accumulators = BoundedVec::truncate_from(accumulators);
        RecentAccumulators::<T>::insert(id, Recent { block, accumulators });
    }

    /// Returns whether that changed anything.
    fn set_barred(id: GroupId, member: &AccountId, is_barred: bool) -> bool {
        if Barred::<T>::contains_key(id, member) == is_barred {
            return false;
        }
        Barred::<T>::set(id, member, is_barred.then_some(()));
        let change = if is_barred { 1 } else { -1 };
        let count = BarredCounts::<T>::get(id).unwrap_or(0).saturating_add_signed(change);
        BarredCounts::<T>::set(id, (count > 0).then_some(count));
        true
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

pub(crate) fn prime_of(group: GroupId, member: &AccountId) -> Prime {
    accumulator::derive_prime(member_seed(group, member).as_fixed_bytes())
}
