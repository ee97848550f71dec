//! What holds of this pallet's storage after every call.

use frame_support::ensure;
use tokoin_protocol::finality::{ValidatorSet, FIRST_RULES};

use crate::*;

impl<T: Config> Pallet<T> {
    /// Reads all of the pallet's storage, and names the first thing that is wrong with it.
    pub fn try_state() -> Result<(), &'static str> {
        Self::try_members(&Members::<T>::get())?;
        Self::try_pending()?;
        Self::try_sets()?;
        Self::try_proposals()
    }

    fn try_members(members: &[Member]) -> Result<(), &'static str> {
        ensure!(!members.is_empty(), "the consortium has no member");
        for (index, (account, key, weight)) in members.iter().enumerate() {
            ensure!(*weight > 0, "a member has no weight");
            let is_twin = |other: &Member| other.0 == *account || other.1 == *key;
            ensure!(
                !members.iter().take(index).any(is_twin),
                "two members share an account or a key"
            );
        }
        Ok(())
    }

    fn try_pending() -> Result<(), &'static str> {
        let seating = Self::seating();
        Self::try_members(&seating.approved)?;
        ensure!(!seating.staying().is_empty(), "every validator is to leave");
        for (account, key, _) in &seating.approved {
            ensure!(
                seating.members.iter().all(|seated| seated.1 != *key || seated.0 == *account),
                "a pending key is another member's"
            );
        }
        ensure!(
            seating.rules > FIRST_RULES || !PendingMembers::<T>::exists(),
            "a change waits under rules by which none does"
        );
        ensure!(
            seating.next_rules.is_none_or(|next| next > seating.rules),
            "the next rules are not newer"
        );
        ensure!(Self::is_waiting() || seating.reports.is_empty(), "a report is kept for nothing");
        Ok(())
    }

    fn try_sets() -> Result<(), &'static str> {
        let set = Validators::<T>::get();
        let seated = RecentSets::<T>::get(set.id).map(|members| ValidatorSet::of(set.id, &members));
        ensure!(seated.as_ref() == Some(&set), "the validators are not their set's members");
        ensure!(
            (0..set.id).all(|former| LastBlocks::<T>::get(former).is_some()),
            "a former set has no last block"
        );
        Ok(())
    }

    fn try_proposals() -> Result<(), &'static str> {
        let (seated, mut open) = (Members::<T>::get(), 0);
        for (id, proposal) in Proposals::<T>::iter() {
            open += 1;
            ensure!(id <= NewestProposal::<T>::get(), "a proposal's number will be given again");
            ensure!(
                ProposalsOf::<T>::get(&proposal.proposer).contains(&id),
                "a proposal is not among its proposer's"
            );
            ensure!(
                proposal.votes.iter().all(|(voter, _)| members::has(&seated, voter)),
                "a proposal has the vote of a former member"
            );
        }
        let listed: usize = ProposalsOf::<T>::iter_values().map(|ids| ids.len()).sum();
        ensure!(listed == open, "a member's list names a proposal that is gone");
        Ok(())
    }
}
