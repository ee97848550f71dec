//! Locking once more after a visit, where the lock's last answer may not stay true.

use tokoin_policy::Millis;

use super::Controller;
use crate::contact::Leaf;

#[derive(Default)]
pub(super) struct Relock {
    /// A lock that was still busy with an unlock may have said "locked", and opened after all.
    at: Option<Millis>,
    /// How the door last stood, while somebody may still be inside who will leave it unlocked.
    leaf: Option<Leaf>,
}

impl Controller {
    pub(super) fn relock_later(&mut self, now: Millis) {
        self.relock.at = Some(now.saturating_add(self.timing.lock));
    }

    pub(super) fn relock_when_door_closes(&mut self) {
        self.relock.leaf = Some(Leaf::Closed);
    }

    pub(super) fn time_relock(&mut self, now: Millis) {
        // A visit that is on its way to opening needs the lock at rest, and ends by locking anyway.
        if self.may_open() {
            return;
        }
        let has_closed =
            (self.relock.leaf, self.contact.leaf()) == (Some(Leaf::Open), Some(Leaf::Closed));
        self.relock.leaf = self
            .relock
            .leaf
            .filter(|_| !has_closed)
            .map(|last| self.contact.leaf().unwrap_or(last));
        if self.relock.at.take_if(|at| now >= *at).is_some() || has_closed {
            self.lock_afresh(now);
        }
    }
}
