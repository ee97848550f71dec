//! The controller's requests, as calls to one node.

use std::time::Duration;

use codec::Encode;
use futures::{stream, FutureExt, StreamExt};
use jsonrpsee::{
    core::client::{ClientT, Error, Subscription, SubscriptionClientT},
    rpc_params,
    types::error::INVALID_PARAMS_CODE,
    ws_client::{HeaderMap, HeaderValue, WsClient, WsClientBuilder},
};
use serde::de::IgnoredAny;
use tokio::{
    runtime::Handle,
    sync::{mpsc, oneshot, Notify},
    time::timeout,
};
use tokoin_protocol::{proof::MAX_PROOF_BYTES, rpc, storage, Hash};
use ureq::http::header::AUTHORIZATION;

use super::{
    lane::Lane,
    peer::{Peer, Unfit},
    Request,
};
use crate::{endpoint::Endpoint, host::Input, tls};

const TIMEOUT: Duration = Duration::from_secs(3);
/// A proof in hex, and room for the JSON around it.
const MAX_RESPONSE_BYTES: u32 = 2 * MAX_PROOF_BYTES as u32 + 1024;

pub struct Connection<'a> {
    pub peer: &'a Peer,
    client: WsClient,
    /// Without hints, polling does the work.
    hints: Option<Subscription<IgnoredAny>>,
}

impl<'a> Connection<'a> {
    pub async fn open(peer: &'a Peer) -> Result<Self, Unfit> {
        let client = connect(&peer.url).await?;
        let keys = rpc_params![[to_hex(storage::visit(&peer.device).bytes())]];
        let hints = client.subscribe("state_subscribeStorage", keys, "state_unsubscribeStorage");
        let genesis = client.request::<Hash, _>("chain_getBlockHash", rpc_params![0]);
        let (hints, genesis) = futures::join!(hints, genesis);
        // This only names a mistake early. A node that lies here, or keeps silent, still proves nothing.
        if let Some(genesis) = genesis.ok().filter(|genesis| *genesis != peer.genesis) {
            return Err(Unfit::OtherChain(genesis));
        }
        let hints = match hints {
            // Give the connection up. A proxy may shake hands for a node that hangs.
            Err(error @ (Error::RequestTimeout | Error::RestartNeeded(_))) => {
                return Err(error.into())
            }
            hints => hints.ok(),
        };
        Ok(Connection { peer, client, hints })
    }

    /// Serves until the connection fails, and notifies `leave` whenever the node is of no use.
    pub async fn serve(mut self, requests: &mut mpsc::Receiver<Request>, leave: &Notify) -> Error {
        let mut hints = stream::iter(self.hints.take()).flatten().chain(stream::pending());
        // Questions do not wait behind messages, so a claim's proof is not held up by its own copies.
        let (mut questions, mut messages) = (Lane::default(), Lane::default());
        loop {
            let was_of_use = tokio::select! {
                _ = hints.next() => {
                    // Do not wait for room. A request that waits for it too would not be polled.
                    self.peer.hint();
                    continue;
                }
                error = self.client.disconnect_reason() => return error,
                Some(request) = requests.recv() => {
                    match request {
                        Request::Prove(_) | Request::Handovers(_) => questions.replace(request),
                        Request::Submit(_) | Request::SubmitSealed(_) | Request::Notify(_) | Request::Describe(_) => messages.add(request),
                    }
                    continue;
                }
                answer = questions.next(|request| self.ask(request).boxed_local()) => answer,
                answer = messages.next(|request| self.ask(request).boxed_local()) => answer,
            };
            match was_of_use {
                Ok(true) => {}
                Ok(false) => leave.notify_one(),
                Err(error) => return error,
            }
        }
    }

