//! From the order to unlock, through the subject's stay, to the one verdict.
//!
//! Only a live observation shows that the subject has left, so a camera that falls silent never
//! ends a visit well. Nor does a visit end well before the policy's steps are done.

use alloc::boxed::Box;

use tokoin_policy::Millis;
use tokoin_protocol::{
    message::{Report, Violation},
    tokoin::VisitId,
    Hash,
};

use super::{
    steps::{Locking, Sensor, Turn},
    Directive, Door, Phase,
};
use crate::{
    controller::{Answer, Event, Output},
    evidence::{Breach, Evidence, Unlock},
    observation::Observation,
};

/// How long the door goes on watching after a violation, in case a graver one follows.
pub const AFTERMATH: Millis = 60_000;

impl Door {
    /// What the camera shows. It counts only while the door is open.
    pub fn take_observation(&mut self, now: Millis, observation: Observation) {
        let Observation { frame, is_live, room, violation, is_fullest, trace } = observation;
        let (Phase::Open(stay), true) = (&mut self.phase, self.fittings.has_camera) else { return };
        let timing = self.fittings.timing;
        if is_live {
            stay.steps.iter_mut().for_each(|steps| steps.look(now, room, timing.quiet));
            stay.evidence.readings.add_frame(now.saturating_sub(stay.ordered), frame, is_fullest);
        }
        (stay.room, stay.last_frame, stay.evidence.trace) = (Some(room), now, trace);
        stay.evidence.add_frame(&frame);

        let nobody_came = !stay.has_seen_somebody() && stay.is_time_to_lock(now, timing.open);
        let is_empty = room.is_left(timing.quiet) || nobody_came;
        let is_over = stay.begun && is_live && is_empty && stay.may_end();
        if let Some(violation) = violation {
            self.breach(now, violation, Some(frame));
        }
        if is_over {
            self.end_stay(now);
        }
    }

    /// No more observations will come, as at the end of a recording.
    pub fn take_end_of_observations(&mut self, now: Millis) {
        let Phase::Open(stay) = &mut self.phase else { return };
        stay.camera_has_ended = true;
        if !stay.looks_deserted() {
            self.breach(now, Violation::MonitoringLost, None);
        } else if let (Some(steps), Some(room)) = (&mut stay.steps, stay.room) {
            steps.look(now, room, 0);
        }
    }

    /// The lock has answered the order to unlock, or has had its time.
    pub(super) fn begin_stay(&mut self, now: Millis, answer: Answer) {
        let Phase::Open(stay) = &mut self.phase else { return };
        let may_have_let_in =
            stay.somebody_came() || stay.is_camera_silent(now, self.fittings.timing.frame_gap);
        (stay.begun, stay.opened, stay.last_frame) = (true, now, now);
        stay.evidence.unlock = match answer {
            Answer::Confirmed => Unlock::Confirmed,
            Answer::Unknown | Answer::Silent => Unlock::Unconfirmed,
            // Whatever the lock says, a use that may have let somebody in is not given back.
            Answer::Failed | Answer::Unsent if may_have_let_in => Unlock::Unconfirmed,
            Answer::Failed | Answer::Unsent => Unlock::Failed,
        };
        let (somebody_is_in, evidence) = (stay.somebody_came(), stay.evidence());
        if answer != Answer::Unsent {
            self.answer_for(
                now,
                &evidence.visit,
                matches!(answer, Answer::Unknown | Answer::Silent),
            );
        }
        self.tell(Event::Unlock(answer));
        match answer {
            Answer::Confirmed => self.store(),
            _ if somebody_is_in => self.lock(now),
            // Leave the lock as it is. It has had no order, and may be out of reach.
            Answer::Unsent => self.close(now, evidence),
            _ => self.end_stay(now),
        }
    }

    /// Holds this visit to account for the lock, until it is locked again.
    fn answer_for(&mut self, now: Millis, visit: &VisitId, is_unconfirmed: bool) {
        self.notices.begin(visit, is_unconfirmed);
        if is_unconfirmed {
            self.bolt.expect_late_unlock(now);
        }
    }

