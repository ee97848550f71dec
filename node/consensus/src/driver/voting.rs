//! A validator's part: when a height starts, what its voter hears, and what leaves the process.

use std::time::Duration;

use tokoin_protocol::finality::VoteKind;

use super::Driver;
use crate::{
    message::{Decision, Message, Signed, Statement, Transactions},
    timing::{RoundStep, CLOCK_TOLERANCE, STATUS_BUSY},
    voter::{Cause, Seat, Voter},
    wal::{Disk, Entry},
    Committee, Error, Host, Stage, LOG_TARGET,
};

impl<H: Host, D: Disk> Driver<H, D> {
    /// Takes the height as far as it can go, with the timeouts that had run out by `now`.
    pub(super) fn vote(&mut self, now: Duration) -> Result<(), Error> {
        let voter = match self.voter.take() {
            Some(voter) => Some(voter),
            None => self.start(now)?,
        };
        let Some(mut voter) = voter else { return Ok(()) };
        loop {
            self.hear_votes(&mut voter)?;
            // Publish before the slow work below.
            if let Some(decision) = self.publish(&mut voter)? {
                return self.commit(&decision);
            }
            if let Some(proposal) = self.next_proposal(&mut voter) {
                self.hear_proposal(&mut voter, proposal)?;
            } else if let Some(round) = voter.take_turn() {
                self.propose(&mut voter, round)?;
            } else if let Some(timeout) = self.needless_wait(&voter) {
                voter.apply(timeout, self.host.elapsed())?;
            } else if let Some((_, timeout)) =
                self.next_timeout(&voter).filter(|(at, _)| *at <= now)
            {
                if self.puts_off(&timeout) {
                    continue;
                }
                log::debug!(target: LOG_TARGET, "block {}: {timeout:?}", self.height());
                self.note_timeout(&voter, &timeout);
                voter.apply(timeout, self.host.elapsed())?;
            } else {
                self.voter = Some(voter);
                return Ok(());
            }
        }
    }

    /// Starts the height if there is a reason to: the log, a peer, the pool or the heartbeat.
    fn start(&mut self, now: Duration) -> Result<Option<Voter>, Error> {
        let Some(seat) = self.seat.clone() else { return Ok(None) };
        let logged = self.log.take_entries(self.height());
        if logged.is_empty() && !self.is_block_wanted(&seat, now >= self.heartbeat_at) {
            return Ok(None);
        }
        let mut voter = Voter::start(&self.store.committee, seat, &logged, self.host.elapsed())?;
        for entry in logged {
            let heard = match entry {
                Entry::Cause(Cause::Heard(signed)) => vec![signed],
                Entry::Cause(Cause::Skip(votes)) => votes.into_inner(),
                _ => continue,
            };
            heard.into_iter().for_each(|signed| self.post(&mut voter, signed));
        }
        self.started_at = Some(now);
        self.send_status_within(STATUS_BUSY);
        Ok(Some(voter))
    }

    /// Says whether to start, and wakes the others if they lack the reason or the transactions.
    fn is_block_wanted(&mut self, seat: &Seat, heartbeat: bool) -> bool {
        let statements = self.store.statements();
        if statements.keys().any(|id| matches!(id.slot.step, Some((_, RoundStep::Propose)))) {
            return true;
        }
        let is_woken = !statements.is_empty();
        let wanted = self.demand.ask(self.host.ready(), self.capacity.handed_bytes(), heartbeat);
        if !is_woken && !heartbeat && wanted.is_empty() {
            return false;
        }
        let mut transactions = wanted.handed;
        transactions.retain(|own| self.store.handed().all(|handed| handed != own));
        let is_proposer = self.store.committee.proposer(0) == seat.index;
        if !is_proposer && (!is_woken || !transactions.is_empty()) {
            self.wake(seat, transactions);
        }
        true
    }

    /// A wake binds its author to nothing, so it does not wait for the log.
    fn wake(&mut self, seat: &Seat, transactions: Transactions) {
        let wake = seat.sign(&self.store.committee, Statement::Wake { transactions });
        self.send(self.peers.all(), &Message::Signed(wake.clone()));
        self.store.insert(wake);
    }

    fn hear_votes(&mut self, voter: &mut Voter) -> Result<(), Error> {
        let now = self.host.elapsed();
        // First, as Malachite drops single votes from far ahead.
        if self.store.round() > voter.round() && !voter.is_decided() {
            voter.apply(Cause::Skip(self.store.skip()), now)?;
        }
        if let Some((block, polka)) = self.store.polka().filter(|_| !voter.is_decided()) {
            if polka.round >= voter.round() && voter.polka(polka.round, block).is_none() {
                voter.apply(Cause::Polka { block: *block, polka: polka.clone() }, now)?;
            }
        }
        for (id, signed) in self.store.statements() {
            if id.slot.vote_round().is_some() && !voter.is_decided() && voter.handled.insert(*id) {
                voter.apply(Cause::Heard(signed.clone()), now)?;
            }
        }
        Ok(())
    }

