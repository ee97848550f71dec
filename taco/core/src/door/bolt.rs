//! What is known of the lock, and what the controller wants of it.
//!
//! It wants the lock locked only from a start or a visit until the lock confirms. At other times the
//! lock is the residents' to turn.

use tokoin_policy::Millis;

use crate::controller::{Answer, BoltReport, Motion, Order, Position};

/// The pause after a first failure to lock. Each further one is four times as long, to spare the motor.
const FIRST_PAUSE: Millis = 2_000;
const LONGEST_PAUSE: Millis = 10 * 60_000;
/// How long an unlock may be on its way. TCP gives up on a silent peer after about this time.
const LONGEST_DELAY: Millis = 15 * 60_000;

#[derive(Clone, Debug)]
pub(super) struct Bolt {
    patience: Millis,
    serial: u32,
    pending: Option<Pending>,
    /// `None` if the lock has not said.
    position: Option<Position>,
    /// Whether its reports reach the controller now.
    is_heard: bool,
    /// Whether it has been told to unlock since it last said how it stands.
    is_in_doubt: bool,
    /// Whether it tells only of changes, and told of none when it was last told to lock.
    is_presumed_locked: bool,
    /// Whether nobody has asked for it to be locked since the start or the last unlock.
    is_released: bool,
    /// When to tell it next to lock, for as long as that is wanted.
    lock_at: Option<Millis>,
    failures: u32,
    /// Until when an unlock that it did not confirm may still take effect.
    late_until: Option<Millis>,
    /// Whether it has opened in that time, and has not locked since.
    has_unlocked_late: bool,
}

/// The order that awaits its answer.
#[derive(Clone, Copy, Debug)]
struct Pending {
    motion: Motion,
    until: Millis,
    /// Whether the lock's last report since then says that it is not locked.
    is_contradicted: bool,
    /// Whether the lock has said since then that it is unlocked.
    has_opened: bool,
    was_in_doubt: bool,
}

/// What an answer or a report amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Unlock(Answer),
    Locked,
    LockFailed,
    UnlockedLate,
    /// Somebody else has turned it.
    Turned(Position),
}

impl Bolt {
    pub fn new(patience: Millis) -> Self {
        Bolt {
            patience,
            serial: 0,
            pending: None,
            position: None,
            is_heard: false,
            is_in_doubt: false,
            is_presumed_locked: false,
            is_released: true,
            lock_at: None,
            failures: 0,
            late_until: None,
            has_unlocked_late: false,
        }
    }

    pub fn is_locked(&self) -> bool {
        self.rests_at_locked() && !self.is_wanted_locked()
    }

    /// Whether it may be told to unlock. Only a change confirms that, so it must start out locked.
    pub fn is_ready(&self) -> bool {
        self.is_locked() || self.is_presumed_locked && self.pending.is_none()
    }

    /// Whether it says that it is locked, while an order to lock has yet to be given.
    pub fn is_out_unconfirmed(&self) -> bool {
        self.rests_at_locked() && self.is_wanted_locked()
    }

    fn rests_at_locked(&self) -> bool {
        self.pending.is_none() && !self.is_in_doubt && self.position == Some(Position::Locked)
    }

    /// When the watch for a late unlock ends, once a confirmed lock has cut it short.
    pub fn end_of_watch(&self, now: Millis) -> Option<Millis> {
        self.late_until.filter(|until| now < *until && *until <= now.saturating_add(self.patience))
    }

    pub fn is_heard(&self) -> bool {
        self.is_heard
    }

    pub fn is_moving(&self) -> bool {
        self.pending.is_some()
    }

    pub fn is_wanted_locked(&self) -> bool {
        self.lock_at.is_some()
    }

    /// Whether the last unlock may have left it unlocked.
    pub fn is_owed_a_lock(&self) -> bool {
        self.is_wanted_locked() || self.is_in_doubt || self.is_released
    }

    pub fn may_unlock_late(&self, now: Millis) -> bool {
        self.late_until.is_some_and(|until| now < until)
    }

    /// Takes nothing that was kept from before as a sign that it is locked.
    pub fn doubt(&mut self) {
        self.is_in_doubt = true;
    }

    pub fn expect_late_unlock(&mut self, now: Millis) {
        (self.late_until, self.has_unlocked_late) =
            (Some(now.saturating_add(LONGEST_DELAY)), false);
    }

    /// Wants it locked, unless that has been asked since the last unlock.
    pub fn want_locked(&mut self, now: Millis) {
        if self.is_released {
            self.want_locked_afresh(now);
        }
    }

    /// Wants it locked, whatever it last said.
    pub fn want_locked_afresh(&mut self, now: Millis) {
        self.is_released = false;
        self.lock_at.get_or_insert(now);
    }

    pub fn leave_alone(&mut self) {
        self.lock_at = None;
    }

    /// Ends the pause after a failure, since something has changed that may let it lock.
    pub fn retry(&mut self, now: Millis) {
        self.lock_at = self.lock_at.map(|_| now);
    }

    pub fn is_lock_due(&self, now: Millis) -> bool {
        self.lock_at.is_some_and(|at| now >= at)
            && self.pending.is_none_or(|pending| pending.motion != Motion::Lock)
    }

