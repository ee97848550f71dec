//! Every node's part: passing statements on, and making up for lost ones.
//!
//! An author sends to all its peers, and they relay to those who do not hear the author. For the
//! rest a node lists what it has in a status, on connecting and on a timer, and is sent what it lacks.

use std::{collections::BTreeSet, time::Duration};

use tokoin_protocol::{hash_of, BlockNumber, BoundedVec, Hash};

use super::Driver;
use crate::{
    demand::{self, Selection},
    message::{Block, Decision, Message, Signed, Statement, Status, Transactions},
    repeats::SHORT_BYTES,
    timing::{status_period, STATUS_BEHIND},
    wal::{Disk, Entry},
    Error, Host, Stage, LOG_TARGET,
};

/// A peer that is more blocks behind than this is left to block sync.
const CATCH_UP_BLOCKS: BlockNumber = 16;
/// An answer ends with the block that takes it past this size.
const CATCH_UP_BYTES: usize = 1 << 20;

impl<H: Host, D: Disk> Driver<H, D> {
    pub fn connected(&mut self, peer: H::Peer) {
        self.peers.add(peer);
        self.send_status([peer]);
    }

    pub fn disconnected(&mut self, peer: H::Peer) {
        self.peers.remove(peer);
        // The others may have to relay for it now.
        self.has_new_neighbours = true;
        self.send_status_within(STATUS_BEHIND);
    }

    /// Takes a notification. One that is unreadable, forged or out of date is dropped.
    pub fn receive(&mut self, peer: H::Peer, bytes: &[u8]) -> Result<(), Error> {
        match Message::from_bytes(bytes) {
            Ok(Message::Status(status)) => self.answer(peer, &status),
            Ok(Message::Signed(signed)) => {
                let started = self.host.elapsed();
                self.admit(peer, signed);
                self.host.spent(Stage::Read, started);
            }
            Ok(Message::Skip(votes)) => {
                self.store.admit_skip(&votes);
                self.is_stirred = true;
            }
            Ok(Message::Polka { height, block, polka }) if height == self.height() => {
                self.store.admit_polka(block, polka);
                self.is_stirred = true;
            }
            Ok(Message::Decided { height, decision }) if height == self.height() => {
                self.catch_up(peer, decision)?;
            }
            // Take offers only for the near heights. From further ahead, the pool might take a good
            // transaction for a bad one and ban it.
            Ok(Message::Offer { height, transactions }) if height <= self.height() => {
                if self.peers.take_offer(peer, self.host.elapsed()) {
                    self.host.submit(transactions.into_inner());
                }
            }
            Ok(Message::Polka { .. } | Message::Decided { .. } | Message::Offer { .. }) => {}
            Err(error) => log::debug!(target: LOG_TARGET, "bad message from {peer:?}: {error}"),
        }
        self.report_offences();
        Ok(())
    }

    fn admit(&mut self, source: H::Peer, signed: Signed) {
        let ahead = signed.height.checked_sub(self.height());
        if let Some(ahead) = ahead {
            let period = status_period(self.store.round());
            self.send_status_within(if ahead == 0 { period } else { STATUS_BEHIND });
        }
        let store = match (ahead, &mut self.last_store) {
            (Some(0), _) => &mut self.store,
            (Some(1), _) => &mut self.next_store,
            (None, Some(last)) if signed.slot().step.is_some() => last,
            _ => return,
        };
        let is_valid = |block: &Block| self.host.execute(&self.tip, block).is_ok();
        let is_new =
            store.admit(&signed) || ahead == Some(0) && store.admit_locked(&signed, is_valid);
        if !is_new {
            return;
        }
        self.is_stirred |= ahead.is_some();
        let Some(author) = store.committee.member(signed.author) else { return };
        self.heard_at.insert(author.key, self.host.elapsed());
        self.absent.remove(&author.key);
        if matches!(signed.statement, Statement::Proposal { .. }) {
            self.tardy.remove(&author.key);
        }
        let mut deaf = self.peers.deaf_to(&author.key);
        deaf.retain(|peer| *peer != source);
        if !deaf.is_empty() {
            self.send(deaf, &Message::Signed(signed));
        }
    }

    fn answer(&mut self, peer: H::Peer, status: &Status) {
        self.has_new_neighbours |= self.peers.update(peer, status, self.host.elapsed());
        if self.has_new_neighbours || status.height > self.height() {
            self.send_status_within(STATUS_BEHIND);
        }
        let Some(behind) = self.height().checked_sub(status.height) else { return };
        if behind > CATCH_UP_BLOCKS
            || !self.peers.take_answer(peer, status.height, self.height(), self.host.elapsed())
        {
            return;
        }
        if behind > 0 {
            return self.send_decisions(peer, status.height);
        }
        if status.round < self.store.round() {
            self.send([peer], &Message::Skip(self.store.skip()));
        }
        if let Some((block, polka)) = self.store.missed_polka().cloned() {
            if status.round <= polka.round {
                self.send([peer], &Message::Polka { height: self.height(), block, polka });
            }
        }
        let has: BTreeSet<_> = status.has.iter().collect();
        let lacking = self.store.statements().iter().filter(|(id, _)| !has.contains(id));
        for (id, bytes) in Vec::from_iter(lacking.map(|(id, it)| (*id, it.statement.bulk()))) {
            let is_due = match bytes <= SHORT_BYTES {
                true => self.repeats.take_short((peer, hash_of(&id)), self.host.elapsed()),
                false => self.is_due(peer, hash_of(&id), bytes),
            };
            if is_due {
                let signed = self.store.statements().get(&id).cloned();
                signed.into_iter().for_each(|signed| self.send([peer], &Message::Signed(signed)));
            }
        }
    }

