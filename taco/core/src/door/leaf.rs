//! Notices a door that is held open in a visit, or that opens while it is locked.

use tokoin_policy::Millis;
use tokoin_protocol::{message::Violation, notice::Incident};

use super::{alarm::NOTICE, Door, Phase, SETTLING};
use crate::{
    contact::Leaf,
    controller::{Event, Output},
};

/// The longest that a lock may take to tell of the unlock that let the door open.
const REPORT_DELAY: Millis = 10_000;

#[derive(Clone, Debug, Default)]
pub(super) struct LeafWatch {
    hold: Option<Hold>,
    /// Whether the bolt was thrown while the door was open, and the door has not shut since.
    pub is_bolted_open: bool,
    /// Whether the door has read as open since before the bolt was drawn, which a contact that
    /// has missed a movement does for ever. It then holds back no bolt.
    pub was_open_under_bolt: bool,
    /// Whether the contact has failed in a visit, and the door has not moved since.
    pub was_unwatched: bool,
    /// Until when an opening follows from a key.
    key_until: Millis,
    /// When the lock last confirmed an order to lock.
    pub locked_at: Option<Millis>,
    /// When the door opened, if the lock had said that it was locked and has said nothing since.
    opened_locked: Option<Millis>,
}

/// An opening that began in a visit, or before it, and has not ended.
#[derive(Clone, Copy, Debug)]
struct Hold {
    since: Millis,
    has_warned: bool,
    has_alerted: bool,
}

impl LeafWatch {
    pub fn excuse_opening(&mut self) {
        self.opened_locked = None;
    }

    /// Whether the contact may yet tell that the door was open by then.
    pub fn has_just_locked(&self, now: Millis) -> bool {
        self.locked_at.is_some_and(|at| now.saturating_sub(at) < SETTLING)
    }

    /// Times the door as open, until the contact shows it shut.
    pub fn time_from(&mut self, now: Millis) {
        self.hold.get_or_insert(Hold { since: now, has_warned: false, has_alerted: false });
    }

    pub fn is_timed(&self) -> bool {
        self.hold.is_some()
    }
}

impl Door {
    /// `None` if the contact could not be read.
    pub fn take_contact(&mut self, now: Millis, reading: Option<Leaf>) {
        let movement = self.contact.take(now, reading);
        if movement.is_some() {
            (self.leaf.was_open_under_bolt, self.leaf.was_unwatched) = (false, false);
        }
        match movement {
            Some(Leaf::Closed) => {
                if core::mem::take(&mut self.leaf.is_bolted_open) {
                    self.bolt.want_locked_afresh(now);
                }
                self.bolt.retry(now)
            }
            Some(Leaf::Open) if !self.bolt.is_locked() || now < self.leaf.key_until => {}
            Some(Leaf::Open) if self.is_in_the_way(now) && self.leaf.has_just_locked(now) => {
                self.miss_the_frame()
            }
            Some(Leaf::Open) if self.fittings.hardware.has_bolt && self.bolt.is_heard() => {
                self.leaf.opened_locked.get_or_insert(now);
            }
            // In a visit, this is the subject on their way out.
            Some(Leaf::Open) if self.open_visit().is_none() => {
                self.tell(Event::OpenedWhileLocked { is_certain: false })
            }
            Some(Leaf::Open) | None => {}
        }
    }

    /// The lock says that somebody has unlocked it.
    pub fn take_key(&mut self, now: Millis) {
        self.leaf.excuse_opening();
        self.leaf.key_until = now.saturating_add(REPORT_DELAY);
    }

    pub(super) fn watch_leaf(&mut self, now: Millis) {
        let delay = REPORT_DELAY.min(self.fittings.timing.lock);
        if self.leaf.opened_locked.take_if(|at| now.saturating_sub(*at) >= delay).is_some() {
            self.tell(Event::OpenedWhileLocked { is_certain: self.bolt.is_heard() });
        }
        let is_in_visit = match &self.phase {
            Phase::Open(stay) => stay.begun && self.notices.visit() == Some(stay.visit()),
            Phase::Locking(evidence) => self.notices.visit() == Some(&evidence.visit),
            _ => false,
        };
        let is_open = self.contact.is_open(now);
        let has_failed = self.contact.leaf() == Some(Leaf::Closed) && self.contact.is_lost(now);
        self.leaf.was_unwatched |= is_in_visit && has_failed && !self.bolt.is_locked();
        if is_in_visit && is_open {
            self.leaf.time_from(now);
        }
        // A contact that fails ends no hold, and proves none.
        self.leaf.hold.take_if(|_| self.contact.leaf() == Some(Leaf::Closed));
        if is_open && !matches!(&self.phase, Phase::Open(stay) if stay.times_the_closing()) {
            self.time_hold(now);
        }
    }

    fn time_hold(&mut self, now: Millis) {
        let Some(hold) = self.leaf.hold.as_mut().filter(|hold| !hold.has_alerted) else { return };
        let allowed = self.fittings.timing.held;
        let left = hold.since.saturating_add(allowed).saturating_sub(now);
        if left == 0 {
            hold.has_alerted = true;
            if matches!(&self.phase, Phase::Open(stay) if stay.is_left_open()) {
                self.breach(now, Violation::Overtime, None);
            }
            self.give_notice(Incident::HeldOpen);
        } else if left <= NOTICE.min(allowed / 2) && !core::mem::replace(&mut hold.has_warned, true)
        {
            let warning = self.sounder.warn(now);
            self.output(warning.map(Output::Sound));
            let visit = self.notices.visit().cloned();
            self.output([Output::Event(visit, Event::ShutTheDoor { left })]);
        }
    }
}
