//! The door's node. It can hold back or repeat any block or message, and can sign nothing with a
//! quorum's keys or the door's.

use tokoin_policy::Millis;
use tokoin_protocol::{message::Report, BlockNumber};

use crate::{
    chain::{Block, Call},
    controller::Input,
    seed::Seed,
    shared::Shared,
    world::World,
};

#[derive(Clone, PartialEq, Hash)]
pub struct Node {
    /// Oldest first, and never empty.
    blocks: Vec<Shared<Block>>,
    /// Whether the door has been sent the newest.
    has_shown_newest: bool,
    /// Every message and notice that the door has ever sent.
    heard: Vec<Call>,
    /// The door's last notice, unless it was lost. Only a proof makes the door repeat it.
    pub notice: Option<Call>,
    /// A redemption on its way to the chain, by the end of its holder's wait.
    pub redemption: Option<Millis>,
    /// Whether time has passed with something held back.
    pub is_slow: bool,
}

impl Node {
    pub fn new(first: Shared<Block>) -> Self {
        let (blocks, heard) = (vec![first], Vec::new());
        Node {
            blocks,
            has_shown_newest: false,
            heard,
            notice: None,
            redemption: None,
            is_slow: false,
        }
    }

    pub fn add(&mut self, block: Shared<Block>) {
        self.blocks.push(block);
        self.has_shown_newest = false;
    }

    pub fn hear(&mut self, message: Call) {
        if !self.heard.contains(&message) {
            self.heard.push(message);
        }
    }

    pub fn hear_notice(&mut self, notice: Call) {
        self.notice = Some(notice.clone());
        self.hear(notice);
    }

    pub fn hang_up(&mut self) {
        (self.has_shown_newest, self.notice) = (false, None);
    }

    /// Drops what only a replay or a forgery could use, so that runs which differ in that meet.
    pub fn forget(&mut self, outbox: &[Call]) {
        self.blocks.drain(..self.blocks.len() - 1);
        self.heard.retain(|call| outbox.contains(call) || self.notice.as_ref() == Some(call));
    }

    pub fn old_blocks(&self) -> impl Iterator<Item = BlockNumber> + '_ {
        self.blocks.iter().rev().skip(1).map(|block| block.number)
    }

    /// A next block in which the door's last claim is taken, whatever the chain has done.
    pub fn forgery(&self, seed: Option<Seed>) -> Option<Block> {
        let (entry, nonce) = self.heard.iter().rev().find_map(|call| match call.report()? {
            (entry, Report::Claim { nonce, .. }) => Some((entry, *nonce)),
            _ => None,
        })?;
        let mut visits = self.blocks.iter().filter_map(|block| block.visit.as_ref());
        let mut visit = visits.find(|visit| visit.id.entry == entry)?.clone();
        visit.claim = Some(nonce);
        let newest = Block::clone(self.blocks.last()?);
        let has_quorum = seed == Some(Seed::QuorumSignsForgery);
        Some(Block { number: newest.number + 1, visit: Some(visit), has_quorum, ..newest })
    }
}

impl World {
    /// The door keeps one request for a proof in flight.
    pub fn is_asked_for_proof(&self) -> bool {
        let is_proof = |input: &Input| matches!(input, Input::Proof(_));
        self.host.process.as_ref().is_some_and(|process| !process.inbox.iter().any(is_proof))
    }

    pub fn owes_proof(&self) -> bool {
        !self.node.has_shown_newest && self.is_asked_for_proof()
    }

    /// All that it has heard and the chain would take now, each with whether it is due. A message
    /// is due while the door sends it again and again, so to drop that is only to delay it.
    pub fn passable(&self) -> impl Iterator<Item = (&Call, bool)> {
        let is_due = |call| {
            self.node.notice.as_ref() == Some(call)
                || self.host.process.iter().any(|process| process.outbox.contains(call))
        };
        let calls = self.node.heard.iter().filter(|call| self.would_take(call));
        calls.map(move |call| (call, is_due(call)))
    }

    pub fn show_newest(&mut self) {
        self.node.has_shown_newest = true;
        self.host.give(Input::Proof(self.node.blocks.last().unwrap().clone()));
    }

    pub fn show_old(&mut self, number: BlockNumber) {
        let block = self.node.blocks.iter().find(|block| block.number == number).unwrap();
        self.host.give(Input::Proof(block.clone()));
    }

    pub fn show_forgery(&mut self) {
        self.host.give(Input::Proof(Shared::new(self.node.forgery(self.seed).unwrap())));
    }
}
