//! The pool as the rest of the node sees it: Substrate's, with our admission and upkeep around it.

use std::{collections::HashMap, pin::Pin, sync::Arc, time::Duration};

use async_trait::async_trait;
use sc_transaction_pool_api::*;
use sp_runtime::{transaction_validity::InvalidTransaction, OpaqueExtrinsic};
use tokoin_runtime::{Hash, OpaqueBlock as Block};

use super::{admission::Admission, error::PoolError, gossip, upkeep::Upkeep, watch, Entry, Inner};

type Ready = Box<dyn ReadyTransactions<Item = Arc<Entry>> + Send>;
type Result<T> = std::result::Result<T, PoolError>;

/// The transaction pool.
#[derive(Clone)]
pub struct Pool {
    pub(super) inner: Arc<Inner>,
    pub(super) admission: Admission,
    /// Takes the place of the inner pool's own.
    pub(super) upkeep: Option<Arc<Upkeep>>,
    pub(super) is_for_peers: bool,
}

impl Pool {
    /// The same pool, whose refusals say only whether the sender is to blame.
    pub fn for_peers(&self) -> Arc<Pool> {
        Arc::new(Pool { is_for_peers: true, ..self.clone() })
    }
}

#[async_trait]
impl TransactionPool for Pool {
    type Block = Block;
    type Error = PoolError;
    type Hash = Hash;
    type InPoolTransaction = Entry;

    async fn submit_at(
        &self,
        at: Hash,
        source: TransactionSource,
        transactions: Vec<OpaqueExtrinsic>,
    ) -> Result<Vec<Result<Hash>>> {
        let submit = |transaction| self.submit_one(at, source, transaction);
        Ok(futures::future::join_all(transactions.into_iter().map(submit)).await)
    }

    async fn submit_one(
        &self,
        at: Hash,
        source: TransactionSource,
        transaction: OpaqueExtrinsic,
    ) -> Result<Hash> {
        let submission = async {
            self.admission.admit(&self.inner, at, &transaction)?;
            self.inner.submit_one(at, source, transaction.clone()).await.map_err(PoolError::of)
        };
        submission.await.map_err(|error| match self.is_for_peers {
            true => gossip::judge(&self.admission, at, &transaction, &error).into(),
            false => error,
        })
    }

    async fn submit_and_watch(
        &self,
        at: Hash,
        source: TransactionSource,
        transaction: OpaqueExtrinsic,
    ) -> Result<Pin<Box<TransactionStatusStreamFor<Self>>>> {
        self.admission.admit(&self.inner, at, &transaction)?;
        let hash = self.hash_of(&transaction);
        let statuses =
            self.inner.submit_and_watch(at, source, transaction).await.map_err(PoolError::of)?;
        Ok(match &self.upkeep {
            Some(upkeep) => watch::until_gone(upkeep.clone(), hash, statuses),
            None => statuses,
        })
    }

    async fn ready_at(&self, at: Hash) -> Ready {
        let Some(upkeep) = &self.upkeep else { return self.inner.ready_at(at).await };
        upkeep.reaches(at).await;
        self.ready()
    }

    async fn ready_at_with_timeout(&self, at: Hash, timeout: Duration) -> Ready {
        tokio::time::timeout(timeout, self.ready_at(at)).await.unwrap_or_else(|_| self.ready())
    }

    fn ready(&self) -> Ready {
        self.inner.ready()
    }

    async fn report_invalid(
        &self,
        at: Option<Hash>,
        mut faults: TxInvalidityReportMap<Hash>,
    ) -> Vec<Arc<Entry>> {
        if let Some(upkeep) = &self.upkeep {
            let stale = Some(InvalidTransaction::Stale.into());
            faults.iter().filter(|it| *it.1 == stale).for_each(|it| upkeep.remove_stale(it.0));
            faults.retain(|_, fault| *fault != stale);
        }
        self.inner.report_invalid(at, faults).await
    }

    fn futures(&self) -> Vec<Entry> {
        self.inner.futures()
    }

    fn status(&self) -> PoolStatus {
        self.inner.status()
    }

    fn import_notification_stream(&self) -> ImportNotificationStream<Hash> {
        self.inner.import_notification_stream()
    }

    fn on_broadcasted(&self, propagations: HashMap<Hash, Vec<String>>) {
        self.inner.on_broadcasted(propagations)
    }

    fn hash_of(&self, transaction: &OpaqueExtrinsic) -> Hash {
        self.inner.hash_of(transaction)
    }

    fn ready_transaction(&self, hash: &Hash) -> Option<Arc<Entry>> {
        self.inner.ready_transaction(hash)
    }
}

#[async_trait]
impl MaintainedTransactionPool for Pool {
    async fn maintain(&self, event: ChainEvent<Block>) {
        match &self.upkeep {
            Some(upkeep) => upkeep.catch_up().await,
            None => self.inner.maintain(event).await,
        }
    }
}

impl LocalTransactionPool for Pool {
    type Block = Block;
    type Error = PoolError;
    type Hash = Hash;

    fn submit_local(&self, at: Hash, transaction: OpaqueExtrinsic) -> Result<Hash> {
        self.inner.submit_local(at, transaction).map_err(PoolError::of)
    }
}
