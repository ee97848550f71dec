//! Who is there, and how long to wait for each proposer.
//!
//! From when its turn times out, a validator is absent until this node hears it sign anything, and
//! tardy until it proposes. That is this node's own opinion. It only moves timeouts, which is never unsafe.

use std::time::Duration;

use tokoin_protocol::finality::Validator;

use super::Driver;
use crate::{
    demand,
    timing::{RoundStep, BULKY_BLOCK, FULL_BLOCK, LOCKED_BLOCK, ONLINE_FOR},
    voter::{Cause, Voter},
    wal::Disk,
    Host, BULKY_BYTES,
};

impl<H: Host, D: Disk> Driver<H, D> {
    /// Each validator, and whether it is online: it has just signed something, or it has signed for
    /// the height that the chain is stuck at and is still connected.
    pub fn attendance(&self) -> impl Iterator<Item = (Validator, bool)> + '_ {
        let since = self.host.elapsed().saturating_sub(ONLINE_FOR);
        self.store.committee.members().map(move |(index, member)| {
            let is_online = self.seat.as_ref().is_some_and(|seat| seat.index == index)
                || self.heard_at.get(&member.key).is_some_and(|at| *at >= since)
                || self.store.has_statement_by(index) && self.peers.reaches(&member.key, since);
            (*member, is_online)
        })
    }

    /// Says whether the pool gives a new reason to put off this timeout: a bulky transaction that the
    /// proposer may be sending.
    pub(super) fn puts_off(&mut self, timeout: &Cause) -> bool {
        if *timeout != (Cause::Timeout { round: 0, step: RoundStep::Propose })
            || self.awaited_bytes > 0
        {
            return false;
        }
        let bulky = demand::select(self.host.ready(), self.capacity.handed_bytes()).bulky;
        self.awaited_bytes = bulky.map_or(0, |transaction| transaction.len());
        self.awaited_bytes > 0
    }

    pub(super) fn note_timeout(&mut self, voter: &Voter, timeout: &Cause) {
        if self.store.has_failed_bulky_block() {
            self.capacity.note_late();
        }
        let &Cause::Timeout { round, step: RoundStep::Propose } = timeout else { return };
        let proposer = self.store.committee.proposer(round);
        let is_own_turn = self.seat.as_ref().is_some_and(|seat| seat.index == proposer);
        if voter.awaits_proposal(round) && !is_own_turn {
            let key = self.store.committee.member(proposer).map(|member| member.key);
            self.absent.extend(key);
            self.tardy.extend(key);
            if round == 0 && self.awaited_bytes > 0 {
                self.capacity.note_late();
            }
        }
    }

    /// The earliest timeout, with its time.
    pub(super) fn next_timeout(&self, voter: &Voter) -> Option<(Duration, Cause)> {
        let timers = voter.timers().map(|(time, round, step)| match step {
            RoundStep::Propose => (time + self.further_wait(round), round, step),
            // Wait longer for a locked block. Otherwise a liar's prevote ends the round while the
            // block is on its way to the others.
            RoundStep::Prevote => (time + self.locked_block_wait(round), round, step),
            RoundStep::Precommit => (time, round, step),
        });
        timers.min().map(|(time, round, step)| (time, Cause::Timeout { round, step }))
    }

    /// A dead process closes its connections, so a proposer that keeps them is more likely building or
    /// sending. Even a tardy one has the time to send a locked block, or the height might never end.
    fn further_wait(&self, round: u32) -> Duration {
        let committee = &self.store.committee;
        let proposer = committee.member(committee.proposer(round));
        let Some(proposer) = proposer.filter(|it| self.peers.has_validator(&it.key)) else {
            return Duration::ZERO;
        };
        let locked = self.locked_block_wait(round);
        match round {
            _ if self.tardy.contains(&proposer.key) => locked,
            0 => FULL_BLOCK + self.capacity.travel_time(self.awaited_bytes).min(BULKY_BLOCK),
            _ => FULL_BLOCK + locked,
        }
    }

    fn locked_block_wait(&self, round: u32) -> Duration {
        self.capacity.travel_time(self.store.reproposed_bytes()).min(LOCKED_BLOCK * round)
    }

    /// The timeout that need not run its course, if this round's proposer is absent.
    pub(super) fn needless_wait(&self, voter: &Voter) -> Option<Cause> {
        let (round, committee) = (voter.round(), &self.store.committee);
        let proposer = &committee.member(committee.proposer(round))?.key;
        // A validator whose link is full seems absent too, and the height may depend on its lock.
        let is_second_turn = round as usize >= committee.set.validators.len();
        let may_be_needed = is_second_turn || self.store.reproposed_bytes() > BULKY_BYTES;
        if !self.absent.contains(proposer) || may_be_needed && self.peers.has_validator(proposer) {
            return None;
        }
        if voter.awaits_proposal(round) {
            return Some(Cause::Timeout { round, step: RoundStep::Propose });
        }
        // The last wait of a round lets everyone learn of a lock. After these prevotes there is none.
        let step = RoundStep::Precommit;
        (voter.is_timing(round, step) && self.store.has_prevoted_for_no_block(round))
            .then_some(Cause::Timeout { round, step })
    }
}
