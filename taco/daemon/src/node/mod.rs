//! The link to one node at a time, which carries bytes and is trusted with nothing.
//!
//! A node that is to be left goes on serving until the next is connected. It may only have been
//! slow, and all the others may be down.

mod connection;
mod lane;
mod peer;
mod rotation;

use std::{cell::Cell, future::pending, sync::Arc, thread};

use futures::FutureExt;
use tokio::sync::{mpsc, oneshot, Notify};
use tokoin_protocol::{
    device::DeviceId, finality::SetId, message::SignedMessage, notice::SignedNotice,
    record::SignedDescription, seal::SealedReport, Hash,
};

use self::{connection::Connection, peer::Peer, rotation::Rotation};
use crate::{
    endpoint::Endpoint,
    host::{self, Input, Inputs},
};

const MAX_WAITING_REQUESTS: usize = 16;

#[derive(Clone, PartialEq)]
pub enum Request {
    Prove(Vec<Vec<u8>>),
    Handovers(SetId),
    Submit(Box<SignedMessage>),
    SubmitSealed(Box<SealedReport>),
    Notify(Box<SignedNotice>),
    Describe(Box<SignedDescription>),
}

/// Requests that it cannot take are dropped, since the controller repeats them all.
pub struct Node {
    requests: mpsc::Sender<Request>,
    leave: Arc<Notify>,
}

struct Link {
    inputs: Inputs,
    requests: mpsc::Receiver<Request>,
    leave: Arc<Notify>,
}

impl Node {
    /// Starts with the first node, and goes round the list as they fail.
    pub fn connect(urls: Vec<Endpoint>, device: DeviceId, genesis: Hash, inputs: Inputs) -> Self {
        let (sender, requests) = mpsc::channel(MAX_WAITING_REQUESTS);
        let leave = Arc::new(Notify::new());
        let link = Link { inputs: inputs.clone(), requests, leave: leave.clone() };
        thread::spawn(move || {
            let peers = urls.into_iter().map(|url| Peer::new(url, device, genesis, inputs.clone()));
            if let Err(failure) = host::block_on(link.keep_up(&Vec::from_iter(peers)).map(Ok)) {
                inputs.blocking_send(Input::Problem(format!("the link: {failure}"))).ok();
            }
        });
        Node { requests: sender, leave }
    }

    pub fn send(&self, request: Request) {
        self.requests.try_send(request).ok();
    }

    /// Goes on to the next node that can be reached, even in the middle of a request.
    pub fn leave(&self) {
        self.leave.notify_one();
    }
}

impl Link {
    async fn keep_up(mut self, peers: &[Peer]) {
        let (mut rotation, mut connection) = (Rotation::new(peers), None);
        while !self.inputs.is_closed() {
            connection = match connection {
                Some(present) => self.serve_until_replaced(present, &mut rotation).await,
                None => rotation.connect_next(None).await,
            };
        }
    }

    /// Yields the next connection, or `None` if this one is lost and no other node was reached.
    async fn serve_until_replaced<'a>(
        &mut self,
        connection: Connection<'a>,
        rotation: &mut Rotation<'a>,
    ) -> Option<Connection<'a>> {
        self.start_afresh().await;
        let (peer, is_lost) = (connection.peer, Cell::new(false));
        let serve = async {
            let error = connection.serve(&mut self.requests, &self.leave).await;
            peer.complain_of(error.into()).await;
            is_lost.set(true);
            self.leave.notify_one();
            pending().await
        };
        let replace = async {
            loop {
                self.leave.notified().await;
                let next = rotation.connect_next(Some(peer)).await;
                if next.is_some() || is_lost.get() {
                    return next;
                }
            }
        };
        let next = tokio::select! {
            never = serve => never,
            next = replace => next,
        };
        if !is_lost.get() {
            peer.complain("is left for the next: it lags, lies or passes nothing on").await;
        }
        next
    }

    /// Drops all that was meant for the last node, and tells the controller of the new one.
    async fn start_afresh(&mut self) {
        // Drop the waiting requests. What waited for the connection is stale, a claim above all.
        while self.requests.try_recv().is_ok() {}
        let (receipt, taken) = oneshot::channel();
        self.inputs.send(Input::Connected(receipt)).await.ok();
        // Wait for its receipt. Until the controller has taken that input, its orders to leave are
        // about the last node.
        taken.await.ok();
        self.leave.notified().now_or_never();
    }
}
