//! What the rules need of a connection, and plain reads through it.

use std::{future::Future, time::Duration};

use codec::{Decode, DecodeAll};
use serde_json::{json, Value};
use tokoin_protocol::{storage::Key, Hash};
use tokoin_words::json::hex;

use crate::{Error, Result};

/// The pause before asking again a node that is not ready.
pub const RETRY_PAUSE: Duration = Duration::from_millis(20);

/// A connection to a node.
pub trait Node {
    /// The connection's own failures pass through the rules unchanged.
    type Error: From<Error>;

    /// The hash of the chain's first block.
    fn genesis(&self) -> Hash;

    /// How long the user waits for one answer.
    fn timeout(&self) -> Duration;

    /// The time on a clock that never goes back.
    fn now(&self) -> Duration;

    fn pause(&self, length: Duration) -> impl Future<Output = ()>;

    /// Calls a JSON-RPC method, again while the node is not ready, for up to `timeout`.
    fn request(
        &self,
        method: &str,
        params: Vec<Value>,
        timeout: Duration,
    ) -> impl Future<Output = Result<Value, Self::Error>>;
}

/// A value from a node.
pub fn decode<T: Decode>(mut bytes: &[u8]) -> Result<T> {
    T::decode_all(&mut bytes).map_err(|_| malformed())
}

/// The value under `key` now, on the node's word.
pub async fn read<N: Node, T: Decode>(node: &N, key: &Key<T>) -> Result<Option<T>, N::Error> {
    let params = vec![json!(hex(key.bytes())), Value::Null];
    ask(node, "state_getStorage", params, node.timeout()).await
}

/// Calls a method whose answer is SCALE in hex, or null.
pub(crate) async fn ask<N: Node, T: Decode>(
    node: &N,
    method: &str,
    params: Vec<Value>,
    timeout: Duration,
) -> Result<Option<T>, N::Error> {
    let answer = node.request(method, params, timeout).await?;
    Ok((!answer.is_null()).then(|| decode(&bytes_of(&answer)?)).transpose()?)
}

/// The same, for a method that always has an answer.
pub(crate) async fn fetch<N: Node, T: Decode>(
    node: &N,
    method: &str,
    params: Vec<Value>,
) -> Result<T, N::Error> {
    Ok(ask(node, method, params, node.timeout()).await?.ok_or_else(malformed)?)
}

pub(crate) fn bytes_of(answer: &Value) -> Result<Vec<u8>> {
    let digits = answer.as_str().and_then(|text| text.strip_prefix("0x"));
    digits.and_then(|digits| hex::decode(digits).ok()).ok_or_else(malformed)
}

fn malformed() -> Error {
    Error::bad_answer("a value is malformed, or needs a newer tokoin")
}
