//! Proposals, from their making to their end.

use alloc::vec::Vec;

use frame_support::{pallet_prelude::*, traits::Time};
use tokoin_protocol::{
    finality::ValidatorSet,
    storage::consortium::{Motion, Proposal, ProposalId, PROPOSAL_LIFETIME},
    AccountId,
};

use crate::{Config, Error, Event, Members, NewestProposal, Pallet, Proposals, ProposalsOf};

/// The most open proposals of one member.
pub const MAX_OPEN_PROPOSALS: u32 = 4;

impl<T: Config> Pallet<T> {
    pub(crate) fn do_propose(proposer: AccountId, motion: Motion) -> DispatchResult {
        Self::rehearse(&motion)?;
        for id in ProposalsOf::<T>::get(&proposer) {
            if Self::open(id).is_err() {
                Self::drop_proposal(id, &proposer);
            }
        }
        let id = NewestProposal::<T>::get().checked_add(1).ok_or(Error::<T>::CounterFull)?;
        NewestProposal::<T>::put(id);
        ProposalsOf::<T>::try_append(&proposer, id).map_err(|_| Error::<T>::TooManyProposals)?;
        let proposal = Proposal {
            proposer: proposer.clone(),
            motion: motion.clone(),
            lapses_at: T::Time::now().saturating_add(PROPOSAL_LIFETIME),
            votes: BoundedVec::new(),
        };
        Proposals::<T>::insert(id, proposal);
        Self::deposit_event(Event::Proposed { proposal: id, proposer: proposer.clone(), motion });
        Self::do_vote(proposer, id, true)
    }

    pub(crate) fn do_vote(member: AccountId, id: ProposalId, in_favour: bool) -> DispatchResult {
        let mut proposal = Self::open(id)?;
        proposal.votes.retain(|(voter, _)| *voter != member);
        (proposal.votes.try_push((member.clone(), in_favour)))
            .map_err(|_| Error::<T>::TooManyMembers)?;

        // Count votes by the weights that count for blocks. Whoever blocks need, motions need too,
        // so those who keep the chain running can govern it.
        let members = Members::<T>::get();
        let voters = ValidatorSet::of(0, &members);
        let total_weight = voters.total_weight();
        let [weight_for, weight_against] = [true, false].map(|way| proposal.weight(way, &members));
        Self::deposit_event(Event::Voted {
            proposal: id,
            member,
            in_favour,
            weight_for,
            weight_against,
            total_weight,
        });

        if voters.is_quorum(weight_for) {
            Self::close(id, &proposal.proposer);
            Self::enact(&proposal.motion)?;
            Self::deposit_event(Event::Passed { proposal: id, motion: proposal.motion });
        } else if voters.is_quorum(total_weight.saturating_sub(weight_against)) {
            Proposals::<T>::insert(id, proposal);
        } else {
            Self::close(id, &proposal.proposer);
            Self::deposit_event(Event::Rejected { proposal: id });
        }
        Ok(())
    }

    pub(crate) fn do_withdraw(caller: AccountId, id: ProposalId) -> DispatchResult {
        let proposal = Proposals::<T>::get(id).ok_or(Error::<T>::UnknownProposal)?;
        ensure!(proposal.proposer == caller, Error::<T>::NotProposer);
        Self::drop_proposal(id, &caller);
        Ok(())
    }

    /// Drops former members' proposals and votes, which must not revive if they come back.
    pub(crate) fn forget_voters(accounts: &[AccountId]) {
        for (id, mut proposal) in Proposals::<T>::iter().collect::<Vec<_>>() {
            if accounts.contains(&proposal.proposer) {
                Self::drop_proposal(id, &proposal.proposer);
            } else {
                proposal.votes.retain(|(voter, _)| !accounts.contains(voter));
                Proposals::<T>::insert(id, proposal);
            }
        }
        accounts.iter().for_each(ProposalsOf::<T>::remove);
    }

    fn open(id: ProposalId) -> Result<Proposal, Error<T>> {
        let proposal = Proposals::<T>::get(id).ok_or(Error::UnknownProposal)?;
        ensure!(T::Time::now() < proposal.lapses_at, Error::Lapsed);
        Ok(proposal)
    }

    fn drop_proposal(id: ProposalId, proposer: &AccountId) {
        Self::close(id, proposer);
        Self::deposit_event(Event::Dropped { proposal: id });
    }

    fn close(id: ProposalId, proposer: &AccountId) {
        Proposals::<T>::remove(id);
        ProposalsOf::<T>::mutate(proposer, |open| open.retain(|other| *other != id));
    }
}