    /// Says whether the node was of use.
    async fn ask(&self, request: Request) -> Result<bool, Error> {
        let (peer, client) = (self.peer, &self.client);
        match request {
            Request::Prove(keys) => {
                let keys: Vec<String> = keys.iter().map(|key| to_hex(key)).collect();
                match client.request::<String, _>(rpc::PROVE, rpc_params![keys]).await {
                    Ok(proof) => {
                        peer.withdraw_complaint().await;
                        peer.tell(Input::Proof(from_hex(&proof))).await;
                        return Ok(true);
                    }
                    Err(Error::Call(error)) => {
                        peer.complain(&format!("gives no proof: {}", error.message())).await;
                        peer.tell(Input::NoProof).await;
                    }
                    Err(error) => return Err(error),
                }
            }
            Request::Handovers(set) => {
                match client.request::<String, _>(rpc::HANDOVERS, rpc_params![set]).await {
                    Ok(page) => {
                        peer.lacks_handovers.set(false);
                        peer.tell(Input::Handovers(from_hex(&page))).await;
                        return Ok(true);
                    }
                    Err(Error::Call(error)) => {
                        if !peer.lacks_handovers.replace(true) {
                            let cause = error.message();
                            peer.complain(&format!("gives no handovers: {cause}")).await;
                        }
                        peer.tell(Input::NoProof).await;
                    }
                    Err(error) => return Err(error),
                }
            }
            Request::Submit(message) => {
                return self.submit(&message.encode(), Some(Input::Rejection(message))).await
            }
            Request::SubmitSealed(report) => return self.submit(&report.to_message(), None).await,
            Request::Notify(notice) => return self.submit(&notice.encode(), None).await,
            Request::Describe(signed) => return self.submit(&signed.to_message(), None).await,
        }
        Ok(false)
    }

    /// Gives the controller `if_rejected` if the chain would not take these bytes.
    async fn submit(&self, bytes: &[u8], if_rejected: Option<Input>) -> Result<bool, Error> {
        let params = rpc_params![to_hex(bytes)];
        match self.client.request::<IgnoredAny, _>(rpc::SUBMIT_DEVICE_MESSAGE, params).await {
            Ok(_) => {}
            Err(Error::Call(error)) if error.code() == rpc::REJECTED => {
                if let Some(input) = if_rejected {
                    self.peer.tell(input).await;
                }
            }
            // A node of the first release reads no notice or description.
            Err(Error::Call(error))
                if error.code() == INVALID_PARAMS_CODE && if_rejected.is_none() => {}
            Err(Error::Call(error)) => {
                self.peer.complain(&format!("takes no message: {}", error.message())).await;
                return Ok(false);
            }
            Err(error) => return Err(error),
        }
        Ok(true)
    }
}

/// Connects on a thread of its own. jsonrpsee blocks its thread while it looks a name up, which must
/// hold up no other node.
async fn connect(url: &Endpoint) -> Result<WsClient, Error> {
    let login = url.login().and_then(|login| HeaderValue::from_str(&login.basic()).ok());
    let mut builder = WsClientBuilder::default()
        .max_response_size(MAX_RESPONSE_BYTES)
        .connection_timeout(TIMEOUT)
        .request_timeout(TIMEOUT);
    if url.is_secure() {
        let tls = tls::client(url).map_err(|error| Error::Transport(error.into()))?;
        builder = builder.with_custom_cert_store(tls);
    }
    if let Some(login) = login {
        // Follow no redirect. jsonrpsee would hand the password to any host that it is sent on to,
        // even without TLS. It counts the first connection as a redirection.
        let headers = HeaderMap::from_iter([(AUTHORIZATION, login)]);
        builder = builder.set_headers(headers).max_redirections(1);
    }
    let (url, runtime) = (url.without_login(), Handle::current());
    let (mut sender, connected) = oneshot::channel();
    tokio::task::spawn_blocking(move || {
        runtime.block_on(async {
            tokio::select! {
                biased;
                () = sender.closed() => {}
                client = builder.build(url) => drop(sender.send(client)),
            }
        })
    });
    // Limit the whole connection attempt. The builder's own timeout does not cover the handshake.
    let client = timeout(TIMEOUT, connected).await.ok().and_then(Result::ok);
    client.unwrap_or(Err(Error::RequestTimeout))
}

/// What is not hex becomes no bytes, which the controller finds malformed.
fn from_hex(text: &str) -> Vec<u8> {
    hex::decode(text.trim_start_matches("0x")).unwrap_or_default()
}

fn to_hex(bytes: &[u8]) -> String {
    format!("0x{}", hex::encode(bytes))
}
