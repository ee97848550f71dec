//! Peers that send too much, or never read.

use std::iter;

use futures::FutureExt;
use sc_network::MessageSink;
use tokio::sync::mpsc;
use tokoin_consensus::{
    backlog::{Backlog, BACKLOG_BYTES},
    message::MAX_MESSAGE_BYTES,
    outbox::Outbox,
};

use crate::simulator::{ALICE, BOB, DAVE};

/// How many messages of this length `push` takes before it drops one.
fn fill(length: usize, push: impl Fn(Vec<u8>) -> bool) -> usize {
    (0..=BACKLOG_BYTES / length.max(1)).take_while(|_| push(vec![0; length])).count()
}

#[test]
fn a_peers_backlog_is_limited_whatever_the_size_of_its_messages() {
    for (length, expected) in
        [(MAX_MESSAGE_BYTES, 2..3), (120, 10_000..60_000), (0, 10_000..100_000)]
    {
        let backlog = Backlog::default();
        let taken = fill(length, |message| backlog.push(DAVE, message));
        assert!(expected.contains(&taken), "{taken} of {length} bytes");
        assert!(backlog.push(ALICE, vec![0; length]));
    }
}

#[test]
fn a_peer_whose_messages_are_read_never_reaches_the_limit() {
    let backlog = Backlog::default();
    backlog.push(BOB, vec![0; 1 << 20]);
    for _ in 0..100 {
        assert!(backlog.push(BOB, vec![0; 1 << 20]));
        backlog.pop().unwrap();
    }
}

#[test]
fn a_flood_holds_up_another_peers_message_by_one_message() {
    let backlog = Backlog::default();
    fill(120, |message| backlog.push(DAVE, message));
    (1..=2).for_each(|number| assert!(backlog.push(BOB, vec![number])));
    let first: Vec<_> = iter::from_fn(|| backlog.pop()).take(4).map(|(by, m)| (by, m[0])).collect();
    assert_eq!(first, [(DAVE, 0), (BOB, 1), (DAVE, 0), (BOB, 2)]);
}

#[test]
fn a_peer_that_is_gone_leaves_nothing_to_read() {
    let backlog = Backlog::default();
    backlog.push(DAVE, vec![1]);
    assert!(backlog.filled().now_or_never().is_some());
    backlog.forget(DAVE);
    assert!(backlog.filled().now_or_never().is_none());
}

/// A connection with room for one message.
struct Connection(mpsc::Sender<Vec<u8>>);

#[async_trait::async_trait]
impl MessageSink for Connection {
    fn send_sync_notification(&self, _: Vec<u8>) {
        unreachable!("the network queues these without a byte limit");
    }

    async fn send_async_notification(
        &self,
        message: Vec<u8>,
    ) -> Result<(), sc_network::error::Error> {
        self.0.send(message).await.map_err(|_| sc_network::error::Error::ConnectionClosed)
    }
}

#[tokio::test]
async fn a_peer_that_stops_reading_gets_a_limited_backlog_in_order_and_then_new_messages() {
    let (sender, mut peer) = mpsc::channel(1);
    let outbox = Outbox::new(Box::new(Connection(sender)));
    let mut taken = Vec::new();
    for number in 0..50 {
        taken.extend(outbox.send(vec![number; 1 << 20]).then_some(number));
        tokio::task::yield_now().await;
    }
    // One is in the connection, and one in the task's hands.
    assert!((10..=(BACKLOG_BYTES >> 20) + 2).contains(&taken.len()), "{taken:?}");
    for number in taken {
        assert_eq!(peer.recv().await.unwrap()[0], number);
    }
    assert!(outbox.send(vec![99]));
    assert_eq!(peer.recv().await, Some(vec![99]));

    drop(outbox);
    assert_eq!(peer.recv().await, None);
}
