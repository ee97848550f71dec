//! The secure world's requests, as calls to the node.

use alloc::{format, string::String, vec::Vec};
use core::{
    cell::{Cell, RefCell},
    convert::Infallible,
};

use edge_ws::FrameType;
use embassy_futures::select::{select, Either};
use embassy_sync::{blocking_mutex::raw::NoopRawMutex, signal::Signal};
use embassy_time::{with_timeout, Timer};
use embedded_io_async::{Read, Write};
use taco_gateway::{Reply, Request, Route};
use tokoin_protocol::rpc;

use crate::{
    message::{Failure, Incoming},
    patiently, secure,
    websocket::{self, Received},
    Lost, PATIENCE,
};

/// What the reading half and the writing half share. Calls go one at a time, so that the node gets
/// messages in the order of their making.
#[derive(Default)]
struct Link {
    id: Cell<u32>,
    /// What the result of the call with that id is to the secure world.
    awaited: Cell<Option<Reply>>,
    answer: Signal<NoopRawMutex, Option<Failure>>,
    is_heard: Cell<bool>,
    ping: RefCell<Option<Vec<u8>>>,
}

pub async fn serve(
    route: &Route,
    mut reader: impl Read,
    mut writer: impl Write,
) -> Result<Infallible, Lost> {
    patiently("through the modem", websocket::open(route, &mut reader, &mut writer)).await?;
    let link = Link::default();
    let (Either::First(ended) | Either::Second(ended)) =
        select(link.listen(reader), link.speak(route, writer)).await;
    ended
}

fn quoted(bytes: &[u8]) -> String {
    format!("\"0x{}\"", hex::encode(bytes))
}

impl Link {
    async fn listen(&self, mut reader: impl Read) -> Result<Infallible, Lost> {
        let mut incoming = Incoming::default();
        loop {
            let take = |text: &[u8]| {
                self.is_heard.set(true);
                incoming.take(text)
            };
            if let Received::Ping(payload) = websocket::receive(&mut reader, take).await? {
                self.ping.replace(Some(payload));
                continue;
            }
            let message = incoming.finish()?;
            if message.id == Some(self.id.get()) {
                let kind = self.awaited.take().filter(|_| message.error.is_none());
                secure::deliver(kind.unwrap_or(Reply::Void));
                self.answer.signal(message.error);
                // Yield. The writing half may append, and must do so before the next message does.
                embassy_futures::yield_now().await;
            } else {
                secure::deliver(Reply::Hint);
            }
        }
    }

    async fn speak(&self, route: &Route, mut writer: impl Write) -> Result<Infallible, Lost> {
        // Drop the waiting requests. What waited for the connection is stale, a claim above all.
        while secure::next_request().is_some() {}
        // If this is refused, polling does the work.
        let watched = format!("[{}]", quoted(&route.watched));
        self.call(&mut writer, "state_subscribeStorage", &watched, Reply::NoProof).await?;
        loop {
            if let Some(payload) = self.ping.take() {
                patiently("a pong", websocket::send(&mut writer, FrameType::Pong, &payload))
                    .await?;
            }
            match secure::next_request() {
                Some(request) => self.ask(&mut writer, request).await?,
                None => Timer::after_millis(1).await,
            }
        }
    }

    async fn ask(&self, writer: &mut impl Write, request: Request) -> Result<(), Lost> {
        let (method, parameter, kind) = match &request {
            Request::Prove(keys) => {
                let keys: Vec<_> = keys.iter().map(|key| quoted(key)).collect();
                (rpc::PROVE, format!("[{}]", keys.join(",")), Reply::Proof)
            }
            Request::Handovers(set) => (rpc::HANDOVERS, format!("{set}"), Reply::Handovers),
            Request::Submit(message) => (rpc::SUBMIT_DEVICE_MESSAGE, quoted(message), Reply::Void),
        };
        match (self.call(writer, method, &parameter, kind).await?, request) {
            (None, Request::Prove(_)) => secure::all_is_well(),
            (None, _) => {}
            (Some(Failure { code: rpc::REJECTED, .. }), Request::Submit(message)) => {
                secure::append(&message);
                secure::deliver(Reply::Rejection);
            }
            (Some(failure), request) => {
                secure::complain(&format!("{method}: {}", failure.message));
                if !matches!(request, Request::Submit(_)) {
                    secure::deliver(Reply::NoProof);
                }
            }
        }
        Ok(())
    }

    /// A long answer may take its time on the wire, as long as it keeps coming.
    async fn call(
        &self,
        writer: &mut impl Write,
        method: &str,
        parameter: &str,
        kind: Reply,
    ) -> Result<Option<Failure>, Lost> {
        let id = self.id.get().wrapping_add(1);
        self.id.set(id);
        self.awaited.set(Some(kind));
        let call =
            format!(r#"{{"jsonrpc":"2.0","id":{id},"method":"{method}","params":[{parameter}]}}"#);
        patiently(method, websocket::send(writer, FrameType::Text(false), call.as_bytes())).await?;
        loop {
            self.is_heard.set(false);
            match with_timeout(PATIENCE, self.answer.wait()).await {
                Ok(failure) => return Ok(failure),
                Err(_) if self.is_heard.get() => {}
                Err(_) => return Err(format!("the node does not answer {method}")),
            }
        }
    }
}
