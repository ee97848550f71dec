//! From a proved redemption to the order to unlock, which only `Door::open` gives.

use alloc::{boxed::Box, vec::Vec};

use tokoin_policy::{Finding, Millis};
use tokoin_protocol::{
    device::Registration,
    message::{Nonce, Report},
    record::{Description, Tag},
    seal::SealedVisit,
    tokoin::{Refusal, Visit, VisitId},
    BlockNumber, Hash,
};
use tokoin_seal::Grounds;

use super::{
    admission::Admitted, identity::Described, stay::Stay, steps::Sensor, unsealing::Presentation,
    Directive, Door, Phase, FIRST_READING,
};
use crate::{
    controller::{Event, Motion, Output, Problem},
    evidence::{Course, Criteria, Evidence, Readings, Unlock},
    follower::{Age, Snapshot},
};

#[derive(Clone, Debug)]
pub(super) struct Block {
    pub number: BlockNumber,
    pub time: Millis,
    /// A condition of the block's visit that this release cannot enforce.
    pub unknown_condition: Option<Tag>,
}

#[derive(Clone, Debug)]
pub(super) struct Checking {
    pub presentation: Presentation,
    admitted: Admitted,
    until: Millis,
    /// Whether the host has found the lock and the camera in order.
    is_checked: bool,
    /// Whether the lock is wanted locked for this visit alone.
    locks_first: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Claiming {
    pub evidence: Evidence,
    presentation: Presentation,
    presence: Finding,
    until: Millis,
}

impl Door {
    /// The answer to [`Output::Check`]: whether the lock is within reach, and the camera sees the room.
    pub fn take_check(
        &mut self,
        now: Millis,
        visit: &VisitId,
        lock_in_reach: bool,
        sees_room: bool,
    ) {
        let Phase::Checking(checking) = &mut self.phase else { return };
        if checking.presentation.visit.id != *visit || checking.is_checked {
            return;
        }
        let needs_camera = self.fittings.has_camera || checking.admitted.zone.is_some();
        if needs_camera && !(self.fittings.has_camera && sees_room) {
            return self.refuse(visit.clone(), Refusal::CameraUnavailable);
        } else if !lock_in_reach {
            return self.refuse(visit.clone(), Refusal::LockUnavailable);
        }
        checking.is_checked = true;
        if !self.bolt.is_ready() {
            checking.until = now.saturating_add(self.fittings.timing.lock + FIRST_READING);
            checking.locks_first = !self.bolt.is_wanted_locked();
            self.bolt.retry(now);
            self.lock_afresh(now);
        }
    }

    /// Claims a visit that has passed its check, as soon as the lock is locked.
    pub(super) fn claim_once_locked(&mut self, now: Millis) {
        let Phase::Checking(checking) = &self.phase else { return };
        if checking.is_checked && self.bolt.is_ready() {
            self.claim(now, checking.presentation.clone(), checking.admitted.clone());
        } else if checking.is_checked && !self.is_locking(now) {
            self.refuse(checking.presentation.visit.id.clone(), Refusal::LockUnavailable);
        }
    }

    /// Goes on to `next`. A resident's unlock is not undone for a visit that will not take place.
    pub(super) fn leave_phase(&mut self, next: Phase) {
        if matches!(core::mem::replace(&mut self.phase, next), Phase::Checking(it) if it.locks_first)
        {
            self.bolt.leave_alone();
        }
    }

    /// Refuses the visit that is being checked, for a cause that the ledger has no word for.
    pub fn decline(&mut self, visit: &VisitId) {
        if matches!(&self.phase, Phase::Checking(checking) if checking.presentation.visit.id == *visit)
        {
            self.refuse(visit.clone(), Refusal::NotClaimed);
        }
    }

    /// Acts on the newest block that the ledger's follower believes.
    pub fn take_facts(&mut self, now: Millis, snapshot: Snapshot) {
        let Snapshot {
            number,
            time,
            registration,
            description,
            visit,
            conditions,
            sealed,
            settled,
            tallies,
            age,
        } = snapshot;
        // This release knows no kind of condition.
        let unknown_condition = conditions.first().map(|condition| condition.tag);
        self.block = Block { number, time, unknown_condition };
        self.compare_identity(registration, description);
        if let Some(tallies) = tallies {
            self.send_notice(now, &tallies);
        }

        let ours = visit.as_ref().filter(|visit| Some(&visit.id) == self.visit());
        match (&self.phase, ours) {
            (Phase::Checking(_) | Phase::Claiming(_), None) => self.end(Event::Withdrawn),
            (Phase::Claiming(_), Some(visit)) if visit.claim.is_some() => self.open(now, visit),
            (Phase::Refusing(_), _) if ours.is_none_or(|visit| visit.claim.is_some()) => {
                self.end(Event::Closed { block: self.block.number })
            }
            (Phase::Reporting(evidence), None) if settled.as_ref() == Some(&evidence.visit) => {
                self.end(Event::Closed { block: self.block.number })
            }
            _ => {}
        }

        // Wait for a current block. A node that is catching up shows visits that ended long ago.
        let visit = visit.filter(|visit| match age {
            Age::Current => true,
            Age::Recent | Age::Unknown => visit.claim.is_none(),
            Age::Suspect => false,
        });
        if let (Phase::Idle, Some(visit), false) = (&self.phase, visit, self.stopping) {
            self.receive(now, visit, &sealed);
        }
    }

