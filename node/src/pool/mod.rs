//! Substrate's transaction pool, fitted to blocks that come milliseconds apart.

mod admission;
mod appraisal;
mod error;
mod front;
mod gossip;
mod recheck;
mod upkeep;
mod watch;

use std::{sync::Arc, time::Duration};

use sc_cli::{TransactionPoolParams, TransactionPoolType};
use sc_client_api::HeaderBackend;
use sc_service::{error::Error, Configuration, TaskManager};
use sc_transaction_pool::{
    BasicPool, Builder, FullChainApi, Options, PoolLimit, RevalidationType, TransactionPoolHandle,
    TransactionPoolWrapper,
};
use sc_transaction_pool_api::TransactionPool;
use tokoin_runtime::OpaqueBlock;

use self::{admission::Admission, upkeep::Upkeep};
pub use self::{appraisal::appraise, front::Pool};
use crate::client::Client;

/// As in Substrate, transactions that wait for another have this much less room.
const FUTURE_SHARE: usize = 10;

type Inner = TransactionPoolHandle<OpaqueBlock, Client>;
type Entry = <Inner as TransactionPool>::InPoolTransaction;

pub fn start(
    params: &TransactionPoolParams,
    config: &Configuration,
    client: Arc<Client>,
    tasks: &TaskManager,
) -> Result<Arc<Pool>, Error> {
    let (count, total_bytes) = (params.pool_limit, params.pool_kbytes.saturating_mul(1024));
    let ready = PoolLimit { count, total_bytes };
    let (essential, registry) = (tasks.spawn_essential_handle(), config.prometheus_registry());
    let is_validator = config.role.is_authority().into();
    let admission = Admission::new(client.clone(), ready.clone());
    match params.pool_type {
        TransactionPoolType::ForkAware => {
            let builder = Builder::new(essential, client, is_validator).with_prometheus(registry);
            let inner = Arc::new(builder.with_options(config.transaction_pool.clone()).build());
            Ok(Arc::new(Pool { inner, admission, upkeep: None, is_for_peers: false }))
        }
        TransactionPoolType::SingleState => {
            let options = Options {
                ready,
                future: PoolLimit {
                    count: count / FUTURE_SHARE,
                    total_bytes: total_bytes / FUTURE_SHARE,
                },
                reject_future_transactions: false,
                ban_time: Duration::from_secs(
                    params.tx_ban_seconds.ok_or("the ban time is not set")?,
                ),
            };
            let api = Arc::new(FullChainApi::new(client.clone(), registry, &essential));
            let chain = client.info();
            // Use light revalidation. The light kind starts no task of its own.
            let basic = BasicPool::with_revalidation_type(
                options,
                is_validator,
                api,
                registry,
                RevalidationType::Light,
                essential,
                chain.best_number,
                chain.best_hash,
                chain.finalized_hash,
            );
            let upkeep = Arc::new(Upkeep::new(client, basic.pool().clone(), registry)?);
            let inner = Arc::new(TransactionPoolWrapper(Box::new(basic)));
            let pool = Arc::new(Pool {
                inner,
                admission,
                upkeep: Some(upkeep.clone()),
                is_for_peers: false,
            });
            tasks.spawn_handle().spawn_blocking(
                "recheck",
                None,
                recheck::run(upkeep, pool.clone()),
            );
            Ok(pool)
        }
    }
}