    /// Whether to send now a long message that `peer` lacks, or to wait for a copy that may be on its way.
    fn is_due(&mut self, peer: H::Peer, what: Hash, bytes: usize) -> bool {
        let (travel_time, now) = (self.capacity.travel_time(bytes), self.host.elapsed());
        self.repeats.take((peer, what), (bytes, travel_time), self.peers.count(), now)
    }

    /// Sends every peer the polka that some validator has missed. With it that validator will propose
    /// the locked block at its turn, and not one for which the locked validators cannot vote.
    pub(super) fn pass_on_polka(&mut self) {
        if let Some((block, polka)) = self.store.take_missed_polka() {
            self.send(self.peers.all(), &Message::Polka { height: self.height(), block, polka });
        }
    }

    fn send_decisions(&mut self, peer: H::Peer, from: BlockNumber) {
        let mut bytes = 0;
        for height in from..self.height() {
            let Some(decision) = self.host.decision(height) else { return };
            let length = decision.block.bytes.len();
            bytes += length;
            if length > SHORT_BYTES && !self.is_due(peer, decision.block.hash, length) {
                return;
            }
            // The peer asks again after each block, while the next ones are on their way.
            let (what, now) = ((peer, decision.block.hash), self.host.elapsed());
            if length > SHORT_BYTES || self.repeats.take_first(what, now) || height == from {
                self.send([peer], &Message::Decided { height, decision });
            }
            if bytes > CATCH_UP_BYTES {
                return;
            }
        }
    }

    fn catch_up(&mut self, peer: H::Peer, decision: Decision) -> Result<(), Error> {
        // Check the block, unless it is known. The certificate vouches for the hash alone, not for
        // the bytes that came with it.
        let known = self.voter.as_ref().and_then(|voter| voter.block(&decision.block.hash));
        let is_known = known == Some(&decision.block);
        let checked = self.verify(&decision).and_then(|()| match is_known {
            true => Ok(()),
            false => self.host.execute(&self.tip, &decision.block).map(drop),
        });
        if let Err(reason) = checked {
            log::debug!(target: LOG_TARGET, "bad block {} from {peer:?}: {reason}", self.height());
            return Ok(());
        }
        if self.seat.is_some() {
            self.record(vec![Entry::Decided(decision.clone())])?;
        }
        self.commit(&decision)?;
        self.send_status_within(Duration::ZERO);
        Ok(())
    }

    pub(super) fn send_status(&mut self, peers: impl IntoIterator<Item = H::Peer>) {
        let seat = self.seat.as_ref();
        let status = Status {
            height: self.height(),
            round: self.store.round(),
            key: seat.map(|seat| seat.key.verification_key().into()),
            hears: self.peers.validators(),
            has: BoundedVec::truncate_from(self.store.statements().keys().copied().collect()),
        };
        self.send(peers, &Message::Status(status));
    }

    /// Transaction gossip tells each peer once, and a peer that is syncing does not listen.
    ///
    /// What blocks have passed over goes to the proposer alone. Most nodes may have it, and if each
    /// sent it to all the others, they would clog the links that its block needs.
    pub(super) fn offer(&mut self) {
        let Selection { handed, bulky } =
            demand::select(self.host.ready(), self.capacity.handed_bytes());
        let (height, now) = (self.height(), self.host.elapsed());
        let queues = [handed.clone(), Transactions::truncate_from(Vec::from_iter(bulky))];
        let passed_over = queues.into_iter().zip(&mut self.heads).find_map(|(queue, head)| {
            let first = queue.first()?;
            let travel_time = self.capacity.travel_time(first.len());
            head.is_passed_over(first, height, travel_time, now).then_some(queue)
        });
        let committee = &self.store.committee;
        let proposer = committee.member(committee.proposer(0));
        let taker = proposer.and_then(|it| self.peers.towards(&it.key, height as usize));
        if let Some(transactions) = passed_over {
            self.send(taker, &Message::Offer { height, transactions });
        } else if self.seat.is_none() && !handed.is_empty() {
            self.send(self.peers.all(), &Message::Offer { height, transactions: handed });
        }
    }

    pub(super) fn send(&mut self, peers: impl IntoIterator<Item = H::Peer>, message: &Message) {
        let bytes = message.to_bytes();
        peers.into_iter().for_each(|peer| self.host.send(peer, bytes.clone()));
    }
}
