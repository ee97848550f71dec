//! Brings the lock to where the controller wants it, and tells of a visit that leaves it elsewhere.

use tokoin_policy::Millis;
use tokoin_protocol::notice::Incident;

use super::{bolt::Outcome, Door, Phase};
use crate::controller::{Answer, BoltReport, Event, Motion, Output, Position};

/// How long a door must have been shut before a bolt is thrown. It may bounce.
pub const SETTLING: Millis = 1_000;
/// How long after a start a bolt waits for the contact's first reading.
pub const FIRST_READING: Millis = 3_000;
/// How long a bolt waits for a contact that has failed while the door was open, as when a broker restarts.
pub const CONTACT_OUTAGE: Millis = 30_000;

impl Door {
    /// The lock's answer to the order with this serial.
    pub fn take_answer(&mut self, now: Millis, serial: u32, answer: Answer) {
        let outcome = self.bolt.settle(now, serial, answer);
        self.take_outcome(now, outcome);
    }

    /// What the lock says unasked, or `None` when it can no longer be heard.
    pub fn take_report(&mut self, now: Millis, report: Option<BoltReport>) {
        if report.is_some_and(|report| report.position != Position::Locked) {
            self.leaf.excuse_opening();
        }
        let outcome = self.bolt.take_report(now, report);
        self.take_outcome(now, outcome);
    }

    /// Whether a host that stops now should lock as its last act.
    pub fn needs_locking(&self, now: Millis) -> bool {
        self.bolt.is_owed_a_lock() && !self.is_in_the_way(now)
    }

    fn take_outcome(&mut self, now: Millis, outcome: Option<Outcome>) {
        match outcome {
            Some(Outcome::Unlock(answer)) => self.begin_stay(now, answer),
            Some(Outcome::Locked)
                if self.fittings.hardware.has_bolt && self.contact.looks_open() =>
            {
                self.miss_the_frame()
            }
            Some(Outcome::Locked) => {
                self.leaf.locked_at = Some(now);
                // Lock once more when the watch ends. A report may still be on its way then.
                if let Some(end) = self.bolt.end_of_watch(now) {
                    self.relock.at(end);
                }
                self.tell(Event::Locked);
                if core::mem::take(&mut self.leaf.was_unwatched) {
                    self.tell(Event::Unwatched);
                }
            }
            Some(Outcome::LockFailed) => self.tell(Event::LockFailed),
            Some(Outcome::Turned(position)) => self.tell(Event::Turned(position)),
            Some(Outcome::UnlockedLate) => {
                self.drive(now);
                self.give_notice(Incident::UnlockedLate);
            }
            None => {}
        }
    }

    /// The bolt is out while the door is open, so nothing is locked. It stays out, since only a claim
    /// may draw it back.
    pub(super) fn miss_the_frame(&mut self) {
        if !core::mem::replace(&mut self.leaf.is_bolted_open, true) {
            self.tell(Event::BoltedOpen);
        }
        self.tell(Event::LockFailed);
    }

    /// An order from before a restart may have thrown it, with nobody left to hear the answer.
    pub(super) fn notice_bolt_in_the_air(&mut self, now: Millis) {
        if self.is_in_the_way(now) && self.bolt.is_out_unconfirmed() && !self.leaf.is_bolted_open {
            self.miss_the_frame();
        }
    }

    pub(super) fn is_locked(&self) -> bool {
        self.bolt.is_locked() && !self.leaf.is_bolted_open
    }

    /// Locks, unless that has been asked since the last unlock.
    pub(super) fn lock(&mut self, now: Millis) {
        self.bolt.want_locked(now);
        self.drive(now);
    }

    /// Locks even if it is locked: the subject may since have opened the door from inside.
    pub(super) fn lock_afresh(&mut self, now: Millis) {
        self.bolt.want_locked_afresh(now);
        self.drive(now);
    }

    /// Gives the order to lock, if one is due and the door allows it.
    pub(super) fn drive(&mut self, now: Millis) {
        // Give none during a claim. The unlock would have to wait behind it.
        let is_claiming = matches!(self.phase, Phase::Claiming(_));
        let must_wait = is_claiming || self.is_in_the_way(now) || self.is_settling(now);
        if self.bolt.is_lock_due(now) && !must_wait {
            self.order(now, Motion::Lock);
        }
    }

    pub(super) fn order(&mut self, now: Millis, motion: Motion) {
        let order = self.bolt.order(now, motion);
        self.output([Output::Lock(order)]);
    }

    /// Whether an order is out, or is about to be.
    pub(super) fn is_locking(&self, now: Millis) -> bool {
        self.bolt.is_moving() || self.bolt.is_lock_due(now) && !self.is_in_the_way(now)
    }

    /// Whether a bolt would be thrown into the air.
    pub(super) fn is_in_the_way(&self, now: Millis) -> bool {
        self.fittings.hardware.has_bolt
            && !self.leaf.was_open_under_bolt
            && self.contact.was_open_within(now, CONTACT_OUTAGE)
    }

    pub(super) fn is_settling(&self, now: Millis) -> bool {
        let hardware = self.fittings.hardware;
        let is_unread = hardware.has_contact
            && self.contact.leaf().is_none()
            && now.saturating_sub(self.started) < FIRST_READING;
        hardware.has_bolt && (is_unread || self.contact.has_moved_within(now, SETTLING))
    }

    /// Tells whether the last visit has left the door locked, each time that this changes.
    pub(super) fn account_for_lock(&mut self, now: Millis) {
        if self.notices.visit().is_none() || self.open_visit().is_some() || self.is_locking(now) {
            return;
        }
        let is_unlocked = self.bolt.is_owed_a_lock() || self.leaf.is_bolted_open;
        if is_unlocked {
            self.give_notice(Incident::LeftUnlocked);
        } else if self.is_locked() && !self.contact.looks_open() && !self.leaf.is_timed() {
            self.give_notice_of_securing();
        }
        if self.notices.note_hold(self.leaf.is_timed()) {
            self.store();
        }
        let may_change = is_unlocked
            || self.bolt.may_unlock_late(now)
            || self.relock.is_pending()
            || self.leaf.is_timed()
            || self.leaf.has_just_locked(now);
        if !may_change && self.notices.finish() {
            self.store();
        }
    }
}
