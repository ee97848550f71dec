//! How large this validator's blocks may be, and how long a message takes to reach every peer.
//!
//! Both follow from how long the last large blocks took. They are this node's own opinion, and move
//! only sizes and delays.

use std::{collections::BTreeMap, time::Duration};

use tokoin_protocol::{hash_of, Hash};

use crate::message::{Block, Transaction, HANDED_BYTES};

/// A transaction that is longer than this is *bulky*: no wake need hand it over.
pub const BULKY_BYTES: usize = 16 << 10;
/// A full block should be final in this time.
const TARGET: Duration = Duration::from_secs(1);
/// The least, first and most bytes of a full block.
const LEAST_BYTES: usize = BULKY_BYTES;
const FIRST_BYTES: usize = 64 << 10;
const MOST_BYTES: usize = 1 << 20;
/// After a transaction has made its block late, no block overflows for this long, times its failures.
const PAUSE: Duration = Duration::from_secs(30);
/// A transaction leaves the pool when it has made this many of this validator's blocks late.
const MAX_FAILURES: u32 = 2;
const MAX_REMEMBERED: usize = 1024;

/// What is left of the block that is being filled.
#[derive(Debug)]
pub struct Room {
    bytes: usize,
    may_overflow: bool,
    overflow: Option<Transaction>,
}

impl Room {
    /// Whether a transaction of this length may go in. One bulky one may overflow the block.
    pub fn admits(&self, length: usize) -> bool {
        length <= self.bytes || (self.may_overflow && length > BULKY_BYTES && !self.is_full())
    }

    /// Counts a transaction that has gone in.
    pub fn take(&mut self, transaction: &[u8]) {
        if transaction.len() > self.bytes {
            self.overflow = Some(transaction.to_vec());
        }
        self.bytes = self.bytes.saturating_sub(transaction.len());
    }

    pub fn is_full(&self) -> bool {
        self.bytes == 0
    }
}

pub(crate) struct Capacity {
    /// The size of a full block.
    bytes: usize,
    /// This validator's block at this height, if it overflowed, and the transaction that did it.
    overflowed: Option<(Hash, Transaction)>,
    paused_until: Duration,
    failures: BTreeMap<Hash, u32>,
}

impl Capacity {
    pub fn new() -> Self {
        Capacity {
            bytes: FIRST_BYTES,
            overflowed: None,
            paused_until: Duration::ZERO,
            failures: BTreeMap::new(),
        }
    }

    /// Each further round gets half as much and no overflow, so no transaction can fail two rounds.
    pub fn room(&self, round: u32, now: Duration) -> Room {
        let bytes = self.bytes.checked_shr(round).unwrap_or(0).max(LEAST_BYTES);
        Room { bytes, may_overflow: round == 0 && now >= self.paused_until, overflow: None }
    }

    /// The most bytes of transactions in a wake or an offer. Every validator may send one.
    pub fn handed_bytes(&self) -> usize {
        (self.bytes / 4).clamp(BULKY_BYTES, HANDED_BYTES)
    }

    /// Twice as long as so many bytes should take from one node to all others.
    pub fn travel_time(&self, bytes: usize) -> Duration {
        TARGET.mul_f64(2.0 * bytes as f64 / self.bytes as f64)
    }

    pub fn note_built(&mut self, block: &Block, room: Room) {
        if let Some(transaction) = room.overflow {
            self.overflowed = Some((block.hash, transaction));
        }
    }

    /// Learns from a block that was final this long after its height started here.
    pub fn measure(&mut self, block: &Block, took: Duration) {
        if block.bytes.len() > LEAST_BYTES / 2 {
            let in_time = TARGET.div_duration_f64(took) * block.bytes.len() as f64;
            let in_time = (in_time as usize).clamp(LEAST_BYTES, MOST_BYTES);
            self.bytes = if took > TARGET { in_time } else { in_time.max(self.bytes) };
        }
    }

    /// Learns that a block with a bulky transaction has not come in time.
    pub fn note_late(&mut self) {
        self.bytes = LEAST_BYTES;
    }

    /// Ends the height, at the block `decided` if that is known. Returns a transaction that has been
    /// late too often.
    pub fn settle(&mut self, decided: Option<Hash>, now: Duration) -> Option<Transaction> {
        let (own, transaction) = self.overflowed.take()?;
        decided.filter(|decided| *decided != own)?;
        self.note_late();
        if self.failures.len() >= MAX_REMEMBERED {
            self.failures.clear();
        }
        let failures = self.failures.entry(hash_of(&transaction)).or_default();
        *failures = failures.saturating_add(1);
        self.paused_until = now + PAUSE * *failures;
        (*failures >= MAX_FAILURES).then_some(transaction)
    }
}
