//! Locking once more after a visit, where the lock's last answer may not stay true.

use tokoin_policy::Millis;

use crate::contact::Leaf;

#[derive(Clone, Debug, Default)]
pub(super) struct Relock {
    /// A lock that was still busy with an unlock may have said "locked", and opened after all.
    at: Option<Millis>,
    /// How the door last stood, while somebody may still be inside who will leave it unlocked.
    leaf: Option<Leaf>,
}

impl Relock {
    pub fn at(&mut self, time: Millis) {
        self.at = Some(time);
    }

    pub fn when_door_closes(&mut self) {
        self.leaf = Some(Leaf::Closed);
    }

    pub fn is_pending(&self) -> bool {
        self.at.is_some() || self.leaf.is_some()
    }

    /// Whether to lock now, with the door standing as `leaf`. It says so once. The timed order waits
    /// while `is_locking`, so that an earlier order cannot stand in for it.
    pub fn is_due(&mut self, now: Millis, leaf: Option<Leaf>, is_locking: bool) -> bool {
        let has_closed = (self.leaf, leaf) == (Some(Leaf::Open), Some(Leaf::Closed));
        self.leaf = self.leaf.filter(|_| !has_closed).map(|last| leaf.unwrap_or(last));
        self.at.take_if(|at| now >= *at && !is_locking).is_some() || has_closed
    }
}
