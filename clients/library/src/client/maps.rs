//! Whole maps of the chain's storage, page by page at one block.

use codec::Decode;
use tokoin_protocol::{storage::Key, Hash};

use super::{decode, Client};
use crate::Result;

/// The most keys that a node lists in one reply.
const KEYS_PAGE: u32 = 1000;
/// The length of the hash before a map's key.
const KEY_HASH_BYTES: usize = 16;

impl Client {
    /// A whole map, in the order of its keys.
    pub(super) async fn read_map<K: Decode + Ord, V: Decode>(
        &self,
        map: &Key<V>,
    ) -> Result<Vec<(K, V)>> {
        let (block, mut entries) = (self.head().await?, Vec::new());
        for (key, bytes) in self.keys_under(map, block).await? {
            let value = self.ask(self.methods.state_get_storage(&bytes, Some(block))).await?;
            entries.push((key, decode(&value.unwrap_or_default())?));
        }
        Ok(entries)
    }

    /// The keys of a map in order, each with its bytes in the trie.
    pub(super) async fn keys_under<K: Decode + Ord, V>(
        &self,
        map: &Key<V>,
        block: Hash,
    ) -> Result<Vec<(K, Vec<u8>)>> {
        let prefix = map.bytes();
        let mut keys: Vec<(K, Vec<u8>)> = Vec::new();
        loop {
            let after = keys.last().map(|(_, bytes)| bytes.as_slice());
            let page = self.methods.state_get_keys_paged(prefix, KEYS_PAGE, after, Some(block));
            let page = self.ask(page).await?;
            let is_last = page.len() < KEYS_PAGE as usize;
            for bytes in page {
                let key = decode(bytes.get(prefix.len() + KEY_HASH_BYTES..).unwrap_or(&[]))?;
                keys.push((key, bytes));
            }
            if is_last {
                keys.sort();
                return Ok(keys);
            }
        }
    }
}
