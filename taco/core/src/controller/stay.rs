//! From the order to unlock until the subject has left.
//!
//! The camera decides when that is, and only on a live frame: a camera that falls silent never ends
//! a visit well. Nor does a visit end well before the policy's steps are done.

use tokoin_policy::{Millis, Policy};
use tokoin_protocol::{
    message::{Report, Violation},
    tokoin::VisitId,
    Hash,
};

use super::{
    alarm::Limit,
    procedure::{Procedure, Sensor, Turn},
    Answer, Controller, Event, Frame, Phase,
};
use crate::{
    contact::Leaf,
    evidence::{Breach, Evidence, Unlock},
    vision::{Watch, MAX_FRAME_GAP},
};

/// How long the controller goes on watching after a violation, in case a graver one follows.
pub const AFTERMATH: Millis = 60_000;

pub(super) struct Stay {
    evidence: Evidence,
    watch: Option<Watch>,
    procedure: Option<Procedure>,
    within: Millis,
    /// When the lock was told to open.
    ordered: Millis,
    /// When the lock answered or, until then, was told to open.
    opened: Millis,
    /// Whether the lock has had its say. A slow lock must not use up the subject's time.
    begun: bool,
    last_frame: Millis,
    camera_has_ended: bool,
    first_breach: Option<Millis>,
    warned_of: Option<Limit>,
}

impl Stay {
    pub fn new(now: Millis, evidence: Evidence, policy: &Policy, watch: Option<Watch>) -> Self {
        let within = policy.visit_millis();
        Stay {
            evidence,
            watch,
            procedure: Procedure::of(policy),
            within,
            ordered: now,
            opened: now,
            begun: false,
            last_frame: now,
            camera_has_ended: false,
            first_breach: None,
            warned_of: None,
        }
    }

    pub fn visit(&self) -> &VisitId {
        &self.evidence.visit
    }

    pub fn draft(&self) -> &Evidence {
        &self.evidence
    }

    pub fn evidence(&self) -> Evidence {
        let mut evidence = self.evidence.clone();
        evidence.trace = self.watch.as_ref().and_then(Watch::trace);
        if let Some(procedure) = &self.procedure {
            evidence.course = procedure.course(self.opened);
        }
        evidence
    }

    /// A violation ends the procedure where it stands.
    fn has_steps_to_take(&self) -> bool {
        self.first_breach.is_none() && self.procedure.as_ref().is_some_and(|it| !it.is_finished())
    }

    fn is_left_open(&self) -> bool {
        self.first_breach.is_none() && self.procedure.as_ref().is_some_and(Procedure::is_left_open)
    }

    /// Whether the steps let the stay end.
    fn may_end(&self) -> bool {
        !self.has_steps_to_take() && !self.is_left_open()
    }

    /// Whether nothing is left to wait for: no step, and no frame.
    fn is_played_out(&self) -> bool {
        let is_unwatched = self.watch.is_none() && self.procedure.is_some();
        (is_unwatched || self.camera_has_ended) && self.may_end()
    }

    fn somebody_came(&self) -> bool {
        self.has_seen_somebody()
            || self.evidence.readings.swings.iter().any(|(_, leaf)| *leaf == Leaf::Open)
    }

    fn is_camera_silent(&self, now: Millis) -> bool {
        self.watch.is_some() && now.saturating_sub(self.last_frame) >= MAX_FRAME_GAP
    }

    fn has_lasted(&self, now: Millis, time: Millis) -> bool {
        self.begun && now.saturating_sub(self.opened) >= time
    }

    fn is_time_to_lock(&self, now: Millis, open: Millis) -> bool {
        self.has_lasted(now, open.min(self.within))
    }

    fn has_seen_somebody(&self) -> bool {
        self.watch.as_ref().is_some_and(Watch::has_seen_somebody)
    }

    /// One who left in time is not late because the room has yet to stay quiet for long enough.
    fn can_be_late(&self) -> bool {
        self.has_seen_somebody() && !self.looks_deserted() || self.is_left_open()
    }

    /// The limit that ends first, if somebody is there to miss it.
    fn limit(&self) -> Option<Limit> {
        let is_due = self.has_steps_to_take() && self.somebody_came() && !self.looks_deserted();
        let visit = Limit { start: self.opened, allowed: self.within };
        let step = self.procedure.as_ref().and_then(Procedure::limit);
        (self.begun && self.first_breach.is_none() && (is_due || self.can_be_late()))
            .then(|| step.filter(|step| step.end() < visit.end()).unwrap_or(visit))
    }

    fn looks_deserted(&self) -> bool {
        self.watch.as_ref().is_some_and(|watch| watch.has_left(0))
    }
}

