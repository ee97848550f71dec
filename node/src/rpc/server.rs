//! Starts Substrate's RPC server on all the node's methods, each behind its limits.

use std::sync::Arc;

use sc_rpc_server::{BatchRequestConfig, RpcSpawnHandle};
use sc_service::error::Error;

use super::{application, limits::MAX_BATCH, queue, streams::Streams, substrate, Health, Node};
use crate::nodelay;

pub fn start(node: &mut Node, health: Health) -> Result<(), Error> {
    for listener in node.config.rpc.addr.iter_mut().flatten() {
        if matches!(listener.batch_config, BatchRequestConfig::Unlimited) {
            listener.batch_config = BatchRequestConfig::Limit(MAX_BATCH);
        }
    }
    let (config, streams) = (&node.config, Streams::start()?);
    let runtime = sc_service::create_rpc_runtime(config.rpc.max_connections)?;
    let executor = Arc::new(RpcSpawnHandle::new(runtime.handle().clone()));

    let mut methods = substrate::methods(node, executor.clone(), &streams, health)?;
    methods.merge((node.rpc_builder)(executor)?).map_err(application)?;
    let methods = queue::in_front_of(&methods, node.client.clone()).map_err(application)?;
    let (registry, tokio) = (config.prometheus_registry(), &config.tokio_handle);
    let server =
        sc_service::start_rpc_servers(&config.rpc, registry, tokio, methods, runtime, None)?;
    nodelay::set_on_listeners(server.listen_addrs());
    node.task_manager.keep_alive((server, streams));
    Ok(())
}
