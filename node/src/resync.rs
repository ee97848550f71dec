//! Restarts block sync when it is stuck on a reserved peer.
//!
//! After a failed request, Substrate's sync counts the peer as busy until it has been disconnected,
//! and asks nobody else for its blocks. The network ignores a request to disconnect a reserved
//! peer, so without this task the node would stay behind for good.

use std::{sync::Arc, time::Duration};

use sc_client_api::HeaderBackend;
use sc_consensus::{BlockImportError, Link};
use sc_network::service::traits::NetworkService;
use sc_network_sync::SyncingService;
use tokoin_runtime::{Hash, OpaqueBlock as Block};

use crate::client::Client;

const PERIOD: Duration = Duration::from_secs(3);

pub async fn watch(
    client: Arc<Client>,
    network: Arc<dyn NetworkService>,
    sync: Arc<SyncingService<Block>>,
) {
    let mut idle_at = None;
    loop {
        tokio::time::sleep(PERIOD).await;
        let height = client.info().best_number;
        let Some(wanted) = unrequested_block(height, &*network, &sync).await else {
            idle_at = None;
            continue;
        };
        // Look twice. Sync is also idle for a moment between two requests.
        if idle_at.replace(height) == Some(height) {
            idle_at = None;
            // Report a failed import. It is the only public way to make sync start afresh.
            let cause = "a reserved peer did not send it, so sync starts again".into();
            let failure = BlockImportError::Other(sp_consensus::Error::ClientImport(cause));
            sync.blocks_processed(0, 0, vec![(Err(failure), wanted)]);
        }
    }
}

/// The best block of a reserved peer that is ahead, if sync neither downloads nor imports anything.
async fn unrequested_block(
    height: u32,
    network: &dyn NetworkService,
    sync: &SyncingService<Block>,
) -> Option<Hash> {
    let reserved = network.reserved_peers().await.ok()?;
    let mut peers = sync.peers_info().await.ok()?.into_iter();
    let (_, ahead) = peers.find(|(id, peer)| reserved.contains(id) && peer.best_number > height)?;
    let requests = sync.num_active_peers().await.ok()?;
    let imports = sync.status().await.ok()?.queued_blocks;
    (requests == 0 && imports == 0).then_some(ahead.best_hash)
}
