//! Whether the chain is making blocks, as one node sees it. Nothing in it is proved.

use alloc::vec::Vec;

use codec::{Decode, Encode};
use tokoin_policy::Millis;

use crate::{
    finality::{Rules, Validator},
    BlockNumber, Version,
};

/// With no new block for this long, the chain counts as halted. An idle chain makes one every 3 s.
pub const HALTED_AFTER: Millis = 15_000;

/// The reply to [`STATUS`](crate::rpc::STATUS).
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Status {
    pub version: Version<1>,
    /// The newest final block.
    pub height: BlockNumber,
    /// Its timestamp.
    pub time: Millis,
    /// The node's clock.
    pub now: Millis,
    /// How long the node has had no new block. A timer measures it, so a wrong date does not.
    pub waited: Millis,
    /// How far the machine's clock has jumped ahead of `now`, or behind it. The node follows no jump.
    pub clock_jump: i64,
    /// Whether the node is still fetching old blocks.
    pub is_syncing: bool,
    pub peers: u32,
    pub rules: Rules,
    /// The set that decides the next block, and whether each validator is online.
    pub validators: Vec<(Validator, bool)>,
}

impl Status {
    pub fn is_halted(&self) -> bool {
        self.waited > HALTED_AFTER
    }

    /// Whether the node's newest block can be taken for the chain's.
    pub fn is_current(&self) -> bool {
        !self.is_halted() && !self.is_syncing
    }

    /// The age of the newest block. It is negative if the block is dated ahead of the node's clock.
    pub fn age(&self) -> i64 {
        self.now.wrapping_sub(self.time).cast_signed()
    }

    pub fn offline(&self) -> impl Iterator<Item = &Validator> {
        self.validators.iter().filter(|(_, is_online)| !is_online).map(|(validator, _)| validator)
    }

    pub fn total_weight(&self) -> u64 {
        self.validators.iter().map(|(validator, _)| u64::from(validator.weight)).sum()
    }

    pub fn online_weight(&self) -> u64 {
        self.total_weight() - self.offline().map(|it| u64::from(it.weight)).sum::<u64>()
    }

    /// How much more weight can go offline without a halt. Below zero, that much must come back.
    pub fn spare_weight(&self) -> i64 {
        let quorum = self.total_weight() * 2 / 3 + 1;
        self.online_weight().wrapping_sub(quorum).cast_signed()
    }
}
