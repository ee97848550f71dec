//! When a message may go to a peer that says it lacks it.
//!
//! Most likely a copy is on its way, and a second would only slow the first down. So each copy waits
//! for the time that one takes, and each further copy twice as long. All long copies together take at
//! most half of the uplink, however many messages a liar makes up.

use std::{collections::BTreeMap, time::Duration};

use tokoin_protocol::Hash;

use crate::timing::STATUS_BUSY;

/// A message up to this length takes no time to send.
pub const SHORT_BYTES: usize = 1 << 10;
/// What a KiB takes on a slow link, and how much of a message is counted at that rate.
const SLOW_KIB: Duration = Duration::from_millis(32);
const SLOW_BYTES: usize = 160 << 10;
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

impl Repeat {
    fn take(&mut self, gap: Duration, now: Duration) -> bool {
        let is_due = now >= self.due;
        if is_due {
            self.sent = (self.sent + 1).min(MAX_DOUBLINGS);
            self.due = now + gap * (1 << self.sent);
        }
        is_due
    }
}

impl<Id: Ord> Repeats<Id> {
    pub fn new() -> Self {
        Repeats { wanted: BTreeMap::new(), uplink_free_at: Duration::ZERO }
    }

    /// Whether to send one of so many `peers` the message named `what`, whose `bytes` take
    /// `travel_time` to reach them all.
    pub fn take(
        &mut self,
        (peer, what): (Id, Hash),
        (bytes, travel_time): (usize, Duration),
        peers: u32,
        now: Duration,
    ) -> bool {
        // Take one period off the wait. A peer asks at this period, so a quicker message has had
        // its time already.
        let due = now + travel_time.saturating_sub(STATUS_BUSY);
        let repeat = self.wanted.entry((peer, what)).or_insert(Repeat { due, sent: 0 });
        // If one repeat is not enough, the link may be slower than it seemed: a liar can vote for a
        // block before it has come.
        let gap = travel_time.max(SLOW_KIB * (bytes.min(SLOW_BYTES) >> 10) as u32);
        let is_due = now + STATUS_BUSY >= self.uplink_free_at && repeat.take(gap, now);
        if is_due {
            self.uplink_free_at = self.uplink_free_at.max(now) + travel_time / peers.max(1);
        }
        is_due
    }

    /// Whether to send a peer a short message. The first copy goes at once.
    pub fn take_short(&mut self, (peer, what): (Id, Hash), now: Duration) -> bool {
        let repeat = self.wanted.entry((peer, what)).or_insert(Repeat { due: now, sent: 0 });
        repeat.take(STATUS_BUSY / 2, now)
    }

    /// Whether a peer has had no copy of a message yet.
    pub fn take_first(&mut self, (peer, what): (Id, Hash), now: Duration) -> bool {
        self.wanted.insert((peer, what), Repeat { due: now, sent: 1 }).is_none()
    }

    pub fn forget_old(&mut self, now: Duration) {
        self.wanted.retain(|_, repeat| now < repeat.due + FORGOTTEN_AFTER);
    }
}