    /// A proposal waits for its round, so that its time is judged when it counts.
    fn next_proposal(&self, voter: &mut Voter) -> Option<Signed> {
        let (id, proposal) = self.store.statements().iter().find(|(id, _)| {
            matches!(id.slot.step, Some((round, RoundStep::Propose)) if round <= voter.round())
                && !voter.handled.contains(id)
        })?;
        voter.handled.insert(*id);
        Some(proposal.clone())
    }

    /// An invalid block is never shown to the voter. An untimely one is, after a prevote for no
    /// block: if the others find it timely this validator must still be able to lock and decide it.
    /// A block with a polka was timely for an honest validator once, and stays so.
    fn hear_proposal(&mut self, voter: &mut Voter, proposal: Signed) -> Result<(), Error> {
        let Statement::Proposal { round, ref block, ref polka } = proposal.statement else {
            return Ok(());
        };
        let (clock, machine_clock) = (self.host.unix_time(), self.host.machine_time());
        let started = self.host.elapsed();
        let executed = self.host.execute(&self.tip, block);
        self.host.spent(Stage::Execute, started);
        let in_round = started.saturating_sub(voter.round_started());
        let timely_by = |clock: Duration| {
            clock.saturating_sub(in_round + CLOCK_TOLERANCE)..=clock + CLOCK_TOLERANCE
        };
        let objection = match &executed {
            Err(reason) => Some(reason.clone()),
            Ok(time) if polka.is_none() && !timely_by(clock).contains(time) => {
                if timely_by(machine_clock).contains(time) {
                    self.note_machine_time(proposal.author);
                }
                let side = if *time < clock { "behind" } else { "ahead of" };
                let seconds = time.abs_diff(clock).as_secs();
                Some(format!("its time is {seconds} s {side} this machine's clock"))
            }
            Ok(_) => None,
        };

        let now = self.host.elapsed();
        if let Some(objection) = objection.filter(|_| voter.awaits_proposal(round)) {
            let (height, author) = (self.height(), proposal.author);
            log::warn!(
                target: LOG_TARGET,
                "not voting for block {height} from validator {author}: {objection}"
            );
            voter.apply(Cause::Timeout { round, step: RoundStep::Propose }, now)?;
        }
        if executed.is_ok() {
            voter.apply(Cause::Heard(proposal), now)?;
        }
        Ok(())
    }

    /// A jump was a correction if the chain could go on at the machine's time with this validator.
    /// No block may be able to show that, since the others may need this one for it.
    fn note_machine_time(&mut self, proposer: u16) {
        self.with_machine_time.insert(proposer);
        let (committee, own) = (&self.store.committee, self.seat.as_ref().map(|seat| seat.index));
        let others = || self.with_machine_time.iter().copied().filter(|other| Some(*other) != own);
        if committee.includes_honest(others()) && committee.is_quorum(others().chain(own)) {
            self.host.accept_machine_time();
        }
    }

    fn propose(&mut self, voter: &mut Voter, round: u32) -> Result<(), Error> {
        let handed: Vec<_> = self.store.handed().collect();
        let started = self.host.elapsed();
        let mut room = self.capacity.room(round, started);
        let built = self.host.build(&self.tip, &handed, &mut room);
        self.host.spent(Stage::Build, started);
        match built {
            Ok(block) => {
                self.capacity.note_built(&block, room);
                voter.apply(Cause::Built { round, block }, self.host.elapsed())
            }
            Err(reason) => {
                // The round times out, and the next proposer tries.
                log::warn!(target: LOG_TARGET, "cannot build block {}: {reason}", self.height());
                Ok(())
            }
        }
    }

    /// The only way out for a proposal, a vote or a decision of this node: through the log.
    fn publish(&mut self, voter: &mut Voter) -> Result<Option<Decision>, Error> {
        let Some((mut entries, statements, decision)) = voter.take_output() else {
            return Ok(None);
        };
        if let Some(decision) = &decision {
            let height = self.height();
            self.verify(decision).map_err(|reason| Error::Engine { height, reason })?;
            entries.push(Entry::Decided(decision.clone()));
        }
        self.record(entries)?;
        for signed in statements {
            self.send(self.peers.all(), &Message::Signed(signed.clone()));
            self.post(voter, signed);
        }
        Ok(decision)
    }

    /// Puts in the store what the voter knows already.
    fn post(&mut self, voter: &mut Voter, signed: Signed) {
        if let Statement::Vote { round, kind: VoteKind::Precommit, block: Some(block) } =
            signed.statement
        {
            voter
                .polka(round, &block)
                .into_iter()
                .for_each(|it| self.store.insert_polka(block, it));
        }
        voter.handled.insert(signed.id(&self.store.committee.genesis));
        self.store.insert(signed);
    }

    pub(super) fn verify(&self, Decision { block, certificate }: &Decision) -> Result<(), String> {
        let Committee { genesis, set, height, scheme, .. } = &self.store.committee;
        certificate
            .verify_with(genesis, set, *height, block.hash, scheme.has_signed)
            .map_err(|error| error.to_string())
    }
}
