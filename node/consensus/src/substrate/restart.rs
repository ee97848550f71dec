//! A block that no validator set decided: the operators put it in the chain spec to end a halt.
//!
//! No runtime executes it. It carries its storage changes, so every release gets the same state.

use codec::{Decode, DecodeAll, Encode};
use sc_client_api::StateBackend;
use sc_consensus::{BlockImportParams, ForkChoiceStrategy};
use sp_api::StorageChanges;
use sp_consensus::BlockOrigin;
use sp_runtime::StateVersion;
use tokoin_protocol::{
    finality::{Certificate, ENGINE_ID},
    header::Header,
    BlockNumber, Hash, Version,
};

use super::{chain::text, ChainBlock, ChainClient};

/// Where a node's database has the height and hash of the newest restart that it has imported.
pub const NEWEST_RESTART: &[u8] = b"tokoin/newest-restart/1";

/// A restart block. It has no extrinsics, and its certificate has no signatures.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Restart {
    pub version: Version<1>,
    pub header: Header,
    /// Storage keys, each with its new value or none.
    pub changes: Vec<(Vec<u8>, Option<Vec<u8>>)>,
}

impl Restart {
    pub fn height(&self) -> BlockNumber {
        self.header.number
    }

    pub fn hash(&self) -> Hash {
        self.header.hash()
    }

    /// Applies the changes to the parent's state, and readies the block for import as final.
    pub fn execute<B: ChainBlock>(
        &self,
        client: &impl ChainClient<B>,
        origin: BlockOrigin,
    ) -> Result<BlockImportParams<B>, String> {
        let state = client.state_at(self.header.parent_hash).map_err(text)?;
        let delta = self.changes.iter().map(|(key, value)| (key.as_slice(), value.as_deref()));
        let (root, transaction) = state.storage_root(delta, StateVersion::V1);
        if root != self.header.state_root {
            let height = self.height();
            return Err(format!(
                "the chain spec's restart at block {height} has a wrong state root"
            ));
        }
        let changes = StorageChanges::<B> {
            main_storage_changes: self.changes.clone(),
            transaction,
            transaction_storage_root: root,
            ..Default::default()
        };

        let header = B::Header::decode_all(&mut self.header.encode().as_slice()).map_err(text)?;
        let unsigned = Certificate { version: Version, round: 0, precommits: Default::default() };
        let mut import = BlockImportParams::new(origin, header);
        import.body = Some(Vec::new());
        import.justifications = Some((ENGINE_ID, unsigned.encode()).into());
        import.state_action = changes.into();
        import.auxiliary.push((NEWEST_RESTART.into(), Some((self.height(), self.hash()).encode())));
        import.finalized = true;
        import.fork_choice = Some(ForkChoiceStrategy::Custom(true));
        Ok(import)
    }
}
