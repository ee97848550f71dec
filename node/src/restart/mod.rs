//! Restarting a halted chain by a block that the chain spec records. `docs/restart.md` has the steps.

mod block;
mod command;
pub mod spec;

use std::sync::Arc;

pub use command::RestartChain;
use futures::StreamExt;
use sc_client_api::{BlockchainEvents, HeaderBackend};
use sc_consensus::{BlockImport, ImportResult};
use sc_service::Configuration;
use sp_consensus::BlockOrigin;
pub use spec::in_spec;
use tokoin_consensus::restart::Restart;
use tokoin_runtime::OpaqueBlock;

use crate::{client::Client, history::lineage};

/// Imports each of the spec's restarts as soon as the chain has its parent: now, or when it has
/// caught up. Fails if the chain has another block there.
pub fn apply(config: &Configuration, client: &Arc<Client>) -> Result<(), String> {
    let restarts = in_spec(config)?;
    if restarts.is_empty() {
        return Ok(());
    }
    // Copy the certificates first. An import can prune the parent's certificate.
    lineage::copy_what_is_left(client);
    let mut blocks = client.every_import_notification_stream();
    if import_due(&restarts, client)? {
        return Ok(());
    }

    // Import the restart here as soon as it is due. A validator that waited for a peer to send the
    // restart would vote for another block there.
    let client = client.clone();
    tokio::spawn(async move {
        while blocks.next().await.is_some() {
            match import_due(&restarts, &client) {
                Ok(false) => {}
                Ok(true) => return,
                Err(error) => {
                    log::error!("Stopping: {error}");
                    std::process::exit(1);
                }
            }
        }
    });
    Ok(())
}

/// Says whether the chain now has them all.
fn import_due(restarts: &[Restart], client: &Client) -> Result<bool, String> {
    for restart in restarts {
        let (height, hash) = (restart.height(), restart.hash());
        if !is_in_chain(restart, client)? {
            if client.info().finalized_number.checked_add(1) != Some(height) {
                return Ok(false);
            }
            let imported = import(restart, client);
            // Fail only if the restart is not in the chain. Block sync may have been quicker, and
            // have pruned the parent's state.
            if !is_in_chain(restart, client)? {
                return Err(format!("cannot import the restart at block {height}: {imported:?}"));
            }
            log::info!("The chain restarts at block {height}, {hash:?}");
        }
    }
    Ok(true)
}

fn import(restart: &Restart, client: &Client) -> Result<ImportResult, String> {
    // With this origin the client notifies its subscribers.
    let block = restart.execute::<OpaqueBlock>(client, BlockOrigin::ConsensusBroadcast)?;
    // Block on it. The client's import is async in name only.
    futures::executor::block_on(client.import_block(block)).map_err(|error| error.to_string())
}

/// Fails if the chain has another block in the place of the restart or of its parent.
fn is_in_chain(restart: &Restart, client: &Client) -> Result<bool, String> {
    let height = restart.height();
    let has = |number, expected| match client.hash(number).map_err(|error| error.to_string())? {
        Some(own) if own != expected => Err(format!(
            "the chain spec restarts the chain at block {height}, but this node has another block \
             {number}, {own:?}; make the restart again from the node that has the most blocks"
        )),
        own => Ok(own.is_some()),
    };
    Ok(has(height.saturating_sub(1), restart.header.parent_hash)? && has(height, restart.hash())?)
}