    /// Takes every step that is due, and ends a stay that is played out.
    pub(super) fn follow_steps(&mut self, now: Millis) {
        while let Some(turn) = self.next_turn(now) {
            match turn {
                Turn::Lock => self.lock_afresh(now),
                Turn::Waived => self.store(),
                Turn::Breach(violation) => self.breach(now, violation, None),
                Turn::Done { index, step } => {
                    if matches!(&self.phase, Phase::Open(stay) if !stay.has_steps_to_take()) {
                        self.lock(now);
                    }
                    self.store();
                    self.tell(Event::Step { index, step });
                }
            }
        }
        if matches!(&self.phase, Phase::Open(stay) if stay.is_played_out()) {
            self.end_stay(now);
        }
    }

    fn next_turn(&mut self, now: Millis) -> Option<Turn> {
        let is_settling = self.is_settling(now);
        let locking = match self.is_locked() {
            true => Locking::Done,
            _ if self.is_locking(now) => Locking::UnderWay,
            _ if self.is_in_the_way(now) => Locking::Hindered,
            _ => Locking::Failed,
        };
        let Phase::Open(stay) = &mut self.phase else { return None };
        stay.contact_was_lost |= self.contact.is_lost(now);
        if let Some(leaf) = self.contact.leaf().filter(|_| !self.contact.is_lost(now)) {
            stay.evidence.readings.add_leaf(now.saturating_sub(stay.ordered), leaf);
        }
        stay.door_is_settling = is_settling;
        stay.holds_door = self.contact.is_open(now) && stay.evidence.readings.swings.len() > 1;
        stay.steps.as_mut()?.feel(now, self.contact.leaf());
        if !stay.begun || !stay.has_steps_to_take() {
            return None;
        }
        // If nobody came, wait only while the door is unlocked. Once the door has relocked with
        // nobody behind it, no step can come.
        let time = if stay.somebody_came() {
            stay.within
        } else {
            stay.within.min(self.fittings.timing.open)
        };
        let steps = stay.steps.as_mut()?;
        if steps.still_needs(Sensor::Contact) && self.contact.is_lost(now) {
            return Some(Turn::Breach(Violation::MonitoringLost));
        }
        steps.next(now, stay.opened.saturating_add(time), locking)
    }

    pub(super) fn warn(&mut self, now: Millis) {
        let Phase::Open(stay) = &mut self.phase else { return };
        let Some(limit) = stay.limit().filter(|limit| limit.is_near(now)) else { return };
        if stay.warned_of.replace(limit) != Some(limit) {
            let warning = self.sounder.warn(now);
            self.output(warning.map(Output::Sound));
            self.tell(Event::Warning { left: limit.end().saturating_sub(now) });
        }
    }

    pub(super) fn time_stay(&mut self, now: Millis) {
        let Phase::Open(stay) = &self.phase else { return };
        let must_lock = stay.is_time_to_lock(now, self.fittings.timing.open);
        let has_camera = stay.room.is_some();
        let is_silent = stay.begun && stay.is_camera_silent(now, self.fittings.timing.frame_gap);
        let is_late = stay.has_lasted(now, stay.within) && stay.can_be_late();
        let is_over = must_lock && !has_camera && stay.may_end()
            || stay.first_breach.is_some_and(|at| now.saturating_sub(at) >= AFTERMATH);

        // Lock. A device that its owner has retired or changed keeps no door open.
        if must_lock || stay.begun && !self.identity.is_registered {
            self.lock(now);
        }
        if is_silent {
            self.breach(now, Violation::MonitoringLost, None);
        }
        if is_late {
            self.breach(now, Violation::Overtime, None);
        }
        if is_over {
            self.end_stay(now);
        }
    }

    /// Ends a stay that can no longer be watched.
    pub(super) fn abandon(&mut self, now: Millis) {
        self.breach(now, Violation::MonitoringLost, None);
        self.end_stay(now);
    }