    pub(super) fn time_claim(&mut self, now: Millis) {
        match &self.phase {
            Phase::Checking(checking) if now >= checking.until => {
                self.refuse(checking.presentation.visit.id.clone(), Refusal::LockUnavailable)
            }
            Phase::Claiming(claiming) if now >= claiming.until => {
                let evidence = claiming.evidence.clone();
                self.tell(Event::Problem(Problem::ClaimLate));
                self.close(now, evidence);
            }
            _ => {}
        }
    }

    fn compare_identity(&mut self, held: Option<Registration>, described: Option<Description>) {
        let (revision, was_ready) = (self.identity.revision, self.identity.is_ready());
        let problem = self.identity.compare(held);
        self.identity.described =
            Described::of(described, self.fittings.judging(), self.identity.sealing_key());
        if self.identity.revision != revision {
            self.store();
        }
        match problem {
            Some(problem) => self.complain(problem),
            None if !self.identity.is_ready() => {
                self.problem = self.problem.filter(|it| *it == Problem::OtherDescription)
            }
            None if self.problem.take().is_some() || !was_ready => {
                self.tell(Event::Ready { block: self.block.number })
            }
            None => {}
        }
    }

    fn receive(&mut self, now: Millis, visit: Visit, sealed: &SealedVisit) {
        if let Some(nonce) = visit.claim {
            // Claimed in a life of which no record is left, so the door may have opened unwatched.
            let evidence = Evidence { unlock: Unlock::Unconfirmed, ..self.evidence(&visit, nonce) };
            return self.interrupt(now, evidence);
        }
        if self.block.time >= visit.deadline {
            self.presence.void(now, &visit);
            return self.show_code(now);
        }
        let (id, subject) = (visit.id.clone(), visit.subject.clone());
        let presented = Event::Presented { subject, block: self.block.number };
        self.output([Output::Event(Some(id.clone()), presented)]);
        let presentation = self.identity.open(visit, sealed);
        let (presence, problem) = self.presence.find(now, &presentation.visit);
        self.show_code(now);
        let problem = (self.block.unknown_condition.map(Problem::UnknownCondition))
            .or(self.identity.described.is_wrong().then_some(Problem::OtherDescription))
            .or(problem);
        self.output(problem.map(|it| Output::Event(Some(id.clone()), Event::Problem(it))));
        let grounds = self.grounds(now, &presentation, presence);
        match self.admit(now, &presentation, &grounds) {
            Ok(admitted) => {
                // Allow twice the lock's time. The check may have to wait for an order to lock.
                // Allow twice the camera's too. It must show two pictures.
                let timing = self.fittings.timing;
                let camera = if self.fittings.has_camera { timing.frame_gap } else { 0 };
                let until = now.saturating_add(timing.lock.max(camera).saturating_mul(2));
                self.phase = Phase::Checking(Box::new(Checking {
                    presentation,
                    admitted,
                    until,
                    is_checked: false,
                    locks_first: false,
                }));
                self.output([Output::Check(id)]);
            }
            Err(refusal) => {
                self.leave_phase(Phase::Refusing(id));
                self.tell(Event::Refused(refusal));
                self.report_decision(&presentation, Report::Refuse(refusal), &grounds);
            }
        }
    }

    fn grounds(&self, now: Millis, presentation: &Presentation, presence: Finding) -> Grounds {
        presentation.grounds(self.block.time, self.gps.and_then(|gps| gps.fix_at(now)), presence)
    }

    fn admit(
        &self,
        now: Millis,
        presentation: &Presentation,
        grounds: &Grounds,
    ) -> Result<Admitted, Refusal> {
        let visit = &presentation.visit;
        if !self.identity.is_ready() || self.block.unknown_condition.is_some() {
            return Err(Refusal::NotOffered);
        }
        let needs =
            |sensor: Sensor| sensor.is_needed_by(visit.policy.steps().into_iter().flatten());
        if needs(Sensor::Camera) && !self.fittings.has_camera
            || needs(Sensor::Contact) && !self.contact.works(now)
        {
            return Err(Refusal::StepsUnsupported);
        }
        presentation.admit(&self.identity.registration, grounds)
    }

