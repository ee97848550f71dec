//! What is known of the lock. Only a confirmation of the latest order counts.

use tokoin_policy::Millis;

use crate::controller::{Answer, Motion, Order};

/// How long after a failure the lock is told again to lock.
const RETRY: Millis = 2_000;

#[derive(Clone, Debug)]
pub(super) struct Bolt {
    patience: Millis,
    serial: u32,
    state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Locked,
    MaybeUnlocked,
    Moving { motion: Motion, until: Millis },
    Stuck { retry: Millis },
}

impl Bolt {
    pub fn new(patience: Millis) -> Self {
        Bolt { patience, serial: 0, state: State::MaybeUnlocked }
    }

    pub fn is_locked(&self) -> bool {
        self.state == State::Locked
    }

    pub fn is_moving(&self) -> bool {
        matches!(self.state, State::Moving { .. })
    }

    pub fn order(&mut self, now: Millis, motion: Motion) -> Order {
        self.serial = self.serial.wrapping_add(1);
        self.state = State::Moving { motion, until: now.saturating_add(self.patience) };
        Order { serial: self.serial, motion }
    }

    /// Whether an order to lock is out, has been obeyed, or will be repeated.
    pub fn was_told_to_lock(&self) -> bool {
        !matches!(
            self.state,
            State::MaybeUnlocked | State::Moving { motion: Motion::Unlock { .. }, .. }
        )
    }

    pub fn needs_retry(&self, now: Millis) -> bool {
        matches!(self.state, State::Stuck { retry } if now >= retry)
    }

    /// The order that the lock has left unanswered for too long.
    pub fn overdue(&self, now: Millis) -> Option<u32> {
        matches!(self.state, State::Moving { until, .. } if now >= until).then_some(self.serial)
    }

    /// Takes an answer, and yields the motion that it is about unless it is stale or repeated.
    pub fn settle(&mut self, now: Millis, serial: u32, answer: Answer) -> Option<Motion> {
        let State::Moving { motion, .. } = self.state else { return None };
        if serial != self.serial {
            return None;
        }
        self.state = match (motion, answer) {
            (Motion::Lock, Answer::Confirmed) => State::Locked,
            (Motion::Lock, _) => State::Stuck { retry: now.saturating_add(RETRY) },
            (Motion::Unlock { .. }, _) => State::MaybeUnlocked,
        };
        Some(motion)
    }
}