    pub(super) fn breach(&mut self, now: Millis, violation: Violation, frame: Option<Hash>) {
        let Phase::Open(stay) = &mut self.phase else { return };
        let breach = Breach { violation, after: Some(now.saturating_sub(stay.opened)), frame };
        if !stay.evidence.add_breach(breach) {
            return;
        }
        stay.first_breach.get_or_insert(now);
        // Count the stay as begun. The order to lock takes the place of an unanswered order to
        // unlock.
        let was_answered = core::mem::replace(&mut stay.begun, true);
        let visit = stay.visit().clone();
        let nobody_came = violation == Violation::Overtime && !stay.somebody_came();
        if !was_answered {
            self.bolt.forget_order();
            self.answer_for(now, &visit, true);
        }
        self.lock(now);
        if !nobody_came {
            let alarm = self.sounder.alarm(now, self.fittings.timing.alarm);
            self.output([Output::Sound(alarm)]);
        }
        self.store();
        self.report(visit, Report::Alert(violation));
        self.tell(Event::Alert(breach));
    }

    fn end_stay(&mut self, now: Millis) {
        let Phase::Open(stay) = &self.phase else { return };
        let evidence = stay.evidence();
        self.lock_afresh(now);
        self.close(now, evidence);
    }

    /// Ends a visit that a restart cut short. Its alerts were stored, and may never have left.
    pub(super) fn resume(&mut self, now: Millis, evidence: Evidence) {
        let (visit, breaches) = (evidence.visit.clone(), evidence.breaches.clone());
        self.interrupt(now, evidence);
        for breach in breaches {
            self.report(visit.clone(), Report::Alert(breach.violation));
            self.tell(Event::Alert(breach));
        }
    }

    /// Ends a visit of which the controller missed a part.
    pub(super) fn interrupt(&mut self, now: Millis, mut evidence: Evidence) {
        if matches!(evidence.unlock, Unlock::Unconfirmed | Unlock::Confirmed) {
            let violation = Violation::MonitoringLost;
            evidence.add_breach(Breach { violation, after: None, frame: None });
        }
        if evidence.unlock != Unlock::NotSent {
            self.answer_for(now, &evidence.visit, evidence.unlock == Unlock::Unconfirmed);
        }
        self.close(now, evidence);
    }

    /// Locks; the verdict follows the lock's answer.
    pub(super) fn close(&mut self, now: Millis, evidence: Evidence) {
        if evidence.unlock == Unlock::NotSent {
            self.directives.push_back(Directive::StopSending);
        }
        if evidence.unlock == Unlock::Unconfirmed {
            self.relock.at(now.saturating_add(self.fittings.timing.lock));
        }
        if !evidence.breaches.is_empty() {
            self.relock.when_door_closes();
        }
        self.phase = Phase::Locking(evidence);
        self.lock(now);
        self.store();
    }

    pub(super) fn judge_once_locked(&mut self, now: Millis) {
        if let (Phase::Locking(evidence), false) = (&self.phase, self.is_locking(now)) {
            let evidence = Evidence { locked: self.is_locked(), ..evidence.clone() };
            // Store any notice first, so that no verdict is stored without it.
            self.account_for_lock(now);
            self.announce(evidence);
        }
    }

    /// The evidence is stored before the verdict leaves, so a restart can only repeat that verdict.
    pub(super) fn announce(&mut self, evidence: Evidence) {
        let (verdict, digest, frames) = (evidence.verdict(), evidence.digest(), evidence.frames);
        let seal = self.identity.seal(&evidence);
        self.directives.push_back(Directive::Send(Box::new(seal.signed_verdict(&evidence))));
        self.output([Output::Evidence(Box::new(evidence.clone()), Box::new(seal))]);
        self.phase = Phase::Reporting(evidence);
        self.store();
        self.tell(Event::Verdict { verdict, evidence: digest, frames });
    }
}
