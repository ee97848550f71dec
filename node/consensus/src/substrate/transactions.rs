//! The pool as consensus sees it, and the filling of a block.

use std::{
    collections::{HashSet, VecDeque},
    sync::Arc,
    time::Instant,
};

use codec::{DecodeLimit, Encode};
use futures::{future::BoxFuture, FutureExt};
use sc_block_builder::BlockBuilder;
use sc_transaction_pool_api::{InPoolTransaction, TransactionPool, TransactionSource};
use sp_blockchain::{ApplyExtrinsicFailed, Error as ClientError};
use sp_runtime::transaction_validity::{InvalidTransaction, TransactionValidityError};
use tokoin_protocol::Hash;

use super::{screening::is_transaction, ChainBlock, ChainClient};
use crate::{
    message::{Transaction, MAX_BLOCK_BYTES},
    timing::BUILD_BUDGET,
    LOG_TARGET,
};

/// The pool drops a block's transactions some time after its import; until then they look ready.
/// Those of this many blocks are passed over.
pub const RECENT_BLOCKS: u32 = 32;
/// A block takes no more transactions past this size, so that it travels within a timeout.
const FULL_BLOCK_BYTES: usize = 1 << 20;
/// Room for the digests that the runtime adds last.
const DIGEST_BYTES: usize = 16 << 10;

pub struct Transactions<P: TransactionPool + ?Sized> {
    pool: Arc<P>,
    recent: VecDeque<HashSet<P::Hash>>,
    invalid: Vec<(P::Hash, Option<TransactionValidityError>)>,
    offered: Vec<Vec<Transaction>>,
}

impl<B: ChainBlock, P: TransactionPool<Block = B> + ?Sized + 'static> Transactions<P> {
    pub fn new(pool: Arc<P>) -> Self {
        Transactions { pool, recent: VecDeque::new(), invalid: Vec::new(), offered: Vec::new() }
    }

    pub fn note_block(&mut self, body: &[B::Extrinsic]) {
        self.recent.push_front(body.iter().map(|included| self.pool.hash_of(included)).collect());
        self.recent.truncate(RECENT_BLOCKS as usize);
    }

    /// The ready transactions that may be shown to other nodes.
    pub fn ready(&self) -> impl Iterator<Item = Transaction> + '_ {
        let ready = self.pool.ready();
        let shared = ready.filter(|ready| ready.is_propagable() && !self.is_recent(ready.hash()));
        shared.map(|ready| ready.data().encode())
    }

    /// Adds the pool's transactions, then those handed over.
    ///
    /// The latter do not go through the pool, which may have banned them when gossip brought them
    /// before the block that they depend on. The runtime checks them as it applies them,
    /// unless they are bare, so those are left out.
    pub fn fill<C: ChainClient<B>>(
        &mut self,
        block: &mut BlockBuilder<B, C>,
        handed: &[&Transaction],
    ) {
        let mut filling = Filling { started: Instant::now(), bytes: block.estimate_block_size() };
        let mut tried = HashSet::new();
        let mut ready = self.pool.ready();
        while let Some(transaction) = ready.next().filter(|_| filling.has_room()) {
            if self.is_recent(transaction.hash()) {
                continue;
            }
            tried.insert(transaction.hash().clone());
            if let Err(fault) = filling.push(block, (**transaction.data()).clone()) {
                // This holds back the transactions that depend on it, for this block only.
                ready.report_invalid(&transaction);
                self.invalid.extend(fault.map(|fault| (transaction.hash().clone(), Some(fault))));
            }
        }
        let handed = handed.iter().filter(|bytes| is_transaction(bytes));
        for transaction in handed.filter_map(|bytes| decode::<B>(bytes)) {
            if !filling.has_room() {
                break;
            }
            let hash = self.pool.hash_of(&transaction);
            if !self.is_recent(&hash) && tried.insert(hash) {
                let _ = filling.push(block, transaction);
            }
        }
    }

    /// Removes from the pool what [`Self::fill`] found to be invalid.
    pub async fn remove_invalid(&mut self) {
        if !self.invalid.is_empty() {
            self.pool.report_invalid(None, self.invalid.drain(..).collect()).await;
        }
    }

    pub fn offer(&mut self, transactions: Vec<Transaction>) {
        self.offered.push(transactions);
    }

    /// One submission for each offer so far. An offer that is dropped comes again.
    pub fn submit_offered(&mut self, at: Hash) -> impl Iterator<Item = BoxFuture<'static, ()>> {
        let pool = self.pool.clone();
        std::mem::take(&mut self.offered).into_iter().map(move |offer| {
            let transactions = offer.iter().filter_map(|bytes| decode::<B>(bytes)).collect();
            let pool = pool.clone();
            async move { drop(pool.submit_at(at, TransactionSource::External, transactions).await) }
                .boxed()
        })
    }

    fn is_recent(&self, hash: &P::Hash) -> bool {
        self.recent.iter().any(|block| block.contains(hash))
    }
}

struct Filling {
    started: Instant,
    bytes: usize,
}

impl Filling {
    fn has_room(&self) -> bool {
        self.bytes < FULL_BLOCK_BYTES && self.started.elapsed() < BUILD_BUDGET
    }

    /// Fails with `None` if a later block may take the transaction.
    fn push<B: ChainBlock, C: ChainClient<B>>(
        &mut self,
        block: &mut BlockBuilder<B, C>,
        transaction: B::Extrinsic,
    ) -> Result<(), Option<TransactionValidityError>> {
        let bytes = self.bytes + transaction.encoded_size();
        if bytes + DIGEST_BYTES > MAX_BLOCK_BYTES {
            return Err(None);
        }
        let Err(error) = block.push(transaction) else {
            self.bytes = bytes;
            return Ok(());
        };
        log::debug!(target: LOG_TARGET, "left a transaction out: {error}");
        Err(match error {
            ClientError::ApplyExtrinsicFailed(ApplyExtrinsicFailed::Validity(fault)) => {
                let may_pass =
                    fault.exhausted_resources() || fault == InvalidTransaction::Future.into();
                (!may_pass).then_some(fault)
            }
            // The runtime trapped.
            _ => Some(InvalidTransaction::Call.into()),
        })
    }
}

fn decode<B: ChainBlock>(mut bytes: &[u8]) -> Option<B::Extrinsic> {
    B::Extrinsic::decode_all_with_depth_limit(super::MAX_DEPTH, &mut bytes).ok()
}
