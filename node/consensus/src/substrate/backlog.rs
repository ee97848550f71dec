//! Messages that wait, in either direction. No peer can fill the memory or hold up another peer.

use std::{
    collections::VecDeque,
    sync::{Mutex, MutexGuard, PoisonError},
};

use tokio::sync::Notify;

/// The most that waits for one peer: two of the largest messages, and thousands of votes.
pub const BACKLOG_BYTES: usize = 12 << 20;
/// What a message counts for beyond its length, so that empty ones are limited too.
const OVERHEAD_BYTES: usize = 128;

/// A queue for each peer, served in turn. It has one reader.
pub struct Backlog<Id> {
    /// Never holds an empty queue. The first has the next turn.
    queues: Mutex<VecDeque<Queue<Id>>>,
    pushed: Notify,
}

struct Queue<Id> {
    peer: Id,
    messages: VecDeque<Vec<u8>>,
    bytes: usize,
}

impl<Id> Default for Backlog<Id> {
    fn default() -> Self {
        Backlog { queues: Mutex::default(), pushed: Notify::new() }
    }
}

impl<Id: Copy + Eq> Backlog<Id> {
    /// Drops the message, and returns `false`, if it would take the peer past [`BACKLOG_BYTES`].
    pub fn push(&self, peer: Id, message: Vec<u8>) -> bool {
        let bytes = message.len() + OVERHEAD_BYTES;
        let mut queues = self.queues();
        let queue = queues.iter_mut().find(|queue| queue.peer == peer);
        if queue.as_ref().map_or(0, |queue| queue.bytes) + bytes > BACKLOG_BYTES {
            return false;
        }
        match queue {
            Some(queue) => {
                queue.messages.push_back(message);
                queue.bytes += bytes;
            }
            None => queues.push_back(Queue { peer, messages: [message].into(), bytes }),
        }
        drop(queues);
        self.pushed.notify_one();
        true
    }

    /// The oldest message of the peer whose turn it is.
    pub fn pop(&self) -> Option<(Id, Vec<u8>)> {
        let mut queues = self.queues();
        let mut queue = queues.pop_front()?;
        let (peer, message) = (queue.peer, queue.messages.pop_front()?);
        queue.bytes -= message.len() + OVERHEAD_BYTES;
        if !queue.messages.is_empty() {
            queues.push_back(queue);
        }
        Some((peer, message))
    }

    /// Drops the peer's messages.
    pub fn forget(&self, peer: Id) {
        self.queues().retain(|queue| queue.peer != peer);
    }

    /// Waits until there is a message.
    pub async fn filled(&self) {
        while self.queues().is_empty() {
            self.pushed.notified().await;
        }
    }

    fn queues(&self) -> MutexGuard<'_, VecDeque<Queue<Id>>> {
        self.queues.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
