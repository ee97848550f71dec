//! Takes messages from devices, and runs the offchain worker that submits them.
//!
//! Substrate runs workers only after a block, and on this chain none may come until the message is in
//! the pool. So every node runs the worker from here: on a new message, and after each block while one waits.

use std::sync::Arc;

use futures::StreamExt;
use pallet_tokoin::{
    descriptions::DescriptionApi,
    inbox::{InboxApi, KEY},
    notices::NoticeApi,
    reports::SealedReportApi,
};
use parking_lot::Mutex;
use sc_client_api::{BlockchainEvents, HeaderBackend};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_api::{ApiError, ApiExt, ApiRef, ProvideRuntimeApi, RuntimeApiInfo};
use sp_core::offchain::{
    self,
    storage::{InMemOffchainStorage, OffchainDb},
    OffchainDbExt, OffchainStorage as _, STORAGE_PREFIX,
};
use sp_offchain::OffchainWorkerApi;
use tokio::sync::Notify;
use tokoin_protocol::{
    message::{Rejection, SignedMessage},
    notice::SignedNotice,
    record::SignedDescription,
    seal::SealedReport,
    Hash,
};
use tokoin_runtime::OpaqueBlock as Block;

use crate::client::{Client, OffchainStorage};

/// The node's side of `pallet_tokoin::inbox`.
pub struct Inbox {
    client: Arc<Client>,
    storage: OffchainStorage,
    pool: OffchainTransactionPoolFactory<Block>,
    /// Held by whoever rewrites the stored inbox.
    writing: Mutex<()>,
    arrival: Notify,
}

type Answer = Result<Result<(), Rejection>, ApiError>;

impl Inbox {
    pub fn new(
        client: Arc<Client>,
        storage: OffchainStorage,
        pool: OffchainTransactionPoolFactory<Block>,
    ) -> Self {
        Inbox { client, storage, pool, writing: Mutex::new(()), arrival: Notify::new() }
    }

    /// Stores a message if the chain would take it now.
    pub fn accept(&self, signed: SignedMessage) -> Answer {
        let best = self.client.info().best_hash;
        // First with an empty store that is thrown away, so that junk never waits for the lock.
        let trial =
            self.runtime(InMemOffchainStorage::default()).accept_message(best, signed.clone())?;
        if trial.is_err() {
            return Ok(trial);
        }
        let _writing = self.writing.lock();
        let best = self.client.info().best_hash;
        let answer = self.runtime(self.storage.clone()).accept_message(best, signed)?;
        Ok(answer.inspect(|()| self.arrival.notify_one()))
    }

    /// Offers the pool a notice if the chain would take it now.
    pub fn pass_on(&self, signed: SignedNotice) -> Answer {
        self.offer::<dyn NoticeApi<Block>>(|runtime, best| runtime.submit_notice(best, signed))
    }

    /// The same for a description.
    pub fn describe(&self, signed: SignedDescription) -> Answer {
        self.offer::<dyn DescriptionApi<Block>>(|it, best| it.submit_description(best, signed))
    }

    /// The same for the claim or refusal of a sealed tokoin.
    pub fn pass_on_sealed(&self, signed: SealedReport) -> Answer {
        self.offer::<dyn SealedReportApi<Block>>(|it, best| it.submit_sealed_report(best, signed))
    }

    /// A runtime that lacks the API finds the message out of turn.
    fn offer<Api: RuntimeApiInfo + ?Sized>(
        &self,
        submit: impl FnOnce(&<Client as ProvideRuntimeApi<Block>>::Api, Hash) -> Answer,
    ) -> Answer {
        let (best, mut runtime) = (self.client.info().best_hash, self.client.runtime_api());
        if !runtime.has_api::<Api>(best)? {
            return Ok(Err(Rejection::OutOfTurn));
        }
        runtime.register_extension(self.pool.offchain_transaction_pool(best));
        submit(&runtime, best)
    }

    /// Runs until the node stops. It calls the runtime, so spawn it as a blocking task.
    pub async fn run(self: Arc<Self>) {
        let mut blocks = self.client.import_notification_stream();
        loop {
            if self.storage.get(STORAGE_PREFIX, KEY).is_some() {
                if let Err(error) = self.run_worker() {
                    log::warn!("The offchain worker failed; device messages wait for the next block: {error}");
                }
            }
            tokio::select! {
                () = self.arrival.notified() => {}
                block = blocks.next() => if block.is_none() { return },
            }
        }
    }

    fn run_worker(&self) -> sp_blockchain::Result<()> {
        let _writing = self.writing.lock();
        let best = self.client.info().best_hash;
        let mut runtime = self.runtime(self.storage.clone());
        runtime.register_extension(self.pool.offchain_transaction_pool(best));
        Ok(runtime.offchain_worker(best, &self.client.expect_header(best)?)?)
    }

    fn runtime(
        &self,
        storage: impl offchain::OffchainStorage + 'static,
    ) -> ApiRef<'_, <Client as ProvideRuntimeApi<Block>>::Api> {
        let mut runtime = self.client.runtime_api();
        runtime.register_extension(OffchainDbExt::new(OffchainDb::new(storage)));
        runtime
    }
}
