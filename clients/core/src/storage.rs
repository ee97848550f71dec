//! Many values of the chain's storage at once, on the node's word.

use std::collections::BTreeMap;

use codec::Decode;
use serde::Deserialize;
use serde_json::{json, Value};
use tokoin_protocol::{storage::Key, Hash};
use tokoin_words::json::hex;

use crate::{
    node::{bytes_of, decode},
    Error, Node, Result,
};

/// So many of the largest policies still fit a node's reply.
const VALUES_AT_ONCE: usize = 250;
/// The most keys that a node lists in one reply.
const KEYS_AT_ONCE: usize = 1000;
/// The length of the hash before a map's key.
const KEY_HASH_BYTES: usize = 16;

#[derive(Deserialize)]
struct Changes {
    changes: Vec<(String, Value)>,
}

/// The value under each key, if there is one.
pub async fn read_all<N: Node, T: Decode>(
    node: &N,
    keys: &[Key<T>],
) -> Result<Vec<Option<T>>, N::Error> {
    let values = read_bytes(node, &Vec::from_iter(keys.iter().map(Key::bytes))).await?;
    Ok(values.iter().map(|it| it.as_deref().map(decode).transpose()).collect::<Result<_>>()?)
}

/// The same, undecoded.
pub(crate) async fn read_bytes<N: Node>(
    node: &N,
    keys: &[&[u8]],
) -> Result<Vec<Option<Vec<u8>>>, N::Error> {
    let mut values = Vec::new();
    for keys in keys.chunks(VALUES_AT_ONCE) {
        let keys = Vec::from_iter(keys.iter().map(hex));
        let answer =
            node.request("state_queryStorageAt", vec![json!(keys)], node.timeout()).await?;
        let blocks: Vec<Changes> = serde_json::from_value(answer).map_err(Error::bad_answer)?;
        let found = BTreeMap::from_iter(blocks.into_iter().flat_map(|block| block.changes));
        for key in &keys {
            let value = found.get(key).filter(|value| !value.is_null());
            values.push(value.map(bytes_of).transpose()?);
        }
    }
    Ok(values)
}

/// The keys of a map in their own order, each with its bytes in the trie. Without `block`, each
/// page is of the newest.
pub async fn keys_under<N: Node, K: Decode + Ord, V>(
    node: &N,
    map: &Key<V>,
    block: Option<Hash>,
) -> Result<Vec<(K, Vec<u8>)>, N::Error> {
    let (prefix, mut after, mut keys) = (map.bytes(), Value::Null, Vec::new());
    loop {
        let params = vec![json!(hex(prefix)), json!(KEYS_AT_ONCE), after, json!(block.map(hex))];
        let answer = node.request("state_getKeysPaged", params, node.timeout()).await?;
        let mut page: Vec<Value> = serde_json::from_value(answer).map_err(Error::bad_answer)?;
        for key in &page {
            let bytes = bytes_of(key)?;
            keys.push((decode(bytes.get(prefix.len() + KEY_HASH_BYTES..).unwrap_or(&[]))?, bytes));
        }
        if page.len() < KEYS_AT_ONCE {
            keys.sort();
            return Ok(keys);
        }
        after = page.pop().unwrap_or_default();
    }
}
