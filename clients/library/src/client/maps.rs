//! Whole maps of the chain's storage, page by page at one block.

use codec::Decode;
use tokoin_client_core::storage::keys_under;
use tokoin_protocol::storage::Key;

use super::{decode, Client};
use crate::Result;

impl Client {
    /// A whole map, in the order of its keys.
    pub(super) async fn read_map<K: Decode + Ord, V: Decode>(
        &self,
        map: &Key<V>,
    ) -> Result<Vec<(K, V)>> {
        let (block, mut entries) = (self.head().await?, Vec::new());
        for (key, bytes) in keys_under(self, map, Some(block)).await? {
            let value = self.ask(self.methods.state_get_storage(&bytes, Some(block))).await?;
            entries.push((key, decode(&value.unwrap_or_default())?));
        }
        Ok(entries)
    }
}
