//! The connection to a node, which carries bytes and is trusted with nothing.

use std::{str::FromStr, time::Duration};

use codec::Encode;
use futures::{stream, StreamExt};
use jsonrpsee::{
    core::client::{ClientT, Error, SubscriptionClientT},
    rpc_params,
    ws_client::{WsClient, WsClientBuilder},
};
use serde::de::IgnoredAny;
use tokio::sync::mpsc;
use tokoin_protocol::{
    device::DeviceId, finality::SetId, message::SignedMessage, proof::MAX_PROOF_BYTES, rpc, storage,
};

use crate::host::{Input, Inputs};

const TIMEOUT: Duration = Duration::from_secs(3);
const FIRST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// A proof in hex, and room for the JSON around it.
const MAX_RESPONSE_BYTES: u32 = 2 * MAX_PROOF_BYTES as u32 + 1024;
const MAX_WAITING_REQUESTS: usize = 16;
/// How much of a node's own words goes into an event.
const MAX_COMPLAINT_CHARS: usize = 300;

/// Where a node is.
#[derive(Clone)]
pub struct Url {
    whole: String,
    /// The only part that is printed; the rest may hold a password or a token.
    host: String,
}

impl FromStr for Url {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let whole = text.trim();
        (whole.strip_prefix("ws://").or(whole.strip_prefix("wss://")))
            .and_then(|rest| rest.split(['/', '?', '#']).next()?.rsplit('@').next())
            .filter(|host| !host.is_empty() && !whole.contains(char::is_whitespace))
            .map(|host| Url { whole: whole.into(), host: host.into() })
            .ok_or("`node` is a URL such as ws://127.0.0.1:9944")
    }
}

pub enum Request {
    Prove(Vec<Vec<u8>>),
    Handovers(SetId),
    Submit(Box<SignedMessage>),
}

/// Requests that it cannot take are dropped, since the controller repeats them all.
pub struct Node(mpsc::Sender<Request>);

impl Node {
    pub fn connect(url: Url, device: DeviceId, inputs: Inputs) -> Self {
        let (sender, requests) = mpsc::channel(MAX_WAITING_REQUESTS);
        let link = Link { url, device, inputs, requests, complaint: None, lacks_handovers: false };
        tokio::spawn(link.keep_up());
        Node(sender)
    }

    pub fn send(&self, request: Request) {
        self.0.try_send(request).ok();
    }
}

struct Link {
    url: Url,
    device: DeviceId,
    inputs: Inputs,
    requests: mpsc::Receiver<Request>,
    /// What was last wrong, so that it is told once.
    complaint: Option<String>,
    /// Kept apart, since a proof comes between any two requests for them.
    lacks_handovers: bool,
}

impl Link {
    async fn keep_up(mut self) {
        let mut pause = FIRST_PAUSE;
        while !self.inputs.is_closed() {
            let client = WsClientBuilder::default()
                .max_response_size(MAX_RESPONSE_BYTES)
                .connection_timeout(TIMEOUT)
                .request_timeout(TIMEOUT)
                .build(&self.url.whole);
            // The builder's own timeout does not cover the handshake.
            let error = match tokio::time::timeout(TIMEOUT, client).await {
                Ok(Ok(client)) => {
                    pause = FIRST_PAUSE;
                    self.serve(&client).await
                }
                Ok(Err(error)) => error,
                Err(_) => Error::RequestTimeout,
            };
            let place = &self.url.host;
            self.complain(format!("the node at {place} is out of reach: {error}")).await;
            tokio::time::sleep(pause).await;
            pause = LONGEST_PAUSE.min(pause * 2);
        }
    }

    async fn serve(&mut self, client: &WsClient) -> Error {
        // What waited for the connection is stale, a claim above all.
        while self.requests.try_recv().is_ok() {}
        let keys = rpc_params![[to_hex(storage::visit(&self.device).bytes())]];
        let hints = client.subscribe::<IgnoredAny, _>(
            "state_subscribeStorage",
            keys,
            "state_unsubscribeStorage",
        );
        // Without hints, polling does the work.
        let mut hints = stream::iter(hints.await).flatten().chain(stream::pending());
        self.tell(Input::NoProof).await;
        self.tell(Input::Hint).await;

        loop {
            tokio::select! {
                _ = hints.next() => self.tell(Input::Hint).await,
                error = client.disconnect_reason() => return error,
                Some(request) = self.requests.recv() => {
                    if let Err(error) = self.ask(client, request).await {
                        return error;
                    }
                }
            }
        }
    }

    /// Requests go one at a time, so that the node gets messages in the order of their making.
    async fn ask(&mut self, client: &WsClient, request: Request) -> Result<(), Error> {
        match request {
            Request::Prove(keys) => {
                let keys: Vec<String> = keys.iter().map(|key| to_hex(key)).collect();
                match client.request::<String, _>(rpc::PROVE, rpc_params![keys]).await {
                    Ok(proof) => {
                        self.complaint = None;
                        self.tell(Input::Proof(from_hex(&proof))).await;
                    }
                    Err(Error::Call(error)) => {
                        self.complain(format!("the node gives no proof: {}", error.message()))
                            .await;
                        self.tell(Input::NoProof).await;
                    }
                    Err(error) => return Err(error),
                }
            }
            Request::Handovers(set) => {
                match client.request::<String, _>(rpc::HANDOVERS, rpc_params![set]).await {
                    Ok(page) => {
                        self.lacks_handovers = false;
                        self.tell(Input::Handovers(from_hex(&page))).await;
                    }
                    Err(Error::Call(error)) => {
                        if !std::mem::replace(&mut self.lacks_handovers, true) {
                            let cause = error.message();
                            self.complain(format!("the node gives no handovers: {cause}")).await;
                        }
                        self.tell(Input::NoProof).await;
                    }
                    Err(error) => return Err(error),
                }
            }
            Request::Submit(message) => {
                let params = rpc_params![to_hex(&message.encode())];
                match client.request::<IgnoredAny, _>(rpc::SUBMIT_DEVICE_MESSAGE, params).await {
                    Ok(_) => {}
                    Err(Error::Call(error)) if error.code() == rpc::REJECTED => {
                        self.tell(Input::Rejection(message)).await
                    }
                    Err(Error::Call(error)) => {
                        self.complain(format!("the node takes no message: {}", error.message()))
                            .await
                    }
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(())
    }

    async fn complain(&mut self, complaint: String) {
        let complaint: String = complaint.chars().take(MAX_COMPLAINT_CHARS).collect();
        if self.complaint.replace(complaint.clone()).as_ref() != Some(&complaint) {
            self.tell(Input::Problem(complaint)).await;
        }
    }

    async fn tell(&self, input: Input) {
        self.inputs.send(input).await.ok();
    }
}

/// What is not hex becomes no bytes, which the controller finds malformed.
fn from_hex(text: &str) -> Vec<u8> {
    hex::decode(text.trim_start_matches("0x")).unwrap_or_default()
}

fn to_hex(bytes: &[u8]) -> String {
    format!("0x{}", hex::encode(bytes))
}
