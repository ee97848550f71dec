//! The pool as consensus sees it, and the filling of a block.

use std::{
    collections::{HashSet, VecDeque},
    sync::Arc,
    time::{Duration, Instant},
};

use codec::{DecodeLimit, Encode};
use futures::{future::BoxFuture, FutureExt};
use sc_block_builder::BlockBuilder;
use sc_transaction_pool_api::{InPoolTransaction, TransactionPool, TransactionSource};
use sp_blockchain::{ApplyExtrinsicFailed, Error as ClientError};
use sp_runtime::transaction_validity::{InvalidTransaction, TransactionValidityError};
use tokoin_protocol::{storage::quota::MAX_CALL_BYTES, Hash};

use super::{screening::is_transaction, Appraise, ChainBlock, ChainClient};
use crate::{
    message::{Transaction, MAX_BLOCK_BYTES},
    timing::BUILD_BUDGET,
    FairQueue, Room, LOG_TARGET,
};

/// The pool drops a block's transactions some time after its import; until then they look ready.
/// Those of this many blocks are passed over.
pub const RECENT_BLOCKS: u32 = 32;
/// Room for the digests that the runtime adds last.
const DIGEST_BYTES: usize = 16 << 10;

pub struct Transactions<B: ChainBlock, P: TransactionPool + ?Sized> {
    pool: Arc<P>,
    appraise: Appraise<B>,
    queue: FairQueue<P::Hash>,
    recent: VecDeque<HashSet<P::Hash>>,
    invalid: Vec<(P::Hash, Option<TransactionValidityError>)>,
    offered: Vec<Vec<Transaction>>,
}

/// A transaction that waits for a block.
struct Waiting<Extrinsic> {
    extrinsic: Arc<Extrinsic>,
    is_pooled: bool,
    /// Whether other nodes may see it.
    is_shared: bool,
}

impl<B: ChainBlock, P: TransactionPool<Block = B> + ?Sized + 'static> Transactions<B, P> {
    pub fn new(pool: Arc<P>, appraise: Appraise<B>) -> Self {
        Transactions {
            pool,
            appraise,
            queue: FairQueue::default(),
            recent: VecDeque::new(),
            invalid: Vec::new(),
            offered: Vec::new(),
        }
    }

    pub fn note_block(&mut self, body: &[B::Extrinsic]) {
        let hashes = body.iter().map(|included| self.pool.hash_of(included)).collect();
        self.queue.serve(&hashes);
        self.recent.push_front(hashes);
        self.recent.truncate(RECENT_BLOCKS as usize);
    }

    /// The ready transactions that may be shown to other nodes.
    pub fn ready(&mut self) -> impl Iterator<Item = Transaction> {
        let shared = self.waiting(&[]).into_iter().filter(|(_, waiting)| waiting.is_shared);
        shared.map(|(_, waiting)| waiting.extrinsic.encode())
    }

    /// Adds the pool's transactions and those handed over, until the room or the time is used up.
    pub fn fill<C: ChainClient<B>>(
        &mut self,
        block: &mut BlockBuilder<B, C>,
        handed: &[&Transaction],
        room: &mut Room,
    ) {
        let waiting = self.waiting(handed);
        let (mut spent, mut bytes) = (Duration::ZERO, block.estimate_block_size());
        let (mut held_back, mut wasted) = (HashSet::new(), Duration::ZERO);
        for (hash, Waiting { extrinsic, is_pooled, .. }) in waiting {
            if room.is_full() || spent >= BUILD_BUDGET {
                break;
            }
            let (sender, length) = (self.queue.sender(&hash), extrinsic.encoded_size());
            if sender.is_some_and(|sender| held_back.contains(sender))
                || !is_pooled && wasted >= BUILD_BUDGET
            {
                continue;
            }
            let started = Instant::now();
            let fits = room.admits(length) && bytes + length + DIGEST_BYTES <= MAX_BLOCK_BYTES;
            match if fits { push(block, (*extrinsic).clone()) } else { Err(None) } {
                Ok(()) => {
                    room.take(&extrinsic.encode());
                    bytes += length;
                }
                Err(fault) if is_pooled => {
                    // Its sender's later ones depend on it, unless its nonce is spent.
                    let is_stale = fault == Some(InvalidTransaction::Stale.into());
                    held_back.extend(sender.filter(|_| !is_stale));
                    self.invalid.extend(fault.map(|fault| (hash, Some(fault))));
                }
                // Nobody has checked it, so it may not use up others' time or hold its named sender back.
                Err(_) => {
                    wasted += started.elapsed();
                    continue;
                }
            }
            spent += started.elapsed();
        }
    }

    /// What the pool has ready and what was handed over, in a fair order.
    ///
    /// The latter do not go through the pool, which may have banned them when gossip brought them
    /// before the block that they depend on. The runtime checks them as it applies them. A bare one
    /// is left out unless its appraisal says so of it, and so is one too long for any pool.
    fn waiting(&mut self, handed: &[&Transaction]) -> Vec<(P::Hash, Waiting<B::Extrinsic>)> {
        let Transactions { pool, appraise, queue, recent, .. } = self;
        let pooled = pool.ready().map(|ready| {
            let (extrinsic, is_shared) = (ready.data().clone(), ready.is_propagable());
            (ready.hash().clone(), Waiting { extrinsic, is_pooled: true, is_shared })
        });
        let handed = handed.iter().filter(|bytes| bytes.len() <= MAX_CALL_BYTES);
        let handed = handed.filter_map(|bytes| {
            decode::<B>(bytes).filter(|it| is_transaction(bytes, || appraise(it).urgency))
        });
        let handed = handed.map(|extrinsic| {
            let hash = pool.hash_of(&extrinsic);
            (hash, Waiting { extrinsic: Arc::new(extrinsic), is_pooled: false, is_shared: true })
        });
        let is_recent = |hash: &P::Hash| recent.iter().any(|block| block.contains(hash));
        let all = pooled.chain(handed).filter(|(hash, _)| !is_recent(hash));
        queue.sort(all, |waiting| appraise(&waiting.extrinsic))
    }

    pub fn evict(&mut self, transaction: &Transaction) {
        let fault = Some(InvalidTransaction::ExhaustsResources.into());
        self.invalid.extend(decode::<B>(transaction).map(|it| (self.pool.hash_of(&it), fault)));
    }

    /// Removes from the pool what was evicted, and what [`Self::fill`] found to be invalid.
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
}

/// Fails with `None` if a later block may take the transaction.
fn push<B: ChainBlock, C: ChainClient<B>>(
    block: &mut BlockBuilder<B, C>,
    transaction: B::Extrinsic,
) -> Result<(), Option<TransactionValidityError>> {
    let Err(error) = block.push(transaction) else { return Ok(()) };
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

fn decode<B: ChainBlock>(mut bytes: &[u8]) -> Option<B::Extrinsic> {
    B::Extrinsic::decode_all_with_depth_limit(super::MAX_DEPTH, &mut bytes).ok()
}
