//! The connection to a node, and plain reads through it.
//!
//! A node imports only certified blocks, so its newest state is final. No wait here is unbounded.

pub mod audit;
pub mod consortium;
pub mod contracts;
pub mod events;
pub mod groups;
pub mod invitations;
pub mod keys;
mod managers;
mod maps;
pub mod registry;
pub mod sealing;
pub mod status;
pub mod submit;
pub mod tokoins;
pub mod visit;

use std::{
    fmt::Display,
    future::Future,
    sync::Arc,
    time::{Duration, Instant},
};

use codec::{Decode, Encode};
use serde::de::DeserializeOwned;
use serde_json::Value;
use subxt::{
    backend::LegacyBackend,
    config::RpcConfigFor,
    ext::jsonrpsee::ws_client::{WsClient, WsClientBuilder},
    rpcs::{
        self, client::RpcParams, methods::legacy::Bytes, rpc_params, LegacyRpcMethods, RpcClient,
    },
    OnlineClient, SubstrateConfig,
};
use tokoin_client_core::{
    node::{decode, RETRY_PAUSE},
    proving,
    sealing::{Keyring, Trust},
    Node,
};
use tokoin_protocol::{
    bundle::Anchor, message::SignedMessage, proof::StateProof, rpc, storage::Key, BlockNumber, Hash,
};

use crate::{printable, Error, Result};

/// How long a client waits for an answer, for finality, or for the next block.
pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);
/// Replaces the socket's own limit of a minute on each request, which would cut a longer wait short.
const NO_LIMIT: Duration = Duration::from_secs(u32::MAX as u64);

type AtBlock = subxt::OnlineClientAtBlock<SubstrateConfig>;

/// A connection to one node. Clones share it. Once it is lost, every call fails: connect again.
#[derive(Clone)]
pub struct Client {
    socket: Arc<WsClient>,
    rpc: RpcClient,
    methods: LegacyRpcMethods<RpcConfigFor<SubstrateConfig>>,
    chain: OnlineClient<SubstrateConfig>,
    timeout: Duration,
    connected: Instant,
    trust: Arc<Trust>,
    keyring: Arc<Keyring>,
}

impl Client {
    /// Connects to a `ws://` or `wss://` address.
    pub async fn connect(url: &str) -> Result<Self> {
        Self::connect_with_timeout(url, DEFAULT_TIMEOUT).await
    }

    /// Connects, with another limit than [`DEFAULT_TIMEOUT`] on this and every later wait.
    pub async fn connect_with_timeout(url: &str, timeout: Duration) -> Result<Self> {
        // Show only what follows the `@`. A password for a proxy may stand before the host.
        let shown = match url.rsplit_once('@') {
            Some((_, host)) => printable(format!("…@{host}")),
            None => printable(url),
        };
        let is_websocket = url.starts_with("ws://") || url.starts_with("wss://");
        if !is_websocket || rpcs::utils::url_is_secure(url).is_err() {
            return Err(Error::bad_input(format!(
                "`{shown}` is not a node's URL, such as ws://127.0.0.1:9944"
            )));
        }
        let connect = async {
            // Plain ws:// is usual on a consortium's own network, and no secret travels over it.
            let socket = WsClientBuilder::new().request_timeout(NO_LIMIT).build(url).await;
            let socket: Arc<WsClient> = Arc::new(socket.map_err(printable)?);
            let rpc = RpcClient::new(socket.clone());
            let backend = Arc::new(LegacyBackend::builder().build(rpc.clone()));
            let chain =
                OnlineClient::<SubstrateConfig>::from_backend(backend).await.map_err(printable)?;
            let methods = LegacyRpcMethods::new(rpc.clone());
            let (connected, keyring) = (Instant::now(), Arc::default());
            let trust = Arc::new(Trust::new(Anchor::Genesis(chain.genesis_hash())));
            Ok(Client { socket, methods, rpc, chain, timeout, connected, trust, keyring })
        };
        tokio::time::timeout(timeout, connect)
            .await
            .unwrap_or_else(|_| Err(format!("no answer within {timeout:?}")))
            .map_err(|cause| Error::Unreachable(format!("cannot reach a node at {shown}: {cause}")))
    }

    /// The same connection, with another limit on each wait.
    #[must_use]
    pub fn with_timeout(&self, timeout: Duration) -> Self {
        Client { timeout, ..self.clone() }
    }

    /// The hash of the chain's first block.
    pub fn genesis(&self) -> Hash {
        self.chain.genesis_hash()
    }

