//! Chooses the next node. Each gets one turn in a round, so fast liars cannot crowd out a slow node.

use std::{
    ptr,
    time::{Duration, Instant},
};

use futures::{stream::FuturesUnordered, StreamExt};
use tokio::time::{sleep, timeout};

use super::{connection::Connection, peer::Peer};

/// How long a node may take to connect before the next is tried beside it. A claim has no time to
/// wait until a node that hangs has timed out.
const HEAD_START: Duration = Duration::from_millis(500);
/// The pause between rounds grows from the first to the longest while nodes fail at once.
const FIRST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// A node that lasts this long has not failed at once.
const BRIEF: Duration = Duration::from_secs(1);
/// A node that lasts this long ends the round: those that failed before it may have recovered.
const STEADY: Duration = Duration::from_secs(30);

pub struct Rotation<'a> {
    peers: &'a [Peer],
    /// Those that have yet to have their turn in this round, in order.
    untried: Vec<&'a Peer>,
    /// Whether a node has had a second turn in this round. There is one, for when the rest hang.
    has_repeated: bool,
    pause: Duration,
    last_attempt: Instant,
}

impl<'a> Rotation<'a> {
    pub fn new(peers: &'a [Peer]) -> Self {
        Rotation {
            peers,
            untried: Vec::new(),
            has_repeated: false,
            pause: Duration::ZERO,
            last_attempt: Instant::now(),
        }
    }

    /// Connects to another node than `present`. `None` if the rest of the round is out of reach.
    pub async fn connect_next(&mut self, present: Option<&Peer>) -> Option<Connection<'a>> {
        let lasted = self.last_attempt.elapsed();
        if lasted >= BRIEF {
            self.pause = Duration::ZERO;
        }
        if self.untried.is_empty() || lasted >= STEADY {
            self.start_round(present).await;
        }
        let connection = self.race(present).await;
        self.last_attempt = Instant::now();
        connection
    }

    /// The nodes after `present`, and then those before it.
    fn others(&self, present: Option<&Peer>) -> Vec<&'a Peer> {
        let is_present = |peer: &Peer| present.is_some_and(|present| ptr::eq(peer, present));
        self.peers.rsplit(is_present).flatten().collect()
    }

    fn place_of(&self, peer: &Peer) -> Option<usize> {
        self.untried.iter().position(|untried| ptr::eq(*untried, peer))
    }

    async fn start_round(&mut self, present: Option<&Peer>) {
        (self.untried, self.has_repeated) = (self.others(present), false);
        if !self.untried.is_empty() {
            sleep(self.pause).await;
            self.pause = (self.pause * 2).clamp(FIRST_PAUSE, LONGEST_PAUSE);
        }
    }

    /// The first of the untried nodes to connect. Those that it overtakes keep their turn.
    async fn race(&mut self, present: Option<&Peer>) -> Option<Connection<'a>> {
        let mut waiting = self.untried.clone().into_iter();
        let mut tried = self.others(present);
        tried.retain(|peer| !self.has_repeated && self.place_of(peer).is_none());
        let (mut tried, mut attempts) = (tried.into_iter(), FuturesUnordered::new());
        loop {
            let attempt = |peer| async move { (peer, Connection::open(peer).await) };
            let next = waiting.next().or_else(|| tried.next().filter(|_| !attempts.is_empty()));
            attempts.extend(next.map(attempt));
            let Ok(ended) = timeout(HEAD_START, attempts.next()).await else { continue };
            let (peer, result) = ended?;
            let place = self.place_of(peer);
            if let Some(place) = place {
                self.untried.remove(place);
            }
            match result {
                Ok(connection) => {
                    self.has_repeated |= place.is_none();
                    for overtaken in self.untried.iter().take(place.unwrap_or(usize::MAX)) {
                        overtaken.complain("is passed over: it is slow to connect").await;
                    }
                    return Some(connection);
                }
                Err(error) => peer.complain_of(error).await,
            }
        }
    }
}