    /// Under a seal, the fix and the cause of a refusal go only into the note.
    fn report_decision(&mut self, presentation: &Presentation, report: Report, grounds: &Grounds) {
        let visit = presentation.visit.id.clone();
        let Some((key, _)) = &presentation.unsealed else { return self.report(visit, report) };
        let report = match report {
            Report::Claim { nonce, urpo, .. } => Report::Claim { nonce, urpo, fix: None },
            Report::Refuse(refusal) => Report::Refuse(Grounds::public_refusal(refusal)),
            other => other,
        };
        let signed = self.identity.sign_sealed(visit, report, key, grounds);
        self.directives.extend(signed.map(|it| Directive::SendSealed(Box::new(it))));
    }

    fn refuse(&mut self, visit: VisitId, refusal: Refusal) {
        self.leave_phase(Phase::Refusing(visit.clone()));
        self.tell(Event::Refused(refusal));
        self.report(visit, Report::Refuse(refusal));
    }

    fn claim(
        &mut self,
        now: Millis,
        presentation: Presentation,
        Admitted { zone, grounds }: Admitted,
    ) {
        let (nonce, Grounds { fix, presence, .. }) = (self.identity.draw_nonce(), grounds.clone());
        let visit = &presentation.visit;
        let salt = presentation.unsealed.as_ref().map(|_| self.identity.draw_nonce());
        let criteria = Some(Criteria { zone, judging: self.fittings.judging() });
        let evidence = Evidence { fix, criteria, salt, ..self.evidence(visit, nonce) };
        let until = now.saturating_add(self.fittings.claim_patience);
        let claiming = Claiming { evidence, presentation: presentation.clone(), presence, until };
        self.phase = Phase::Claiming(Box::new(claiming));
        self.store();
        self.report_decision(
            &presentation,
            Report::Claim { nonce, urpo: visit.urpo, fix },
            &grounds,
        );
        self.tell(Event::Claimed { fix });
    }

    /// `visit` is the one being claimed, and the newest block shows that the chain has taken a claim for it.
    fn open(&mut self, now: Millis, visit: &Visit) {
        let Phase::Claiming(claiming) = &self.phase else { return };
        let (mut evidence, by) = (claiming.evidence.clone(), claiming.until);
        if visit.claim != Some(evidence.nonce) || visit.urpo != evidence.urpo {
            // An earlier claim, of which no record is left; `receive` deals with that.
            return self.end(Event::Withdrawn);
        }
        (evidence.block, evidence.time) = (self.block.number, self.block.time);
        let grounds = self.grounds(now, &claiming.presentation, claiming.presence);
        let admitted = match self.admit(now, &claiming.presentation, &grounds) {
            Ok(admitted) => admitted,
            Err(refusal) => {
                self.tell(Event::Problem(Problem::Lapsed(refusal)));
                return self.close(now, evidence);
            }
        };

        evidence.unlock = Unlock::Unconfirmed;
        self.directives.push_back(Directive::Watch(admitted.zone));
        self.directives.push_back(Directive::StopSending);
        self.phase = Phase::Open(Box::new(Stay::new(
            now,
            evidence,
            &visit.policy,
            self.fittings.has_camera,
        )));
        self.store();
        self.leaf.excuse_opening();
        self.leaf.is_bolted_open = false;
        self.leaf.was_open_under_bolt = self.bolt.is_locked() && self.contact.looks_open();
        self.order(now, Motion::Unlock { by });
        self.tell(Event::Unlocking { block: self.block.number });
    }

    fn end(&mut self, event: Event) {
        self.tell(event);
        self.directives.push_back(Directive::StopSending);
        self.leave_phase(Phase::Idle);
        self.store();
    }

    fn evidence(&self, visit: &Visit, nonce: Nonce) -> Evidence {
        Evidence {
            course: Course::Plain,
            visit: visit.id.clone(),
            urpo: visit.urpo,
            subject: visit.subject.clone(),
            nonce,
            fix: None,
            block: self.block.number,
            time: self.block.time,
            unlock: Unlock::NotSent,
            breaches: Vec::new(),
            pattern: self.identity.registration.pattern_digest,
            frames: 0,
            frames_hash: Hash::zero(),
            trace: None,
            locked: false,
            readings: Readings::default(),
            criteria: None,
            salt: None,
        }
    }
}
