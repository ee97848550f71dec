//! This pallet's part in the block that restarts a halted chain.
//!
//! A node runs it natively, perhaps on an earlier runtime's state. So it makes no storage item and
//! no event that the first release lacks.

use alloc::vec::Vec;

use frame_support::ensure;
use tokoin_policy::Millis;
use tokoin_protocol::{finality::ConsensusLog, storage::consortium::PROPOSAL_LIFETIME, AccountId};

use crate::{
    members::has, Config, Error, Members, Pallet, PendingMembers, Proposals, Reports, Rotations,
    Validators,
};

impl<T: Config> Pallet<T> {
    /// Takes the place of this pallet's hooks, and drops the `lost` validators with no vote.
    pub fn restart_without(lost: &[AccountId]) -> Result<(), Error<T>> {
        Self::log(ConsensusLog::DecidedBy(Validators::<T>::get().id));
        for account in lost {
            ensure!(has(&Members::<T>::get(), account), Error::UnknownMember);
            Members::<T>::mutate(|members| members.retain(|(member, ..)| member != account));
            if let Some(mut approved) = PendingMembers::<T>::get() {
                approved.retain(|(member, ..)| member != account);
                PendingMembers::<T>::put(approved);
            }
            Self::forget_member(account)?;
        }
        Self::announce_change();
        Ok(())
    }

    /// Treats the proposals and rotations that are dated after `now` as made at `now`.
    pub fn set_time_back(now: Millis) {
        // Drop the reports. One of the wrong date would count again on that date.
        Reports::<T>::kill();
        for (id, mut proposal) in Vec::from_iter(Proposals::<T>::iter()) {
            proposal.lapses_at = proposal.lapses_at.min(now.saturating_add(PROPOSAL_LIFETIME));
            Proposals::<T>::insert(id, proposal);
        }
        for (member, mut times) in Vec::from_iter(Rotations::<T>::iter()) {
            times.iter_mut().for_each(|time| *time = now.min(*time));
            Rotations::<T>::insert(member, times);
        }
    }
}
