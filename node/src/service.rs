//! Puts a node together: database, pool, network, consensus and RPC.

use std::{path::PathBuf, sync::Arc};

use sc_client_api::{Backend as _, HeaderBackend};
use sc_network::{config::FullNetworkConfiguration, NetworkBackend};
use sc_service::{error::Error, Configuration, TaskManager};
use sc_telemetry::TelemetryWorker;
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use tokoin_runtime::{Hash, OpaqueBlock as Block};

use crate::{
    database::{log_directory, open, Parts},
    groups::Groups,
    history::History,
    inbox::Inbox,
    offences, pool, readiness, redemptions, restart, resync, rpc, space, tasks,
};

/// Starts a node, which runs until the task manager is dropped or one of its essential tasks ends.
pub fn start<Net: NetworkBackend<Block, Hash>>(
    mut config: Configuration,
    compiled_runtimes: Option<PathBuf>,
    pool_params: &sc_cli::TransactionPoolParams,
    accepts_clock: bool,
) -> Result<TaskManager, Error> {
    let endpoints = config.telemetry_endpoints.clone().filter(|endpoints| !endpoints.is_empty());
    let telemetry = endpoints.map(|endpoints| {
        TelemetryWorker::new(16).map(|worker| (worker.handle().new_telemetry(endpoints), worker))
    });
    let (mut telemetry, telemetry_worker) = telemetry.transpose()?.unzip();

    let Parts { client, mut task_manager, import_queue, backend, keystore } = open(
        &mut config,
        compiled_runtimes,
        telemetry.as_ref().map(|telemetry| telemetry.handle()),
    )?;
    restart::apply(&config, &client)?;
    let essential = task_manager.spawn_essential_handle();
    essential.spawn("disk-space", None, space::watch(config.data_path.clone()));
    if let Some(worker) = telemetry_worker {
        task_manager.spawn_handle().spawn("telemetry", None, worker.run());
    }

    let is_validator = config.role.is_authority();
    let pool = pool::start(pool_params, &config, client.clone(), &task_manager)?;

    let metrics = Net::register_notification_metrics(config.prometheus_registry());
    let mut net_config = FullNetworkConfiguration::<_, _, Net>::new(
        &config.network,
        config.prometheus_registry().cloned(),
    );
    let (protocol, notifications) = tokoin_consensus::notification_protocol::<Block, Net>(
        client.info().genesis_hash,
        metrics.clone(),
        net_config.peer_store_handle(),
    );
    net_config.add_notification_protocol(protocol);
    let (network, system_rpc_tx, tx_handler_controller, sync, _) =
        sc_service::build_network(sc_service::BuildNetworkParams {
            config: &config,
            net_config,
            client: client.clone(),
            transaction_pool: pool.for_peers(),
            spawn_handle: task_manager.spawn_handle(),
            spawn_essential_handle: essential.clone(),
            import_queue,
            block_announce_validator_builder: None,
            warp_sync_config: None,
            block_relay: None,
            metrics,
            gap_sync_body_policy: None,
        })?;

    let storage = backend.offchain_storage().ok_or("the database has no offchain storage")?;
    let history = Arc::new(History::new(client.clone(), storage.clone()));
    let inbox = Arc::new(Inbox::new(
        client.clone(),
        storage,
        OffchainTransactionPoolFactory::new(pool.clone()),
    ));
    essential.spawn_blocking("device-inbox", None, inbox.clone().run());

    let spawner = task_manager.spawn_handle();
    spawner.spawn("resync", None, resync::watch(client.clone(), network.clone(), sync.clone()));
    let (offences, seen) = tokio::sync::mpsc::channel(offences::QUEUE);
    spawner.spawn_blocking("offences", None, offences::report(client.clone(), pool.clone(), seen));
    if let Some(registry) = config.prometheus_registry() {
        spawner.spawn_blocking("redemptions", None, redemptions::count(client.clone(), registry)?);
    }

    let (reports_status, status) = tokio::sync::watch::channel(None);
    if is_validator {
        let keystore = keystore.local_keystore();
        let run = readiness::run(&config, client.clone(), pool.clone(), keystore, status.clone());
        spawner.spawn_blocking("readiness", None, run);
    }

    let consensus = tokoin_consensus::Params {
        client: client.clone(),
        pool: pool.clone(),
        network: network.clone(),
        sync: sync.clone(),
        notifications,
        keystore: is_validator.then(|| keystore.local_keystore()),
        log_directory: log_directory(&config),
        accepts_clock,
        restarts: restart::in_spec(&config)?.iter().map(|restart| restart.height()).collect(),
        appraise: Box::new({
            let client = client.clone();
            move |transaction| pool::appraise(&client, transaction)
        }),
        offences,
        status: reports_status,
        prometheus: config.prometheus_registry().cloned(),
    };
    let groups = Arc::new(Groups::new(history.clone()));
    let health = rpc::Health::default();
    spawner.spawn("health", None, health.clone().follow(status));
    let rpc = rpc::Rpc { client: client.clone(), groups, health: health.clone(), history, inbox };
    let mut node = rpc::Node {
        config,
        client,
        backend,
        task_manager: &mut task_manager,
        keystore: keystore.keystore(),
        transaction_pool: pool,
        rpc_builder: Box::new(move |_| rpc.clone().into_module()),
        network,
        system_rpc_tx,
        tx_handler_controller,
        sync_service: sync,
        telemetry: telemetry.as_mut(),
        tracing_execute_block: None,
    };
    tasks::store_development_key(&node)?;
    rpc::start(&mut node, health)?;
    tasks::spawn(node)?;

    essential.spawn_blocking("consensus", None, async move {
        if let Err(error) = tokoin_consensus::run(consensus).await {
            log::error!("Consensus stopped: {error}");
        }
    });
    Ok(task_manager)
}
