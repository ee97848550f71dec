//! Substrate's methods, as `sc_service::gen_rpc_module` gathers them, and the account nonce.

use jsonrpsee::{Methods, RpcModule};
use sc_client_api::{Backend as _, HeaderBackend};
use sc_rpc::{
    author::{Author, AuthorApiServer},
    chain::ChainApiServer,
    offchain::{Offchain, OffchainApiServer},
    state::{ChildStateApiServer, StateApiServer},
    system::{System, SystemApiServer, SystemInfo},
    SubscriptionTaskExecutor,
};
use sc_rpc_spec_v2::{
    archive::{Archive, ArchiveApiServer},
    bitswap::{Bitswap, BitswapApiServer},
    chain_head::{ChainHead, ChainHeadApiServer, ChainHeadConfig},
    chain_spec::{ChainSpec, ChainSpecApiServer},
    transaction::{
        Transaction, TransactionApiServer, TransactionBroadcast, TransactionBroadcastApiServer,
        TransactionMetrics,
    },
};
use sc_service::error::Error;
use substrate_frame_rpc_system::SystemApiServer as AccountApiServer;
use tokoin_policy::parse_address;
use tokoin_runtime::{AccountId, Hash, Nonce};

use super::Node;
use super::{application, invalid, limits::argument, streams::Streams, Health};

/// As in Substrate, for one connection.
const MAX_BROADCASTS: usize = 16;

pub fn methods(
    node: &Node,
    executor: SubscriptionTaskExecutor,
    streams: &Streams,
    health: Health,
) -> Result<Methods, Error> {
    let Node { config, client, backend, transaction_pool: pool, keystore, .. } = node;
    let (spec, genesis) = (&config.chain_spec, client.info().genesis_hash);
    let metrics = config.prometheus_registry().map(TransactionMetrics::new).transpose()?;
    let (state, child_state) = sc_rpc::state::new_full(client.clone(), executor.clone(), None);
    let author = Author::new(client.clone(), pool.clone(), keystore.clone(), executor.clone());
    let head_config = ChainHeadConfig::default();
    let head = ChainHead::new(client.clone(), backend.clone(), streams.untimed(), head_config);
    let broadcast =
        TransactionBroadcast::new(client.clone(), pool.clone(), streams.timed(), MAX_BROADCASTS);

    let mut modules: Vec<Methods> = vec![
        sc_rpc::chain::new_full(client.clone(), executor.clone()).into_rpc().into(),
        state.into_rpc().into(),
        child_state.into_rpc().into(),
        author.into_rpc().into(),
        head.into_rpc().into(),
        broadcast.into_rpc().into(),
        Transaction::new(client.clone(), pool.clone(), executor, metrics).into_rpc().into(),
        ChainSpec::new(spec.name().into(), genesis, spec.properties()).into_rpc().into(),
        Bitswap::new(client.clone(), node.sync_service.clone()).into_rpc().into(),
        system(node, health)?,
        accounts(node)?,
    ];
    if let Some(storage) = backend.offchain_storage() {
        modules.push(Offchain::new(storage).into_rpc().into());
    }
    let keeps_states = config.state_pruning.as_ref().is_some_and(|mode| mode.is_archive());
    if keeps_states && config.blocks_pruning.is_archive() {
        let archive = Archive::new(client.clone(), backend.clone(), genesis, streams.timed());
        modules.push(archive.into_rpc().into());
    }
    let mut all = Methods::new();
    modules.into_iter().try_for_each(|module| all.merge(module)).map_err(application)?;
    Ok(all)
}

/// `system_health`, from which the server answers `/health/readiness`, also tells of a halt.
fn system(node: &Node, health: Health) -> Result<Methods, Error> {
    const HEALTH: &str = "system_health";
    let (config, spec) = (&node.config, &node.config.chain_spec);
    let info = SystemInfo {
        chain_name: spec.name().into(),
        impl_name: config.impl_name.clone(),
        impl_version: config.impl_version.clone(),
        properties: spec.properties(),
        chain_type: spec.chain_type(),
    };
    let mut module = System::new(info, node.system_rpc_tx.clone()).into_rpc();
    module.remove_method(HEALTH);
    module
        .register_async_method(HEALTH, move |_, system, _| {
            let health = health.clone();
            async move { system.system_health().await.map(|network| health.amend(network)) }
        })
        .map_err(application)?;
    Ok(module.into())
}

/// Substrate's nonce method reads an address of any length, in quadratic time, and calls the runtime
/// on a thread that serves connections. This one does neither.
fn accounts(node: &Node) -> Result<Methods, Error> {
    const NONCE: &str = "system_accountNextIndex";
    const ALIAS: &str = "account_nextIndex";
    let (client, pool) = (node.client.clone(), node.transaction_pool.clone());
    let accounts = substrate_frame_rpc_system::System::new(client, pool);
    let mut module: RpcModule<_> = AccountApiServer::<Hash, AccountId, Nonce>::into_rpc(accounts);
    module.remove_method(NONCE);
    module.remove_method(ALIAS);
    module
        .register_blocking_method(NONCE, |params, accounts, _| {
            let address: String = argument(&params, 0, &["account"])?.unwrap_or_default();
            let account = parse_address(&address).map_err(invalid)?;
            let nonce = AccountApiServer::<Hash, AccountId, Nonce>::nonce(&*accounts, account);
            futures::executor::block_on(nonce)
        })
        .map_err(application)?;
    module.register_alias(ALIAS, NONCE).map_err(application)?;
    Ok(module.into())
}
