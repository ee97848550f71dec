//! Bounds the age of a stream's frames, which carry no time of their own.
//!
//! On a slow link, or before a slow reader, frames queue and come back to back. A link that rests
//! between frames has no queue, and neither has a new connection. So no frame is older than the last
//! of those moments. A new connection loses the old one's queue, so that loss is bounded too.

use std::time::{Duration, Instant};

use crate::http_client::Waits;

/// How long a stream may go without a rest before its connection is renewed.
const FIRST_LAG: Duration = Duration::from_secs(2);
/// The same from then on, until it rests.
const NEXT_LAG: Duration = Duration::from_secs(1);
/// The most time that a renewal may leave unseen. One longer spell is borne, like any short outage.
const MAX_UNSEEN: Duration = Duration::from_secs(2);
/// A shorter wait may be the machine's own.
const MIN_REST: Duration = Duration::from_millis(2);

pub const LAGGING: &str =
    "its stream comes with no pause, so frames may queue on a slow link; lower \
    its frame rate or quality, or use its snapshot URL";

pub struct Backlog {
    max_age: Duration,
    /// When nothing was last known to be queued.
    empty_at: Instant,
    has_rested: bool,
    /// Whether the stream has fallen behind since it was last live.
    lags: bool,
    /// How many renewals since then may have left too much unseen.
    blind_spells: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Age {
    /// Nothing was queued before this frame.
    Live,
    Recent,
    /// The frame counts, but the connection must be renewed.
    Behind,
    /// The frame may be too old to count.
    Stale,
}

/// When a frame's first byte came, and the waits before and after that.
pub struct Arrival {
    pub begun: Instant,
    pub before: Waits,
    pub within: Waits,
}

impl Backlog {
    pub fn new(max_age: Duration) -> Self {
        let empty_at = Instant::now();
        Backlog { max_age, empty_at, has_rested: false, lags: false, blind_spells: 0 }
    }

    /// Takes a frame that has just ended. `is_first` is about its connection.
    pub fn judge(&mut self, Arrival { begun, before, within }: Arrival, is_first: bool) -> Age {
        // A busy link also waits for each packet. A rest is clearly longer than those waits.
        let packet = before.second_longest.max(within.longest);
        let is_rest = before.longest > MIN_REST.max(packet.saturating_mul(2));
        let had_rested = std::mem::replace(&mut self.has_rested, is_rest && !is_first);
        if is_first {
            let is_blind = self.lags && begun.duration_since(self.empty_at) > MAX_UNSEEN;
            self.blind_spells = self.blind_spells.saturating_add(is_blind.into());
            self.empty_at = begun;
            return Age::Recent;
        }
        // One rest alone may be a stall that fell between two frames.
        if is_rest && had_rested {
            self.clear();
            self.empty_at = begun;
            return Age::Live;
        }
        let max_lag = if self.lags { NEXT_LAG } else { FIRST_LAG };
        let age = match self.empty_at.elapsed() {
            age if age > self.max_age => Age::Stale,
            age if age > max_lag && !is_rest => Age::Behind,
            _ => Age::Recent,
        };
        self.lags |= age != Age::Recent;
        age
    }

    /// All that the camera had to send has come.
    pub fn clear(&mut self) {
        (self.lags, self.blind_spells) = (false, 0);
    }

    /// Whether renewals leave so much unseen that no frame counts until the link rests.
    pub fn is_hopeless(&self) -> bool {
        self.blind_spells > 1
    }
}
