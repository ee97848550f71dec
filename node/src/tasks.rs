//! Starts what every Substrate node runs: the pool's notifications, metrics, telemetry and the status line.
//!
//! This is `sc_service::spawn_tasks` less its RPC server, whose methods a node can add to but not
//! limit. Compare the two when Substrate is upgraded.

use futures::FutureExt;
use sc_client_api::HeaderBackend;
use sc_service::{config::PrometheusConfig, error::Error, MetricsService};

use crate::rpc::Node;

/// Puts the consensus key of a name such as `--alice` in the keystore.
pub fn store_development_key(node: &Node) -> Result<(), Error> {
    let (client, keystore) = (node.client.clone(), node.keystore.clone());
    let (best, seeds) = (client.info().best_hash, Vec::from_iter(node.config.dev_key_seed.clone()));
    sp_session::generate_initial_session_keys(client, best, seeds, keystore)
        .map_err(|error| Error::Application(Box::new(error)))
}

pub fn spawn(node: Node) -> Result<(), Error> {
    let Node { config, client, transaction_pool: pool, network, sync_service: sync, .. } = node;
    let (name, version) = (&config.network.node_name, &config.impl_version);
    let machine = sc_sysinfo::gather_sysinfo();
    sc_sysinfo::print_sysinfo(&machine);
    log::info!("📦 Highest known block at #{}", client.info().best_number);

    let telemetry = node.telemetry.map(|telemetry| {
        sc_service::init_telemetry(
            name.clone(),
            config.impl_name.clone(),
            version.clone(),
            config.chain_spec.name().into(),
            config.role.is_authority(),
            network.clone(),
            client.clone(),
            telemetry,
            Some(machine),
        )
    });
    let (telemetry, spawner) = (telemetry.transpose()?, node.task_manager.spawn_handle());

    let every_block = config.transaction_pool.use_all_block_notifications();
    let upkeep =
        sc_transaction_pool::notification_future(client.clone(), pool.clone(), every_block);
    spawner.spawn("txpool-notifications", Some("transaction-pool"), upkeep);
    let gossip = sc_service::propagate_transaction_notifications(
        pool.clone(),
        node.tx_handler_controller,
        telemetry.clone(),
    );
    spawner.spawn("on-transaction-imported", Some("transaction-pool"), gossip);

    let metrics = match config.prometheus_config.clone() {
        Some(PrometheusConfig { port, registry }) => {
            let metrics =
                MetricsService::with_prometheus(telemetry, &registry, config.role, name, version)?;
            let endpoint = substrate_prometheus_endpoint::init_prometheus(port, registry);
            spawner.spawn("prometheus-endpoint", None, endpoint.map(drop));
            metrics
        }
        None => MetricsService::new(telemetry),
    };
    let metrics = metrics.run(client.clone(), pool, network.clone(), sync.clone());
    spawner.spawn("telemetry-periodic-send", None, metrics);
    spawner.spawn("informant", None, sc_informant::build(client, network, sync));
    Ok(())
}
