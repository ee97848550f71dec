//! The door contact.

use codec::{Decode, Encode};
use tokoin_policy::Millis;

/// How long a contact that has worked may give no reading at all, or only failed ones.
const MAX_SILENCE: Millis = 5_000;
const MAX_FAILURE: Millis = 1_000;

/// How the door stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Leaf {
    #[codec(index = 0)]
    Open,
    #[codec(index = 1)]
    Closed,
}

/// What the readings so far amount to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Contact {
    /// `None` if the contact could not be read, or never was.
    reading: Option<Leaf>,
    settled: Option<Leaf>,
    last_read: Millis,
    /// When the door last opened or closed.
    moved: Option<Millis>,
}

impl Contact {
    /// Yields how the door now stands, if it has moved. A switch bounces, so a change counts when
    /// the next reading agrees.
    pub fn take(&mut self, now: Millis, reading: Option<Leaf>) -> Option<Leaf> {
        let before = self.settled;
        if reading.is_some() {
            self.last_read = now;
            if self.settled.is_none() || reading == self.reading {
                self.settled = reading;
            }
        }
        self.reading = reading;
        let movement = self.settled.filter(|leaf| before.is_some_and(|before| before != *leaf));
        self.moved = movement.map(|_| now).or(self.moved);
        movement
    }

    /// Whether the door was open when the contact last worked.
    pub fn looks_open(&self) -> bool {
        self.settled == Some(Leaf::Open)
    }

    /// Whether the door is known to be open now.
    pub fn is_open(&self, now: Millis) -> bool {
        self.looks_open() && !self.is_lost(now)
    }

    /// Whether the door was open at a reading within this time, and no later one has said otherwise.
    pub fn was_open_within(&self, now: Millis, time: Millis) -> bool {
        self.looks_open() && now.saturating_sub(self.last_read) < time
    }

    pub fn has_moved_within(&self, now: Millis, time: Millis) -> bool {
        self.moved.is_some_and(|moved| now.saturating_sub(moved) < time)
    }

    /// How the door last stood, however long ago that was.
    pub fn leaf(&self) -> Option<Leaf> {
        self.settled
    }

    /// Whether a visit may begin that depends on it.
    pub fn works(&self, now: Millis) -> bool {
        self.settled.is_some() && !self.is_lost(now)
    }

    pub fn is_lost(&self, now: Millis) -> bool {
        let patience = if self.reading.is_some() { MAX_SILENCE } else { MAX_FAILURE };
        now.saturating_sub(self.last_read) >= patience
    }
}
