//! What is known of a visit while the door is open, and what follows from that.

use tokoin_policy::{Millis, Policy};
use tokoin_protocol::tokoin::VisitId;

use super::{alarm::Limit, steps::Progress};
use crate::{evidence::Evidence, observation::Room};

#[derive(Clone, Debug)]
pub(super) struct Stay {
    pub evidence: Evidence,
    /// `None` at a door with no camera.
    pub room: Option<Room>,
    pub steps: Option<Progress>,
    pub within: Millis,
    /// When the lock was told to open.
    pub ordered: Millis,
    /// When the lock answered or, until then, was told to open.
    pub opened: Millis,
    /// Whether the lock has had its say. A slow lock must not use up the subject's time.
    pub begun: bool,
    /// Whether the door has opened in this visit, and is open now.
    pub holds_door: bool,
    /// Whether it has only just moved, and a bolt waits for it to come to rest.
    pub door_is_settling: bool,
    /// Whether the contact has failed at any time, and so may have missed the door opening.
    pub contact_was_lost: bool,
    pub last_frame: Millis,
    pub camera_has_ended: bool,
    pub first_breach: Option<Millis>,
    pub warned_of: Option<Limit>,
}

impl Stay {
    pub fn new(now: Millis, evidence: Evidence, policy: &Policy, has_camera: bool) -> Self {
        let within = policy.visit_millis();
        Stay {
            evidence,
            room: has_camera.then_some(Room::Unvisited),
            steps: Progress::of(policy),
            within,
            ordered: now,
            opened: now,
            begun: false,
            holds_door: false,
            door_is_settling: false,
            contact_was_lost: false,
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
        if let Some(steps) = &self.steps {
            evidence.course = steps.course(self.opened);
        }
        // Do not let it say that the door stayed shut.
        if self.contact_was_lost && !evidence.readings.has_opened() {
            evidence.readings.swings.clear();
        }
        evidence
    }

    /// A violation ends the steps where they stand.
    pub fn has_steps_to_take(&self) -> bool {
        self.first_breach.is_none() && self.steps.as_ref().is_some_and(|it| !it.is_finished())
    }

    /// Whether the door is open, and is the subject's to close.
    pub fn is_left_open(&self) -> bool {
        self.first_breach.is_none()
            && (self.holds_door || self.steps.as_ref().is_some_and(Progress::is_left_open))
    }

    /// Whether the policy now gives the subject a time of its own in which to close the door.
    pub fn times_the_closing(&self) -> bool {
        self.has_steps_to_take() && self.steps.as_ref().is_some_and(Progress::times_the_closing)
    }

    /// Whether the steps and the door let the stay end.
    pub fn may_end(&self) -> bool {
        !self.has_steps_to_take() && !self.is_left_open() && !self.door_is_settling
    }

    /// Whether nothing is left to wait for: no step, and no frame.
    pub fn is_played_out(&self) -> bool {
        let is_unwatched = self.room.is_none() && self.steps.is_some();
        (is_unwatched || self.camera_has_ended) && self.may_end()
    }

    pub fn somebody_came(&self) -> bool {
        self.has_seen_somebody() || self.evidence.readings.has_opened()
    }

    pub fn is_camera_silent(&self, now: Millis, frame_gap: Millis) -> bool {
        self.room.is_some() && now.saturating_sub(self.last_frame) >= frame_gap
    }

    pub fn has_lasted(&self, now: Millis, time: Millis) -> bool {
        self.begun && now.saturating_sub(self.opened) >= time
    }

    pub fn is_time_to_lock(&self, now: Millis, open: Millis) -> bool {
        self.has_lasted(now, open.min(self.within))
    }

    pub fn has_seen_somebody(&self) -> bool {
        self.room.is_some_and(|room| room != Room::Unvisited)
    }

    /// One who left in time is not late because the room has yet to stay quiet for long enough.
    pub fn can_be_late(&self) -> bool {
        self.has_seen_somebody() && !self.looks_deserted() || self.is_left_open()
    }

    /// The limit that ends first, if somebody is there to miss it.
    pub fn limit(&self) -> Option<Limit> {
        let is_due = self.has_steps_to_take() && self.somebody_came() && !self.looks_deserted();
        let visit = Limit { start: self.opened, allowed: self.within };
        let step = self.steps.as_ref().and_then(Progress::limit);
        (self.begun && self.first_breach.is_none() && (is_due || self.can_be_late()))
            .then(|| step.filter(|step| step.end() < visit.end()).unwrap_or(visit))
    }

    pub fn looks_deserted(&self) -> bool {
        self.room.is_some_and(|room| room.is_left(0))
    }
}
