//! Tells the chain that this node is running and in sync, while a change waits for one of its keys.

mod old_keys;

use std::{error::Error, future::Future, path::Path, sync::Arc, time::Duration};

use codec::{Decode, DecodeAll};
use futures::{FutureExt, StreamExt};
use pallet_consortium::ReadinessApi;
use sc_client_api::{BlockchainEvents, HeaderBackend, StorageKey, StorageProvider};
use sc_keystore::LocalKeystore;
use sc_service::Configuration;
use sc_transaction_pool_api::{TransactionPool, TransactionSource};
use sp_api::ProvideRuntimeApi;
use sp_core::ed25519;
use sp_keystore::Keystore;
use sp_runtime::OpaqueExtrinsic;
use tokio::sync::watch;
use tokoin_protocol::{
    finality::{Readiness, Seating, ValidatorKey, FIRST_RULES, KEY_TYPE, NEWEST_RULES},
    status::{Status, HALTED_AFTER},
    storage::{self, consortium, Key},
    BlockNumber, Hash,
};

use self::old_keys::OldKeys;
use crate::{client::Client, pool::Pool};

/// How long to wait after the pool has refused a report.
const PAUSE: Duration = Duration::from_millis(200);

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

/// The node's newest block.
struct Head<'a> {
    client: &'a Client,
    number: BlockNumber,
    hash: Hash,
}

/// Runs until the node stops. It calls the runtime, so spawn it as a blocking task.
pub fn run(
    config: &Configuration,
    client: Arc<Client>,
    pool: Arc<Pool>,
    keystore: Arc<LocalKeystore>,
    status: watch::Receiver<Option<Status>>,
) -> impl Future<Output = ()> + 'static {
    let mut old_keys = OldKeys::new(config.keystore.path().map(Path::to_path_buf));
    let mut blocks = client.import_notification_stream();
    async move {
        while blocks.next().await.is_some() {
            while let Some(Some(_)) = blocks.next().now_or_never() {}
            let chain = client.info();
            let (number, hash) = (chain.finalized_number, chain.finalized_hash);
            let head = Head { client: &client, number, hash };
            let clock = status.borrow().as_ref().filter(|it| it.is_current()).map(|it| it.now);
            let time = head.read(&storage::now()).ok().flatten();
            // Compare the block's time with the clock too. A node that gets old blocks one by one
            // counts as current too.
            if clock.zip(time).is_none_or(|(clock, time)| clock.abs_diff(time) > HALTED_AFTER) {
                continue;
            }
            if let Err(error) = old_keys.delete(&head, &keystore) {
                log::warn!("Cannot delete a former consensus key from the keystore: {error}");
            }
            // Only log a failure. The usual cause of an error is that the last report is still in
            // the pool.
            if let Err(error) = report(&head, &pool, &keystore).await {
                log::debug!(target: "bft", "did not report as ready: {error}");
                tokio::time::sleep(PAUSE).await;
            }
        }
    }
}

/// Reports each awaited key of the keystore.
async fn report(head: &Head<'_>, pool: &Pool, keystore: &LocalKeystore) -> Result<()> {
    let Some(seating) = head.waiting()? else { return Ok(()) };
    let mut keys = own_keys(keystore);
    let awaited = seating.awaited();
    keys.retain(|key| awaited.iter().any(|it| it.key == *key && it.rules <= NEWEST_RULES));
    for key in keys {
        let report = Readiness { key, block: head.number, time: seating.now, rules: NEWEST_RULES };
        let payload = report.payload(&head.client.info().genesis_hash, &head.hash);
        let signature =
            keystore.ed25519_sign(KEY_TYPE, &ed25519::Public::from_raw(key), &payload)?;
        let signature = signature.ok_or("the key has left the keystore")?.0;
        let bytes = head.client.runtime_api().readiness_extrinsic(head.hash, report, signature)?;
        let extrinsic = OpaqueExtrinsic::decode_all(&mut bytes.as_slice())?;
        pool.submit_one(head.hash, TransactionSource::Local, extrinsic).await?;
    }
    Ok(())
}

fn own_keys(keystore: &LocalKeystore) -> Vec<ValidatorKey> {
    keystore.ed25519_public_keys(KEY_TYPE).into_iter().map(|public| public.0).collect()
}

impl Head<'_> {
    fn read<T: Decode>(&self, key: &Key<T>) -> Result<Option<T>> {
        let value = self.client.storage(self.hash, &StorageKey(key.bytes().into()))?;
        Ok(value.map(|value| T::decode_all(&mut value.0.as_slice())).transpose()?)
    }

    /// `None`, after two reads, if nothing waits. On the first runtime nothing ever does.
    fn waiting(&self) -> Result<Option<Seating>> {
        let pending = self.read(&consortium::pending_members())?;
        let next_rules = self.read(&consortium::next_rules())?;
        if pending.is_none() && next_rules.is_none() {
            return Ok(None);
        }
        let members = self.read(&storage::members())?.unwrap_or_default();
        Ok(Some(Seating {
            now: self.read(&storage::now())?.unwrap_or_default(),
            rules: self.read(&storage::rules())?.unwrap_or(FIRST_RULES),
            next_rules,
            approved: pending.unwrap_or_else(|| members.clone()),
            members,
            reports: self.read(&consortium::reports())?.unwrap_or_default(),
        }))
    }
}
