//! Whether a subject is in a group: by its witness at a redemption, and still at the claim.
//!
//! A claim carries no witness. So the chain notes each one that it has checked until the device
//! answers, and a removal marks the notes of that one member.

use alloc::vec::Vec;

use codec::{Decode, Encode, MaxEncodedLen};
use frame_support::BoundedVec;
use scale_info::TypeInfo;
use tokoin_accumulator::Element;
use tokoin_host::accumulator;
use tokoin_policy::{Condition, Finding, GroupId, Policy, Reason};
use tokoin_protocol::{device::DeviceId, tokoin::Visit, AccountId};

use crate::{groups::prime_of, Barred, CheckedWitnesses, Config, Groups, Notes, Pallet};

/// The most witnesses that are noted for one subject, over all the doors at which it waits.
pub const MAX_CHECKED_WITNESSES: u32 = 128;

const NOT_SHOWN: Finding = Finding::Unknown(Reason::BadWitness);

/// A witness of a visit that its device has not claimed yet.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct CheckedWitness {
    pub device: DeviceId,
    pub group: GroupId,
    /// Whether the subject has been removed from the group since.
    pub is_removed: bool,
}

impl<T: Config> Pallet<T> {
    /// A witness that does not fit shows nothing either way, so it is unknown rather than false.
    pub(crate) fn membership(id: GroupId, subject: &AccountId, witness: &Element) -> Finding {
        let fitted = accumulator::add(witness.clone(), prime_of(id, subject));
        let fits = Groups::<T>::get(id).is_some_and(|it| Self::shows(id, &it, &fitted, subject));
        match fits && !Barred::<T>::contains_key(id, subject) {
            true => Finding::True,
            false => NOT_SHOWN,
        }
    }

    /// What the redemption found for each group, unless the subject has been removed since.
    pub(crate) fn memberships_at_claim<'a>(
        device: &'a DeviceId,
        visit: &'a Visit,
    ) -> impl Fn(GroupId) -> Finding + 'a {
        let checked = CheckedWitnesses::<T>::get(&visit.subject);
        let nobody_removed = Notes::<T>::get(&visit.id).removals == Self::removals(&visit.policy);
        move |group| {
            let stands = match checked.iter().find(|it| it.device == *device && it.group == group) {
                Some(witness) => !witness.is_removed,
                // An earlier runtime noted no witnesses, or the subject's list was full. Then
                // anyone's removal may have been the subject's.
                None => nobody_removed && !Barred::<T>::contains_key(group, &visit.subject),
            };
            match recorded(visit, group) {
                Finding::True if !stands => NOT_SHOWN,
                finding => finding,
            }
        }
    }

    /// A count that grows whenever someone is taken out of the accumulator of one of the policy's groups.
    pub(crate) fn removals(policy: &Policy) -> u64 {
        policy.groups().filter_map(Groups::<T>::get).map(|group| u64::from(group.removals)).sum()
    }

    pub(crate) fn note_witnesses(device: &DeviceId, visit: &Visit) {
        let groups = Vec::from_iter(witnessed_groups(visit));
        if !groups.is_empty() {
            let note = |group| CheckedWitness { device: *device, group, is_removed: false };
            Self::change_notes(&visit.subject, |notes| notes.extend(groups.into_iter().map(note)));
        }
    }

    pub(crate) fn forget_witnesses(device: &DeviceId, visit: &Visit) {
        if witnessed_groups(visit).next().is_some() {
            Self::change_notes(&visit.subject, |notes| notes.retain(|it| it.device != *device));
        }
    }

    pub(crate) fn mark_witnesses_removed(group: GroupId, member: &AccountId) {
        Self::change_notes(member, |notes| {
            notes.iter_mut().filter(|it| it.group == group).for_each(|it| it.is_removed = true)
        });
    }

    /// Keeps the notes that fit the list, and stores no empty one.
    fn change_notes(subject: &AccountId, change: impl FnOnce(&mut Vec<CheckedWitness>)) {
        let mut notes = CheckedWitnesses::<T>::take(subject).into_inner();
        change(&mut notes);
        if !notes.is_empty() {
            CheckedWitnesses::<T>::set(subject, BoundedVec::truncate_from(notes));
        }
    }
}

/// The groups whose witnesses the claim of this visit has yet to rely on.
pub(crate) fn witnessed_groups(visit: &Visit) -> impl Iterator<Item = GroupId> + '_ {
    (visit.policy.groups())
        .filter(move |group| visit.claim.is_none() && recorded(visit, *group) == Finding::True)
}

fn recorded(visit: &Visit, group: GroupId) -> Finding {
    visit.policy.recorded(&visit.findings, &Condition::Group(group))
}
