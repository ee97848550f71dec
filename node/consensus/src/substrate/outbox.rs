//! Sending to a peer that may never read.

use std::sync::Arc;

use sc_network::MessageSink;
use tokio::task::JoinHandle;

use super::backlog::Backlog;

/// What is on its way to one peer.
///
/// The network's own queue for sending without waiting takes 2048 messages of any size. The one
/// that makes its sender wait takes 8, so a task feeds that one from a [`Backlog`].
pub struct Outbox {
    backlog: Arc<Backlog<()>>,
    task: JoinHandle<()>,
}

impl Outbox {
    /// Needs a Tokio runtime.
    pub fn new(sink: Box<dyn MessageSink>) -> Self {
        let backlog = Arc::new(Backlog::default());
        let waiting = backlog.clone();
        let task = tokio::spawn(async move {
            loop {
                waiting.filled().await;
                while let Some(((), message)) = waiting.pop() {
                    // Go on after an error. An error need not be the end: libp2p may move the sink
                    // to another connection.
                    let _ = sink.send_async_notification(message).await;
                }
            }
        });
        Outbox { backlog, task }
    }

    /// Never waits. Returns `false` if the message is dropped because the peer is too far behind.
    pub fn send(&self, message: Vec<u8>) -> bool {
        self.backlog.push((), message)
    }
}

impl Drop for Outbox {
    fn drop(&mut self) {
        self.task.abort();
    }
}
