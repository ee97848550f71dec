//! Who is not taking part, and not waiting for them.
//!
//! A validator is absent from when its turn times out until this node hears it sign anything. That
//! is this node's own opinion, and it only ends timeouts early, which is never unsafe.

use super::Driver;
use crate::{
    timing::Step,
    voter::{Cause, Voter},
    wal::Disk,
    Host,
};

impl<H: Host, D: Disk> Driver<H, D> {
    pub(super) fn note_timeout(&mut self, voter: &Voter, timeout: &Cause) {
        let &Cause::Timeout { round, step: Step::Propose } = timeout else { return };
        let proposer = self.board.committee.proposer(round);
        let is_own_turn = self.seat.as_ref().is_some_and(|seat| seat.index == proposer);
        if voter.awaits_proposal(round) && !is_own_turn {
            self.absent.extend(self.board.committee.member(proposer).map(|member| member.key));
        }
    }

    /// The timeout that need not run its course, if this round's proposer is absent.
    pub(super) fn needless_wait(&self, voter: &Voter) -> Option<Cause> {
        let (round, committee) = (voter.round(), &self.board.committee);
        if !self.absent.contains(&committee.member(committee.proposer(round))?.key) {
            return None;
        }
        if voter.awaits_proposal(round) {
            return Some(Cause::Timeout { round, step: Step::Propose });
        }
        // The last wait of a round lets everyone learn of a lock. After these prevotes there is none.
        let step = Step::Precommit;
        (voter.is_timing(round, step) && self.board.has_prevoted_for_no_block(round))
            .then_some(Cause::Timeout { round, step })
    }
}
