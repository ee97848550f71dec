//! What a node keeps of the past, whatever it prunes.
//!
//! The runtime writes each audit entry, and a journal of their order, to the offchain index, which
//! is committed with the block. The listings by account, resource and holder follow from those.

pub mod lineage;
mod listings;

use std::sync::Arc;

use codec::{Decode, DecodeAll, Encode};
use futures::StreamExt;
use pallet_tokoin::index::{self, JournalLength};
use parking_lot::Mutex;
use sc_client_api::{AuxStore, BlockchainEvents, HeaderBackend, StorageKey, StorageProvider};
use sp_core::offchain::{OffchainStorage as _, STORAGE_PREFIX};
use tokio::sync::watch;
use tokoin_protocol::{
    listing::{Page, Recorded, Scope, Selection},
    record::TrailRecord,
    rpc::{AUDIT_PAGE, AUDIT_PAGE_BYTES},
    storage::{self, Key},
    tokoin::TokoinId,
    Version,
};

use crate::client::{Client, OffchainStorage};

/// A key and its value.
type Pair = (Vec<u8>, Vec<u8>);

/// Why the node cannot answer.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Database(#[from] sp_blockchain::Error),
    #[error("this node cannot read a stored value; it may need an upgrade")]
    Unreadable(#[from] codec::Error),
    #[error("this node's index lacks an entry; it must sync the chain again")]
    Gap,
    #[error("this node is still building its audit index")]
    Behind,
}

/// Reads the index, as far as the newest final block.
#[derive(Clone)]
pub struct History {
    client: Arc<Client>,
    index: OffchainStorage,
    /// Held by whoever extends the listings.
    writing: Arc<Mutex<()>>,
    journal_length: watch::Sender<u64>,
}

impl History {
    /// Also starts the tasks that keep the history up to date, on the current Tokio runtime.
    pub fn new(client: Arc<Client>, index: OffchainStorage) -> Self {
        lineage::keep(&client);
        let (writing, journal_length) = (Arc::default(), watch::Sender::new(0));
        let history = History { client, index, writing, journal_length };
        tokio::spawn(history.clone().announce_growth());
        tokio::spawn(history.clone().keep_listings());
        history
    }

    /// One page of a listing.
    pub fn page(&self, selection: &Selection, from: u64) -> Result<Page, Error> {
        let length = match selection {
            Selection::Scope(Scope::All) => self.journal_length()?,
            Selection::Scope(Scope::Tokoin(id)) => {
                self.state(&storage::trail(id))?.unwrap_or_default().entries.into()
            }
            _ => self.listing_length(selection)?,
        };
        let (mut records, mut bytes) = (Vec::new(), 0);
        for position in (from..length).take(AUDIT_PAGE as usize) {
            let recorded = self.recorded(match selection {
                Selection::Scope(Scope::All) => self.indexed(&index::journal(position))?,
                Selection::Scope(Scope::Tokoin(id)) => {
                    (id.clone(), position.try_into().map_err(|_| Error::Gap)?)
                }
                _ => self.listed(selection, position)?,
            })?;
            bytes += recorded.encoded_size();
            records.push(recorded);
            if bytes >= AUDIT_PAGE_BYTES {
                break;
            }
        }
        Ok(Page { version: Version, from, length, records })
    }

    /// One page of the records beside a tokoin's trail.
    pub fn trail_records(&self, tokoin: &TokoinId, from: u32) -> Result<Vec<TrailRecord>, Error> {
        let length = self.state(&storage::trail_records(tokoin))?.unwrap_or_default().entries;
        let page = (from..length).take(AUDIT_PAGE as usize);
        page.map(|position| self.indexed(&index::trail_record(tokoin, position))).collect()
    }

    /// Changes whenever a final block has audit entries.
    pub fn growth(&self) -> watch::Receiver<u64> {
        self.journal_length.subscribe()
    }

    /// A value in the newest final state.
    pub fn state<T: Decode>(&self, key: &Key<T>) -> Result<Option<T>, Error> {
        state(&self.client, key.bytes())
    }

    /// A value that the runtime wrote to the index.
    pub fn indexed<T: Decode>(&self, key: &[u8]) -> Result<T, Error> {
        decode(&self.index.get(STORAGE_PREFIX, key).ok_or(Error::Gap)?)
    }

    fn recorded(&self, (tokoin, index): (TokoinId, u32)) -> Result<Recorded, Error> {
        Ok(Recorded { entry: self.indexed(&index::audit_entry(&tokoin, index))?, tokoin, index })
    }

    fn journal_length(&self) -> Result<u64, Error> {
        Ok(state(&self.client, &JournalLength::hashed_key())?.unwrap_or(0))
    }

    async fn announce_growth(self) {
        let mut blocks = self.client.every_import_notification_stream();
        while blocks.next().await.is_some() {
            // Ignore a failure. It fails only if the state has been pruned already, and then a
            // later block follows.
            if let Ok(length) = self.journal_length() {
                (self.journal_length)
                    .send_if_modified(|known| std::mem::replace(known, length) != length);
            }
        }
    }
}

fn state<T: Decode>(client: &Client, key: &[u8]) -> Result<Option<T>, Error> {
    let value = client.storage(client.info().finalized_hash, &StorageKey(key.into()))?;
    value.map(|value| decode(&value.0)).transpose()
}

/// A value that the node wrote itself.
fn stored<T: Decode>(client: &Client, key: &[u8]) -> Result<Option<T>, Error> {
    client.get_aux(key)?.as_deref().map(decode).transpose()
}

/// Writes all of these keys and values, or none.
fn store(client: &Client, pairs: &[Pair]) -> Result<(), Error> {
    let pairs = Vec::from_iter(pairs.iter().map(|(key, value)| (key.as_slice(), value.as_slice())));
    Ok(client.insert_aux(&pairs, &[])?)
}

fn decode<T: Decode>(mut bytes: &[u8]) -> Result<T, Error> {
    Ok(T::decode_all(&mut bytes)?)
}
