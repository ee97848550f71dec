//! The import queue: a block from sync or from a file enters only with its certificate, as final.
//! The chain spec vouches for a restart block instead.

use std::{marker::PhantomData, sync::Arc, time::Duration};

use codec::Encode;
use sc_consensus::{
    BasicQueue, BlockCheckParams, BlockImport, BlockImportParams, ImportResult, StateAction,
    Verifier,
};
use sp_consensus::{BlockOrigin, BlockStatus};
use sp_core::traits::SpawnEssentialNamed;
use sp_runtime::traits::Header;
use substrate_prometheus_endpoint::Registry;
use tokoin_protocol::{finality::ENGINE_ID, Hash};

use super::{chain, restart::Restart, ChainBlock, ChainClient};

/// A block this young is announced to the pool and to subscribers even during a major sync, which
/// begins only five blocks behind: someone may be waiting for a transaction in it.
const RECENT: Duration = Duration::from_secs(60);
/// How many milliseconds a block waits for a parent that consensus is just writing.
const PARENT_WAIT_MS: u32 = 5_000;

/// The node's import queue.
pub fn import_queue<B: ChainBlock, C: ChainClient<B>>(
    client: Arc<C>,
    restarts: Vec<Restart>,
    spawner: &impl SpawnEssentialNamed,
    registry: Option<&Registry>,
) -> BasicQueue<B> {
    let restarts: Arc<[Restart]> = restarts.into();
    let importer =
        || Importer { client: client.clone(), restarts: restarts.clone(), block: PhantomData };
    BasicQueue::new(importer(), Box::new(importer()), None, spawner, registry)
}

struct Importer<B, C> {
    client: Arc<C>,
    restarts: Arc<[Restart]>,
    block: PhantomData<B>,
}

impl<B: ChainBlock, C: ChainClient<B>> Importer<B, C> {
    /// The queue takes a parent as known while it is being written and its state cannot be read
    /// yet. To fail then would drop an honest peer.
    async fn wait_until_written(&self, parent: Hash) {
        for _ in 0..PARENT_WAIT_MS {
            if !matches!(self.client.block_status(parent), Ok(BlockStatus::Queued)) {
                return;
            }
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
    }
}

#[async_trait::async_trait]
impl<B: ChainBlock, C: ChainClient<B>> Verifier<B> for Importer<B, C> {
    async fn verify(&self, incoming: BlockImportParams<B>) -> Result<BlockImportParams<B>, String> {
        let BlockImportParams { origin, header, body, justifications, state_action, .. } = incoming;
        let (height, hash) = (*header.number(), header.hash());
        let (Some(body), StateAction::Execute | StateAction::ExecuteIfPossible) =
            (body, state_action)
        else {
            return Err(format!("block {height} cannot be executed; use --sync full"));
        };
        let certificate = chain::certificate_in(justifications)
            .ok_or_else(|| format!("block {height} has no readable certificate"))?;

        self.wait_until_written(*header.parent_hash()).await;
        let client = &*self.client;
        let restart = self.restarts.iter().find(|restart| restart.height() == height);
        match restart {
            Some(restart) if restart.hash() == hash => {}
            Some(_) => return Err(format!("block {height} is not the chain spec's restart")),
            None if certificate.precommits.is_empty() => {
                return Err(format!(
                    "block {height} is not final: it has no signature, and the chain spec has no restart there"
                ));
            }
            None => {
                let validators = chain::validators_after(client, *header.parent_hash())?;
                certificate
                    .verify(&client.info().genesis_hash, &validators, height, hash)
                    .map_err(|error| format!("block {height} is not final: {error}"))?;
            }
        }

        if client.hash(height).is_ok_and(|known| known == Some(hash)) {
            // Consensus was quicker. The client answers `AlreadyInChain` to this.
            let mut known = BlockImportParams::new(origin, header);
            known.state_action = StateAction::Skip;
            known.justifications = Some((ENGINE_ID, certificate.encode()).into());
            known.fork_choice = Some(sc_consensus::ForkChoiceStrategy::Custom(false));
            return Ok(known);
        }

        if let Some(restart) = restart {
            return restart.execute(client, origin);
        }
        let executed = chain::execute(client, B::new(header, body))?;
        let is_recent = chain::unix_time().saturating_sub(executed.time) < RECENT;
        let origin = match origin {
            BlockOrigin::NetworkInitialSync if is_recent => BlockOrigin::NetworkBroadcast,
            origin => origin,
        };
        Ok(executed.into_final(origin, &certificate))
    }
}

#[async_trait::async_trait]
impl<B: ChainBlock, C: ChainClient<B>> BlockImport<B> for Importer<B, C> {
    type Error = sp_consensus::Error;

    async fn check_block(&self, block: BlockCheckParams<B>) -> Result<ImportResult, Self::Error> {
        self.client.check_block(block).await
    }

    async fn import_block(&self, block: BlockImportParams<B>) -> Result<ImportResult, Self::Error> {
        // Refuse a block with no certificate here too. The queue lets warp-synced headers past the
        // verifier.
        if block.justifications.is_none() {
            return Err(sp_consensus::Error::InvalidJustification);
        }
        self.client.import_block(block).await
    }
}
