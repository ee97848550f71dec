//! Opens a node's database, with no network.

use std::{path::PathBuf, sync::Arc};

use sc_executor::{HeapAllocStrategy, DEFAULT_HEAP_ALLOC_STRATEGY};
use sc_service::{error::Error, Configuration, KeystoreContainer, TaskManager};
use sc_telemetry::TelemetryHandle;
use tokoin_runtime::OpaqueBlock as Block;

use crate::{
    client::{Backend, Client, Executor},
    restart::spec::in_spec,
};

/// A node without its network.
pub struct Parts {
    pub client: Arc<Client>,
    pub task_manager: TaskManager,
    pub import_queue: sc_consensus::DefaultImportQueue<Block>,
    pub backend: Arc<Backend>,
    pub keystore: KeystoreContainer,
}

/// Opens a database that must be there. In a mistyped folder, [`open`] would start a new chain.
pub fn open_existing(config: &mut Configuration) -> sc_cli::Result<Parts> {
    match config.database.path().filter(|path| !path.exists()) {
        Some(missing) => Err(format!("there is no database at {missing:?}").into()),
        // Recognise a locked database by its message. Substrate passes the database's error on as
        // text.
        None => open(config, None, None).map_err(|error| match error.to_string() {
            text if text.contains("is in use") => {
                "a running node has this database open; stop that node first".into()
            }
            _ => error.into(),
        }),
    }
}

/// Opens the database, or makes one.
pub fn open(
    config: &mut Configuration,
    compiled_runtimes: Option<PathBuf>,
    telemetry: Option<TelemetryHandle>,
) -> Result<Parts, Error> {
    // Always index. Audit trails and witnesses come from this index, and a gap in it cannot be
    // filled later.
    config.offchain_worker.indexing_enabled = true;

    let executor = executor(config, compiled_runtimes)?;
    let (client, backend, keystore, task_manager) =
        sc_service::new_full_parts(config, telemetry, executor, Vec::new())?;
    let client = Arc::new(client);
    let spawner = task_manager.spawn_essential_handle();
    let (restarts, registry) = (in_spec(config)?, config.prometheus_registry());
    let import_queue = tokoin_consensus::import_queue(client.clone(), restarts, &spawner, registry);
    Ok(Parts { client, task_manager, import_queue, backend, keystore })
}

/// Where the consensus keeps its write-ahead log.
pub fn log_directory(config: &Configuration) -> PathBuf {
    config.data_path.join("consensus")
}

fn executor(config: &Configuration, compiled_runtimes: Option<PathBuf>) -> Result<Executor, Error> {
    let cache = compiled_runtimes.unwrap_or_else(|| config.data_path.join("compiled-runtimes"));
    let settings = &config.executor;
    let heap = settings.default_heap_pages.map_or(DEFAULT_HEAP_ALLOC_STRATEGY, |pages| {
        HeapAllocStrategy::Static { extra_pages: pages.try_into().unwrap_or(u32::MAX) }
    });
    Ok(Executor::builder()
        .with_execution_method(settings.wasm_method)
        .with_onchain_heap_alloc_strategy(heap)
        .with_offchain_heap_alloc_strategy(heap)
        .with_max_runtime_instances(settings.max_runtime_instances)
        .with_runtime_cache_size(settings.runtime_cache_size)
        .with_cache_path(std::path::absolute(cache)?)
        .build())
}