    pub fn order(&mut self, now: Millis, motion: Motion) -> Order {
        let (until, was_in_doubt) = (now.saturating_add(self.patience), self.is_in_doubt);
        self.pending = Some(Pending {
            motion,
            until,
            is_contradicted: false,
            has_opened: false,
            was_in_doubt,
        });
        self.serial = self.serial.wrapping_add(1);
        if motion != Motion::Lock {
            (self.is_in_doubt, self.is_released) = (true, true);
            (self.lock_at, self.late_until) = (None, None);
        }
        Order { serial: self.serial, motion }
    }

    /// Takes no answer to the order that is out.
    pub fn forget_order(&mut self) {
        self.pending = None;
    }

    /// The order that the lock has left unanswered for too long.
    pub fn overdue(&self, now: Millis) -> Option<u32> {
        self.pending.filter(|pending| now >= pending.until).map(|_| self.serial)
    }

    /// Takes an answer, unless it is stale or repeated.
    pub fn settle(&mut self, now: Millis, serial: u32, answer: Answer) -> Option<Outcome> {
        let pending = self.pending.take_if(|_| serial == self.serial)?;
        if pending.motion != Motion::Lock {
            return Some(self.settle_unlock(pending, answer));
        }
        let known = self.position.filter(|_| !self.is_in_doubt);
        self.is_presumed_locked = answer == Answer::Silent && known.is_none();
        let is_locked = match answer {
            Answer::Confirmed => !pending.is_contradicted,
            Answer::Silent => known == Some(Position::Locked),
            Answer::Failed | Answer::Unsent | Answer::Unknown => false,
        };
        if is_locked {
            return Some(self.note_locked(now, answer == Answer::Confirmed));
        }
        let pause = FIRST_PAUSE.saturating_mul(4_u64.saturating_pow(self.failures));
        self.failures = self.failures.saturating_add(1);
        // Stop telling a lock that has nothing to report. Its next report would be a resident's
        // unlock, which a further order would undo.
        let is_futile = self.is_presumed_locked && !self.may_unlock_late(now);
        let next = now.saturating_add(pause.min(LONGEST_PAUSE));
        self.lock_at = self.lock_at.filter(|_| !is_futile).map(|_| next);
        Some(Outcome::LockFailed)
    }

    fn settle_unlock(&mut self, pending: Pending, answer: Answer) -> Outcome {
        if answer == Answer::Unsent {
            self.is_in_doubt &= pending.was_in_doubt;
            self.is_released = false;
        } else {
            self.is_presumed_locked = false;
        }
        if answer == Answer::Confirmed {
            (self.position, self.is_in_doubt) = (Some(Position::Unlocked), false);
        }
        // A jam that follows an opening is no proof that the door stayed shut.
        Outcome::Unlock(if pending.has_opened && answer == Answer::Failed {
            Answer::Unknown
        } else {
            answer
        })
    }

    /// Takes what the lock says unasked, or `None` when it can no longer be heard.
    pub fn take_report(&mut self, now: Millis, report: Option<BoltReport>) -> Option<Outcome> {
        let was_heard = core::mem::replace(&mut self.is_heard, report.is_some());
        let BoltReport { position, is_fresh } = report?;
        if !was_heard {
            self.retry(now);
        }
        let is_locked = position == Position::Locked;
        // An old "locked" may be from before the last unlock.
        if is_locked && !is_fresh && self.is_owed_a_lock() && self.is_behind_the_unlock() {
            self.is_in_doubt = true;
            return None;
        }
        let before = self.position.replace(position);
        (self.is_in_doubt, self.is_presumed_locked) = (false, false);
        if let Some(pending) = &mut self.pending {
            pending.is_contradicted = !is_locked;
            pending.has_opened |= position == Position::Unlocked;
        }
        self.has_unlocked_late &= !is_locked;
        if position == Position::Unlocked && self.may_unlock_late(now) && !self.has_unlocked_late {
            // Go on watching. This may have been a resident, with the unlock still to come.
            (self.has_unlocked_late, self.failures) = (true, 0);
            (self.lock_at, self.is_released) = (Some(now), false);
            Some(Outcome::UnlockedLate)
        } else if self.pending.is_some() {
            None
        } else if is_locked && is_fresh && (self.failures > 0 || self.is_wanted_locked()) {
            Some(self.note_locked(now, true))
        } else {
            before.is_some_and(|before| before != position).then_some(Outcome::Turned(position))
        }
    }

    fn is_behind_the_unlock(&self) -> bool {
        self.is_in_doubt || self.position.is_some_and(|position| position != Position::Locked)
    }

    /// Unless the lock `has_spoken`, nothing shows that any order has reached it.
    fn note_locked(&mut self, now: Millis, has_spoken: bool) -> Outcome {
        (self.position, self.is_in_doubt) = (Some(Position::Locked), false);
        (self.lock_at, self.failures, self.has_unlocked_late) = (None, 0, false);
        // Orders arrive in turn, but a lock may answer this one while it is busy with the unlock.
        let end = if has_spoken { now.saturating_add(self.patience) } else { Millis::MAX };
        self.late_until = self.late_until.map(|until| until.min(end));
        Outcome::Locked
    }
}
