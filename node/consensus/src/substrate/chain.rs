//! Reading the chain, and executing a block once for both its check and its import.

use std::time::{Duration, SystemTime};

use codec::{Decode, DecodeAll, Encode};
use sc_client_api::StateBackend;
use sc_consensus::{BlockImportParams, ForkChoiceStrategy};
use sp_api::{ApiExt, CallContext, Core, StorageChanges};
use sp_block_builder::BlockBuilder;
use sp_consensus::BlockOrigin;
use sp_inherents::InherentData;
use sp_runtime::{traits::Header, Justifications};
use tokoin_protocol::{
    finality::{Certificate, ValidatorSet, ENGINE_ID},
    storage::{self, Key},
    Hash,
};

use super::{ChainBlock, ChainClient};

/// This doubles the heap. A builder's is emptied after each transaction and an importer's is not, so
/// with the same heap a proposer could build a block that nobody can import.
const CONTEXT: CallContext = CallContext::Onchain { import: true };

/// A valid block with all that it changes, the offchain index included.
pub struct Executed<B: ChainBlock> {
    pub block: B,
    pub time: Duration,
    changes: StorageChanges<B>,
}

impl<B: ChainBlock> Executed<B> {
    pub fn new(block: B, changes: StorageChanges<B>) -> Result<Self, String> {
        // Check the state root here. The client takes ready-made changes on trust.
        if changes.transaction_storage_root != *block.header().state_root() {
            return Err("its state root is wrong".into());
        }
        let now = storage::now();
        let written = changes.main_storage_changes.iter().find(|(key, _)| key == now.bytes());
        let millis = written
            .and_then(|(_, value)| u64::decode_all(&mut value.as_deref()?).ok())
            .ok_or("it sets no timestamp")?;
        Ok(Executed { block, time: Duration::from_millis(millis), changes })
    }

    pub fn into_final(
        self,
        origin: BlockOrigin,
        certificate: &Certificate,
    ) -> BlockImportParams<B> {
        let (header, body) = self.block.deconstruct();
        let mut import = BlockImportParams::new(origin, header);
        import.body = Some(body);
        import.justifications = Some((ENGINE_ID, certificate.encode()).into());
        import.state_action = self.changes.into();
        import.finalized = true;
        import.fork_choice = Some(ForkChoiceStrategy::Custom(true));
        import
    }
}

pub fn execute<B: ChainBlock>(
    client: &impl ChainClient<B>,
    block: B,
) -> Result<Executed<B>, String> {
    let parent = *block.header().parent_hash();
    let mut api = client.runtime_api();
    api.set_call_context(CONTEXT);
    api.execute_block(parent, block.clone().into()).map_err(|error| {
        let error = error.to_string();
        format!("it does not execute: {}", error.lines().next().unwrap_or_default())
    })?;
    let state = client.state_at(parent).map_err(text)?;
    Executed::new(block, api.into_storage_changes(&state, parent)?)
}

/// Execution leaves this check out. It runs at the block's own time, as the driver judges that.
pub fn check_inherents<B: ChainBlock>(
    client: &impl ChainClient<B>,
    Executed { block, time, .. }: &Executed<B>,
) -> Result<(), String> {
    let mut api = client.runtime_api();
    api.set_call_context(CONTEXT);
    let parent = *block.header().parent_hash();
    let checked = api.check_inherents(parent, block.clone().into(), inherent_data(*time)?);
    checked.map_err(text)?.ok().then_some(()).ok_or_else(|| "its inherents are wrong".into())
}

pub fn inherent_data(time: Duration) -> Result<InherentData, String> {
    let mut data = InherentData::new();
    let time = sp_timestamp::Timestamp::from(time);
    data.put_data(sp_timestamp::INHERENT_IDENTIFIER, &time).map_err(text)?;
    Ok(data)
}

/// The set that decides the child of `block`.
pub fn validators_after<B: ChainBlock>(
    client: &impl ChainClient<B>,
    block: Hash,
) -> Result<ValidatorSet, String> {
    read(client, block, &storage::validators())?
        .ok_or_else(|| format!("the state of block {block} has no validator set"))
}

pub fn read<B: ChainBlock, T: Decode>(
    client: &impl ChainClient<B>,
    block: Hash,
    key: &Key<T>,
) -> Result<Option<T>, String> {
    let stored = client.state_at(block).map_err(text)?.storage(key.bytes()).map_err(text)?;
    let value = stored.map(|bytes| T::decode_all(&mut bytes.as_slice())).transpose();
    value.map_err(|_| format!("the state of block {block} has a value that cannot be read"))
}

pub fn certificate_in(justifications: Option<Justifications>) -> Option<Certificate> {
    Certificate::decode_all(&mut justifications?.get(ENGINE_ID)?.as_slice()).ok()
}

pub fn unix_time() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

pub fn millis(time: Duration) -> u64 {
    time.as_millis().try_into().unwrap_or(u64::MAX)
}

pub fn text(error: impl std::fmt::Display) -> String {
    error.to_string()
}
