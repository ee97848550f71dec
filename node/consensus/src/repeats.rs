//! When a long message may go to a peer that says it lacks it.
//!
//! Most likely a copy is on its way, and a second would only slow the first down. So each copy waits
//! for the time that one takes, and each further copy twice as long. All copies together take at most
//! half of the uplink, however many messages a liar makes up.

use std::{collections::BTreeMap, time::Duration};

use tokoin_protocol::Hash;

use crate::timing::STATUS_BUSY;

/// A message up to this length is sent whenever a peer lacks it.
pub const SHORT_BYTES: usize = 1 << 10;
const MAX_DOUBLINGS: u32 = 3;
/// A copy that has been due for this long is no longer wanted.
const FORGOTTEN_AFTER: Duration = Duration::from_secs(60);

pub struct Repeats<Id> {
    wanted: BTreeMap<(Id, Hash), Repeat>,
    uplink_free_at: Duration,
}

struct Repeat {
    due: Duration,
    sent: u32,
}

impl<Id: Ord> Repeats<Id> {
    pub fn new() -> Self {
        Repeats { wanted: BTreeMap::new(), uplink_free_at: Duration::ZERO }
    }

    /// Whether to send one of so many `peers` the message named `what`, which takes `travel_time` to
    /// reach them all.
    pub fn take(
        &mut self,
        (peer, what): (Id, Hash),
        travel_time: Duration,
        peers: u32,
        now: Duration,
    ) -> bool {
        // A peer asks at this period, so a quicker message has had its time already.
        let due = now + travel_time.saturating_sub(STATUS_BUSY);
        let repeat = self.wanted.entry((peer, what)).or_insert(Repeat { due, sent: 0 });
        let is_due = now >= repeat.due && now + STATUS_BUSY >= self.uplink_free_at;
        if is_due {
            repeat.sent = (repeat.sent + 1).min(MAX_DOUBLINGS);
            repeat.due = now + travel_time * (1 << repeat.sent);
            self.uplink_free_at = self.uplink_free_at.max(now) + travel_time / peers.max(1);
        }
        is_due
    }

    pub fn forget_old(&mut self, now: Duration) {
        self.wanted.retain(|_, repeat| now < repeat.due + FORGOTTEN_AFTER);
    }
}
