//! The index that the runtime writes beside the state.

use std::sync::Arc;

use codec::{Decode, DecodeAll};
use pallet_tokoin::index;
use sc_client_api::{HeaderBackend, StorageKey, StorageProvider};
use sp_core::offchain::{OffchainStorage as _, STORAGE_PREFIX};
use tokoin_protocol::{
    audit::Entry,
    rpc::AUDIT_PAGE,
    storage::{self, Key},
    tokoin::TokoinId,
};

use crate::service::{Client, OffchainStorage};

/// Why the node cannot answer.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Database(#[from] sp_blockchain::Error),
    #[error("this node cannot read a stored value; it may need an upgrade")]
    Unreadable(#[from] codec::Error),
    #[error("this node's index lacks an entry; it must sync the chain again")]
    Gap,
}

/// Reads the index, as far as the newest final block.
pub struct History {
    client: Arc<Client>,
    index: OffchainStorage,
}

impl History {
    pub fn new(client: Arc<Client>, index: OffchainStorage) -> Self {
        History { client, index }
    }

    /// One page of a tokoin's trail.
    pub fn audit(&self, tokoin: &TokoinId, from: u32) -> Result<Vec<Entry>, Error> {
        let entries = self.state(&storage::trail(tokoin))?.unwrap_or_default().entries;
        let end = entries.min(from.saturating_add(AUDIT_PAGE));
        (from..end).map(|entry| self.indexed(&index::audit_entry(tokoin, entry))).collect()
    }

    /// A value in the newest final state.
    pub fn state<T: Decode>(&self, key: &Key<T>) -> Result<Option<T>, Error> {
        let value = self
            .client
            .storage(self.client.info().finalized_hash, &StorageKey(key.bytes().into()))?;
        Ok(value.map(|value| T::decode_all(&mut &value.0[..])).transpose()?)
    }

    /// A value that the runtime wrote to the index.
    pub fn indexed<T: Decode>(&self, key: &[u8]) -> Result<T, Error> {
        Ok(T::decode_all(&mut &self.index.get(STORAGE_PREFIX, key).ok_or(Error::Gap)?[..])?)
    }
}
