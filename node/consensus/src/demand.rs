//! Which ready transactions are worth asking for a block.

use std::collections::BTreeMap;

use tokoin_protocol::{hash_of, Hash};

use crate::message::{Transaction, Transactions, HANDED_BYTES, MAX_BLOCK_BYTES};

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
        heartbeat: bool,
    ) -> Transactions {
        let selection = select(ready.filter(|transaction| {
            heartbeat || self.failures.get(&hash_of(transaction)).is_none_or(|&n| n < ATTEMPTS)
        }));
        self.asked_for = selection.iter().map(hash_of).collect();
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

/// The first of `ready`, as many as one message takes.
pub fn select(ready: impl Iterator<Item = Transaction>) -> Transactions {
    let (mut selection, mut bytes) = (Transactions::new(), 0);
    for transaction in ready.filter(|t| t.len() <= MAX_BLOCK_BYTES - HANDED_BYTES) {
        bytes += transaction.len();
        if selection.try_push(transaction).is_err() || bytes > HANDED_BYTES {
            break;
        }
    }
    selection
}
