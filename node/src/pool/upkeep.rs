//! Takes each final block's transactions out of the pool.
//!
//! Substrate's own upkeep also checks a quarter of the pool again every 200 ms, which under load
//! takes more time than the blocks do.

use std::sync::Arc;

use sc_client_api::{BlockBackend, HeaderBackend};
use sc_transaction_pool::FullChainApi;
use sp_blockchain::HashAndNumber;
use substrate_prometheus_endpoint::{Counter, PrometheusError, Registry, U64};
use tokio::sync::watch;
use tokoin_protocol::BlockNumber;
use tokoin_runtime::{Hash, OpaqueBlock as Block};

use crate::client::Client;

/// Of the blocks that a sync brought, only this many are read. `recheck` finds what the others took.
const CATCH_UP: BlockNumber = 64;

pub type Graph = sc_transaction_pool::Pool<FullChainApi<Client, Block>, ()>;

pub struct Upkeep {
    pub client: Arc<Client>,
    pub graph: Arc<Graph>,
    done: watch::Sender<BlockNumber>,
    pruned: Counter<U64>,
}

impl Upkeep {
    pub fn new(
        client: Arc<Client>,
        graph: Arc<Graph>,
        registry: Option<&Registry>,
    ) -> Result<Self, PrometheusError> {
        // Register a counter under Substrate's name and help text. The registry wants Substrate's
        // very words. Its own counter is private, and would stay at 0.
        let pruned = Counter::new(
            "substrate_sub_txpool_block_transactions_pruned",
            "Total number of transactions that was requested to be pruned by block events",
        )?;
        if let Some(registry) = registry {
            registry.unregister(Box::new(pruned.clone()))?;
            registry.register(Box::new(pruned.clone()))?;
        }
        let done = watch::Sender::new(client.info().finalized_number);
        Ok(Upkeep { client, graph, done, pruned })
    }

    /// The last block whose transactions have left the pool.
    pub fn done(&self) -> BlockNumber {
        *self.done.borrow()
    }

    pub fn holds(&self, transaction: &Hash) -> bool {
        self.graph.validated_pool().check_is_known(transaction, true).is_err()
    }

    /// Takes out one whose nonce is spent. Dropping it as invalid would drop the next nonces too.
    pub fn remove_stale(&self, transaction: &Hash) {
        let pool = self.graph.validated_pool();
        if let Some(stale) = pool.ready_by_hash(transaction) {
            pool.prune_tags(stale.provides.clone());
        }
    }

    pub async fn catch_up(&self) {
        let last = self.client.info().finalized_number;
        for number in self.done().max(last.saturating_sub(CATCH_UP)) + 1..=last {
            if let Err(error) = self.prune(number).await {
                log::warn!("The pool cannot read block {number}: {error}");
            }
            self.done.send_replace(number);
        }
    }

    /// Waits until this block's transactions have left the pool.
    pub async fn reaches(&self, block: Hash) {
        if let Ok(Some(number)) = self.client.number(block) {
            let _ = self.done.subscribe().wait_for(|done| *done >= number).await;
        }
    }

    async fn prune(&self, number: BlockNumber) -> Result<(), Box<dyn std::error::Error>> {
        let hash = self.client.hash(number)?.ok_or("it is unknown")?;
        let parent = self.client.expect_header(hash)?.parent_hash;
        let body = self.client.block_body(hash)?.unwrap_or_default();
        self.graph.prune(&HashAndNumber { hash, number }, parent, &body, None).await;
        self.pruned.inc_by(body.len() as u64);
        Ok(self.graph.validated_pool().on_block_finalized(hash).await?)
    }
}
