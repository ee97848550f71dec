//! From the order to unlock until the subject has left.
//!
//! There is no door contact, so the camera decides when that is, and only on a live frame: a camera
//! that falls silent never ends a visit well.

use tokoin_policy::{Millis, Policy};
use tokoin_protocol::{
    message::{Report, Violation},
    tokoin::VisitId,
    Hash,
};

use super::{Answer, Controller, Event, Frame, Motion, Phase};
use crate::{
    evidence::{Breach, Evidence, Unlock},
    vision::{Watch, MAX_FRAME_GAP},
};

/// How long the controller goes on watching after a violation, in case a graver one follows.
pub const AFTERMATH: Millis = 60_000;

pub(super) struct Stay {
    evidence: Evidence,
    watch: Option<Watch>,
    within: Millis,
    /// When the lock answered or, until then, was told to open.
    opened: Millis,
    /// Whether the lock has had its say. A slow lock must not use up the subject's time.
    begun: bool,
    last_frame: Millis,
    first_breach: Option<Millis>,
}

impl Stay {
    pub fn new(now: Millis, evidence: Evidence, policy: &Policy, watch: Option<Watch>) -> Self {
        let within = policy.visit_millis();
        Stay {
            evidence,
            watch,
            within,
            opened: now,
            begun: false,
            last_frame: now,
            first_breach: None,
        }
    }

    pub fn visit(&self) -> &VisitId {
        &self.evidence.visit
    }

    pub fn evidence(&self) -> Evidence {
        Evidence { trace: self.watch.as_ref().and_then(Watch::trace), ..self.evidence.clone() }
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
            stay.last_frame = now;
            stay.evidence.add_frame(&frame.digest);

            let nobody_came =
                !stay.has_seen_somebody() && stay.is_time_to_lock(now, this.timing.open);
            let is_over = stay.begun && is_live && (has_left || nobody_came);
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
            if matches!(&this.phase, Phase::Open(stay) if !stay.looks_deserted()) {
                this.breach(now, Violation::MonitoringLost, None);
            }
            this.end_stay(now);
        });
    }

    /// The lock has answered the order to unlock, or has had its time.
    pub(super) fn begin_stay(&mut self, now: Millis, answer: Answer) {
        let Phase::Open(stay) = &mut self.phase else { return };
        (stay.begun, stay.opened, stay.last_frame) = (true, now, now);
        stay.evidence.unlock = match answer {
            Answer::Confirmed => Unlock::Confirmed,
            Answer::Unknown => Unlock::Unconfirmed,
            // Whatever the lock says, a use that let somebody in is not given back.
            Answer::Failed if stay.has_seen_somebody() => Unlock::Unconfirmed,
            Answer::Failed => Unlock::Failed,
        };
        let somebody_is_in = stay.has_seen_somebody();
        self.tell(Event::Unlock(answer));
        match answer {
            Answer::Confirmed => self.store(),
            _ if somebody_is_in => self.lock(now),
            _ => self.end_stay(now),
        }
    }

    pub(super) fn time_stay(&mut self, now: Millis) {
        let Phase::Open(stay) = &self.phase else { return };
        let must_lock = stay.is_time_to_lock(now, self.timing.open);
        let has_camera = stay.watch.is_some();
        let is_silent =
            has_camera && stay.begun && now.saturating_sub(stay.last_frame) >= MAX_FRAME_GAP;
        // One who left in time is not late because the room has yet to stay quiet for long enough.
        let is_late =
            stay.has_lasted(now, stay.within) && stay.has_seen_somebody() && !stay.looks_deserted();
        let is_over = must_lock && !has_camera
            || stay.first_breach.is_some_and(|at| now.saturating_sub(at) >= AFTERMATH);

        if must_lock {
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
        self.lock(now);
        self.store();
        self.report(now, visit, Report::Alert(violation));
        self.tell(Event::Alert(breach));
    }

    fn end_stay(&mut self, now: Millis) {
        let Phase::Open(stay) = &self.phase else { return };
        let evidence = stay.evidence();
        // Even if it is locked: the subject has since opened it from inside.
        if self.bolt.is_locked() {
            self.order(now, Motion::Lock);
        }
        self.close(now, evidence);
    }
}
