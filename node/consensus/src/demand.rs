//! Which ready transactions are worth asking for a block.

use std::{collections::BTreeMap, time::Duration};

use tokoin_protocol::{hash_of, BlockNumber, Hash};

use crate::message::{Transaction, Transactions, MAX_HANDED};

/// After this many empty blocks a transaction waits for the blocks that come anyway.
const ATTEMPTS: u8 = 3;
/// Twice the default size of a pool.
const MAX_REMEMBERED: usize = 16_384;

#[derive(Default)]
pub struct Demand {
    asked_for: Vec<Hash>,
    failures: BTreeMap<Hash, u8>,
}

impl Demand {
    /// Picks the transactions to ask a block for. At a heartbeat all of them get another chance.
    pub fn ask(
        &mut self,
        ready: impl Iterator<Item = Transaction>,
        bytes: usize,
        heartbeat: bool,
    ) -> Selection {
        let ready = ready.filter(|transaction| {
            heartbeat || self.failures.get(&hash_of(transaction)).is_none_or(|&n| n < ATTEMPTS)
        });
        let selection = select(ready, bytes);
        self.asked_for = selection.handed.iter().chain(&selection.bulky).map(hash_of).collect();
        selection
    }

    /// Notes what came of the last request.
    pub fn settle(&mut self, block_has_transactions: bool) {
        let asked_for = std::mem::take(&mut self.asked_for);
        if block_has_transactions {
            return;
        }
        if self.failures.len() > MAX_REMEMBERED {
            self.failures.clear();
        }
        for transaction in asked_for {
            let failures = self.failures.entry(transaction).or_default();
            *failures = failures.saturating_add(1);
        }
    }
}

/// The transaction at the head of a queue, with the height and time since which it has been there.
#[derive(Default)]
pub struct Head(Option<(Hash, BlockNumber, Duration)>);

impl Head {
    /// Whether blocks have left out this transaction although gossip and a block have had the time to
    /// carry it. After each yes, the count starts again.
    pub fn is_passed_over(
        &mut self,
        transaction: &Transaction,
        height: BlockNumber,
        travel_time: Duration,
        now: Duration,
    ) -> bool {
        let hash = hash_of(transaction);
        let known = self.0.filter(|(known, ..)| *known == hash);
        let is_passed_over = known.is_some_and(|(_, first_height, since)| {
            height - first_height >= ATTEMPTS.into() && now >= since + 2 * travel_time
        });
        self.0 = known.filter(|_| !is_passed_over).or(Some((hash, height, now)));
        is_passed_over
    }
}

/// The first of the ready transactions.
#[derive(Default)]
pub struct Selection {
    /// As many as one message takes.
    pub handed: Transactions,
    /// The first that is too long for that message. It is left to gossip, and then offered alone.
    pub bulky: Option<Transaction>,
}

impl Selection {
    pub fn is_empty(&self) -> bool {
        self.handed.is_empty() && self.bulky.is_none()
    }
}

/// Selects for a message of at most `bytes`.
pub fn select(ready: impl Iterator<Item = Transaction>, bytes: usize) -> Selection {
    let (mut selection, mut left) = (Selection::default(), bytes);
    for transaction in ready.take(MAX_HANDED as usize) {
        let length = transaction.len();
        if length > bytes {
            selection.bulky.get_or_insert(transaction);
        } else if length <= left && selection.handed.try_push(transaction).is_ok() {
            left -= length;
        } else {
            break;
        }
    }
    selection
}
