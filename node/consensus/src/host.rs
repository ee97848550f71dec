//! What the driver needs of the node around it.

use std::{fmt::Debug, time::Duration};

use ed25519_zebra::SigningKey;
use tokoin_protocol::{
    finality::{Equivocation, Rules, ValidatorKey, ValidatorSet},
    BlockNumber, Hash,
};

use crate::{
    message::{Block, Decision, Transaction},
    Room, Scheme,
};

/// The newest block of the chain. Every block is final.
#[derive(Clone, Debug)]
pub struct Tip {
    pub height: BlockNumber,
    pub hash: Hash,
    pub has_transactions: bool,
    /// The set that decides the next block, and by which rules.
    pub validators: ValidatorSet,
    pub rules: Rules,
}

/// What the driver has seen, for the node to count or pass on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    /// A height at which this node voted is over, this long after it started here.
    Decided { round: u32, took: Duration },
    /// No vote of this validator for a block had come by the time that the next block was final.
    Missed(ValidatorKey),
    /// At most one for each offender and height.
    SignedTwice { offender: ValidatorKey, proof: Box<Equivocation> },
}

/// A part of the work on a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Build,
    /// Running another validator's block.
    Execute,
    /// Checking a message's signatures, and passing it on.
    Read,
    /// Writing to the log, and waiting for the disk.
    Log,
    Commit,
}

/// The clocks, network, keys, chain and pool of one node.
pub trait Host {
    type Peer: Copy + Ord + Debug;

    /// Time since some fixed moment; it never steps.
    fn elapsed(&self) -> Duration;

    /// The wall clock, since 1970.
    fn unix_time(&self) -> Duration;

    /// The machine's clock, which differs from [`Host::unix_time`] after a jump.
    fn machine_time(&self) -> Duration {
        self.unix_time()
    }

    /// From now on, [`Host::unix_time`] follows the machine's clock again.
    fn accept_machine_time(&mut self) {}

    /// Sends without waiting. The message may be lost.
    fn send(&mut self, peer: Self::Peer, message: Vec<u8>);

    fn notice(&mut self, notice: Notice);

    /// Counts the time from `since`, by [`Host::elapsed`], towards a stage.
    fn spent(&self, _: Stage, _since: Duration) {}

    fn scheme(&self) -> Scheme;

    /// This node's key in `validators`, if it has one.
    fn signing_key(&mut self, validators: &ValidatorSet) -> Option<SigningKey>;

    fn tip(&mut self) -> Result<Tip, String>;

    /// Builds a child of `parent` from the pool and from what other validators handed over.
    fn build(
        &mut self,
        parent: &Tip,
        handed: &[&Transaction],
        room: &mut Room,
    ) -> Result<Block, String>;

    /// Checks that `block` is a valid child of `parent` with the hash that it claims, and returns
    /// its timestamp. The answer must not depend on a clock.
    fn execute(&mut self, parent: &Tip, block: &Block) -> Result<Duration, String>;

    /// Adds a valid child of `parent` to the chain, unless it is there already.
    fn commit(&mut self, parent: &Tip, decision: &Decision) -> Result<(), String>;

    /// A block of the chain with its certificate.
    fn decision(&self, height: BlockNumber) -> Option<Decision>;

    /// The pool's transactions that could go into the next block, best first.
    fn ready(&mut self) -> impl Iterator<Item = Transaction>;

    /// Gives the pool transactions from an unknown sender to check.
    fn submit(&mut self, transactions: Vec<Transaction>);

    /// Takes a transaction out of the pool.
    fn evict(&mut self, transaction: &Transaction);
}