    /// The height of the newest final block.
    pub async fn height(&self) -> Result<BlockNumber> {
        let head = self.head().await?;
        let header = self.ask(self.methods.chain_get_header(Some(head))).await?;
        height(header.ok_or_else(|| Error::bad_answer("it lacks its newest header"))?.number)
    }

    /// The value under `key` now, on the node's word.
    pub async fn read<T: Decode>(&self, key: &Key<T>) -> Result<Option<T>> {
        self.read_at(key, None).await
    }

    /// A proof of these storage keys at the newest final block. The caller verifies it.
    pub async fn prove(&self, keys: &[&[u8]]) -> Result<StateProof> {
        proving::prove(self, keys).await
    }

    /// Hands a device's message to the node, which submits it until it is final or invalid.
    pub async fn submit_device_message(&self, message: &SignedMessage) -> Result<()> {
        self.request(rpc::SUBMIT_DEVICE_MESSAGE, rpc_params![Bytes(message.encode())]).await
    }

    async fn head(&self) -> Result<Hash> {
        self.ask(self.methods.chain_get_finalized_head()).await
    }

    async fn block_hash(&self, number: u64) -> Result<Hash> {
        let hash = self.ask(self.methods.chain_get_block_hash(Some(number.into()))).await?;
        hash.ok_or_else(|| Error::bad_answer(format!("it lacks block {number}")))
    }

    async fn read_at<T: Decode>(&self, key: &Key<T>, block: Option<Hash>) -> Result<Option<T>> {
        let bytes = self.ask(self.methods.state_get_storage(key.bytes(), block)).await?;
        bytes.as_deref().map(decode).transpose()
    }

    /// Calls one of [`rpc`]'s methods, again if the node says that it is not ready.
    async fn request<T: DeserializeOwned>(&self, method: &str, params: RpcParams) -> Result<T> {
        self.reply(method, params).await?.map_err(|cause| self.no_answer(cause))
    }

    /// The same, for a caller that tells one error of the node's from another.
    async fn reply<T: DeserializeOwned>(
        &self,
        method: &str,
        params: RpcParams,
    ) -> Result<Result<T, rpcs::Error>> {
        let deadline = Instant::now() + self.timeout;
        loop {
            match self.in_time(self.rpc.request(method, params.clone())).await? {
                Err(rpcs::Error::User(error)) if error.code == rpc::REJECTED => {
                    return Err(Error::refused("Rejected", printable(error.message)));
                }
                Err(rpcs::Error::User(error))
                    if error.code == rpc::UNAVAILABLE && Instant::now() < deadline =>
                {
                    tokio::time::sleep(RETRY_PAUSE).await;
                }
                answer => return Ok(answer),
            }
        }
    }

    async fn ask<T, E: Display>(&self, answer: impl Future<Output = Result<T, E>>) -> Result<T> {
        self.in_time(answer).await?.map_err(|cause| self.no_answer(cause))
    }

    /// The socket's own words for a lost connection tell the user to restart a background task.
    fn no_answer(&self, cause: impl Display) -> Error {
        match self.socket.is_connected() {
            true => Error::bad_answer(cause),
            false => connection_lost(),
        }
    }

    async fn in_time<T>(&self, answer: impl Future<Output = T>) -> Result<T> {
        tokio::time::timeout(self.timeout, answer).await.map_err(|_| {
            Error::Unreachable(format!("the node gave no answer within {:?}", self.timeout))
        })
    }
}

impl Node for Client {
    type Error = Error;

    fn genesis(&self) -> Hash {
        self.chain.genesis_hash()
    }

    fn timeout(&self) -> Duration {
        self.timeout
    }

    fn now(&self) -> Duration {
        self.connected.elapsed()
    }

    async fn pause(&self, length: Duration) {
        tokio::time::sleep(length).await;
    }

    async fn request(&self, method: &str, params: Vec<Value>, timeout: Duration) -> Result<Value> {
        let mut encoded = RpcParams::new();
        for param in params {
            encoded.push(param).map_err(Error::bad_input)?;
        }
        self.with_timeout(timeout).request(method, encoded).await
    }
}

fn height(number: u64) -> Result<BlockNumber> {
    number.try_into().map_err(|_| Error::bad_answer("a block number is out of range"))
}

fn stalled(waited: Duration) -> Error {
    Error::Unreachable(format!("the chain has finalized no block for {waited:?}"))
}

fn connection_lost() -> Error {
    Error::Unreachable("the connection to the node was lost".into())
}