impl Controller {
    /// The camera's next frame. It counts only while [`Controller::is_watching`].
    pub fn handle_frame(&mut self, now: Millis, frame: Frame) {
        self.handle(now, |this| {
            let (Phase::Open(stay), Some(pattern)) = (&mut this.phase, &this.pattern) else {
                return;
            };
            let Some(watch) = &mut stay.watch else { return };
            let violation = watch.observe(pattern, frame.taken, frame.picture);
            let (is_live, has_left) = (watch.is_live(), watch.has_left(this.timing.quiet));
            if let Some(procedure) = stay.procedure.as_mut().filter(|_| is_live) {
                procedure.look(now, watch, this.timing.quiet);
            }
            if is_live {
                let after = now.saturating_sub(stay.ordered);
                stay.evidence.readings.add_frame(after, frame.digest, watch.is_fullest());
            }
            stay.last_frame = now;
            stay.evidence.add_frame(&frame.digest);

            let nobody_came =
                !stay.has_seen_somebody() && stay.is_time_to_lock(now, this.timing.open);
            let is_over = stay.begun && is_live && (has_left || nobody_came) && stay.may_end();
            if let Some(violation) = violation {
                this.breach(now, violation, Some(frame.digest));
            }
            if is_over {
                this.end_stay(now);
            }
        });
    }

    /// The camera will send no more frames, as at the end of a recording.
    pub fn handle_camera_end(&mut self, now: Millis) {
        self.handle(now, |this| {
            let Phase::Open(stay) = &mut this.phase else { return };
            stay.camera_has_ended = true;
            if !stay.looks_deserted() {
                this.breach(now, Violation::MonitoringLost, None);
            } else if let (Some(procedure), Some(watch)) = (&mut stay.procedure, &stay.watch) {
                procedure.look(now, watch, 0);
            }
        });
    }

    /// The lock has answered the order to unlock, or has had its time.
    pub(super) fn begin_stay(&mut self, now: Millis, answer: Answer) {
        let Phase::Open(stay) = &mut self.phase else { return };
        let may_have_let_in = stay.somebody_came() || stay.is_camera_silent(now);
        (stay.begun, stay.opened, stay.last_frame) = (true, now, now);
        stay.evidence.unlock = match answer {
            Answer::Confirmed => Unlock::Confirmed,
            Answer::Unknown => Unlock::Unconfirmed,
            // Whatever the lock says, a use that may have let somebody in is not given back.
            Answer::Failed if may_have_let_in => Unlock::Unconfirmed,
            Answer::Failed => Unlock::Failed,
        };
        let somebody_is_in = stay.somebody_came();
        self.tell(Event::Unlock(answer));
        match answer {
            Answer::Confirmed => self.store(),
            _ if somebody_is_in => self.lock(now),
            _ => self.end_stay(now),
        }
    }

    /// Takes every step that is due, and ends a stay that is played out.
    pub(super) fn follow_steps(&mut self, now: Millis) {
        while let Some(turn) = self.next_turn(now) {
            match turn {
                Turn::Lock => self.lock_afresh(now),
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
        let Phase::Open(stay) = &mut self.phase else { return None };
        if let Some(leaf) = self.contact.leaf() {
            stay.evidence.readings.add_leaf(now.saturating_sub(stay.ordered), leaf);
        }
        stay.procedure.as_mut()?.feel(now, self.contact.leaf());
        if !stay.begun || !stay.has_steps_to_take() {
            return None;
        }
        // Once the door has relocked with nobody behind it, no step can come.
        let time =
            if stay.somebody_came() { stay.within } else { stay.within.min(self.timing.open) };
        let procedure = stay.procedure.as_mut()?;
        if procedure.still_needs(Sensor::Contact) && self.contact.is_lost(now) {
            return Some(Turn::Breach(Violation::MonitoringLost));
        }
        procedure.next(now, stay.opened.saturating_add(time), &self.bolt)
    }

    pub(super) fn warn(&mut self, now: Millis) {
        let Phase::Open(stay) = &mut self.phase else { return };
        let Some(limit) = stay.limit().filter(|limit| limit.is_near(now)) else { return };
        if stay.warned_of.replace(limit) != Some(limit) {
            self.sound_warning(now);
            self.tell(Event::Warning { left: limit.end().saturating_sub(now) });
        }
    }

    pub(super) fn time_stay(&mut self, now: Millis) {
        let Phase::Open(stay) = &self.phase else { return };
        let must_lock = stay.is_time_to_lock(now, self.timing.open);
        let has_camera = stay.watch.is_some();
        let is_silent = stay.begun && stay.is_camera_silent(now);
        let is_late = stay.has_lasted(now, stay.within) && stay.can_be_late();
        let is_over = must_lock && !has_camera && stay.may_end()
            || stay.first_breach.is_some_and(|at| now.saturating_sub(at) >= AFTERMATH);

        // A device that its owner has retired or changed keeps no door open.
        if must_lock || stay.begun && !self.ready {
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

    fn breach(&mut self, now: Millis, violation: Violation, frame: Option<Hash>) {
        let Phase::Open(stay) = &mut self.phase else { return };
        let breach = Breach { violation, after: Some(now.saturating_sub(stay.opened)), frame };
        if !stay.evidence.add_breach(breach) {
            return;
        }
        stay.first_breach.get_or_insert(now);
        // The order to lock takes the place of an unanswered order to unlock.
        stay.begun = true;
        let visit = stay.visit().clone();
        let nobody_came = violation == Violation::Overtime && !stay.somebody_came();
        self.lock(now);
        if !nobody_came {
            self.sound_alarm(now);
        }
        self.store();
        self.report(now, visit, Report::Alert(violation));
        self.tell(Event::Alert(breach));
    }

    fn end_stay(&mut self, now: Millis) {
        let Phase::Open(stay) = &self.phase else { return };
        let evidence = stay.evidence();
        self.lock_afresh(now);
        self.close(now, evidence);
    }
}
