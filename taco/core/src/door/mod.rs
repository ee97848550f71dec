//! The door's procedure: check, claim, open, watch, lock, report. Facts from a ledger and
//! observations of the room come in, and orders go out. It knows no proof and no picture.
//!
//! Whoever drives it calls [`Door::run_timers`] before each input and [`Door::settle`] after it.

mod admission;
mod alarm;
mod bolt;
mod claim;
mod identity;
mod presence;
mod relock;
mod stay;
mod steps;
mod visit;

use alloc::{boxed::Box, collections::VecDeque};

pub use presence::{CODE_DIGITS, CODE_PERIOD, MAX_GUESSERS};
pub use steps::SENSOR_SKEW;
use tokoin_policy::Millis;
use tokoin_protocol::{
    device::{DeviceId, Registration, SigningKey, Zone},
    message::{Report, SignedMessage},
    proof::Checkpoint,
    tokoin::VisitId,
};
pub use visit::AFTERMATH;

use self::{
    alarm::Sounder,
    bolt::Bolt,
    claim::{Block, Checking, Claiming},
    identity::Identity,
    presence::Presence,
    relock::Relock,
    stay::Stay,
};
use crate::{
    contact::{Contact, Leaf},
    controller::{Answer, Event, Motion, Output, Problem, StoredVisit, Timing},
    evidence::Evidence,
    gps::Reading,
};

/// One door, and the visit that it is busy with.
#[derive(Clone, Debug)]
pub struct Door {
    identity: Identity,
    fittings: Fittings,
    /// The newest block of which it has facts.
    block: Block,
    /// The last problem that was told, so that it is told once.
    problem: Option<Problem>,
    gps: Option<Reading>,
    contact: Contact,
    presence: Presence,
    bolt: Bolt,
    relock: Relock,
    sounder: Sounder,
    phase: Phase,
    stopping: bool,
    directives: VecDeque<Directive>,
}

/// What a door is fitted with, and the times that follow from that and from its ledger.
#[derive(Clone, Debug)]
pub struct Fittings {
    /// Whether observations come while the door is open.
    pub has_camera: bool,
    pub has_display: bool,
    pub timing: Timing,
    /// How long after drawing its nonce the door still opens on a claim.
    pub claim_patience: Millis,
}

/// Something that the door wants done, in the order given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Directive {
    Host(Output),
    /// Keep this across a power cut before going on. [`Door::start`] takes it back.
    Store {
        revision: Option<u32>,
        visit: Option<Box<StoredVisit>>,
    },
    /// Send this to the ledger until told to stop.
    Send(Box<SignedMessage>),
    StopSending,
    /// Observe the room from now on. The subject must stay in this zone, if there is one.
    Watch(Option<Zone>),
}

/// What the door has sent, and waits to see on the ledger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Awaited {
    Claim,
    /// A refusal or a verdict.
    End,
}

#[derive(Clone, Debug)]
enum Phase {
    Idle,
    /// Waits for the camera and the lock to be checked.
    Checking(Box<Checking>),
    /// Waits for proof that the refusal is recorded.
    Refusing(VisitId),
    /// Waits for proof that the claim is final.
    Claiming(Box<Claiming>),
    /// The lock has been told to open.
    Open(Box<Stay>),
    /// Waits for the lock's answer before the verdict.
    Locking(Evidence),
    /// Waits for proof that the verdict is recorded.
    Reporting(Evidence),
}

impl Door {
    /// `entropy` is secret random bytes, new at every start.
    pub fn new(
        key: SigningKey,
        registration: Registration,
        start: &Checkpoint,
        fittings: Fittings,
        entropy: [u8; 32],
    ) -> Self {
        Door {
            identity: Identity::new(key, registration, start.genesis, entropy),
            block: Block { number: start.number, time: start.time, unknown_condition: None },
            problem: None,
            gps: None,
            contact: Contact::default(),
            presence: Presence::new(&entropy, fittings.has_display),
            bolt: Bolt::new(fittings.timing.lock),
            relock: Relock::default(),
            sounder: Sounder::default(),
            phase: Phase::Idle,
            stopping: false,
            directives: VecDeque::new(),
            fittings,
        }
    }

    /// Locks, and ends any visit that was stored before a restart.
    pub fn start(&mut self, now: Millis, revision: Option<u32>, visit: Option<StoredVisit>) {
        self.identity.revision = revision;
        self.lock(now);
        match visit {
            Some(StoredVisit::Open(evidence)) => self.interrupt(now, evidence),
            Some(StoredVisit::Judged(evidence)) => self.announce(evidence),
            None => {}
        }
    }

    pub fn poll_directive(&mut self) -> Option<Directive> {
        self.directives.pop_front()
    }

    pub fn device(&self) -> DeviceId {
        self.identity.registration.device
    }

    /// The visit that the door is busy with.
    pub fn visit(&self) -> Option<&VisitId> {
        match &self.phase {
            Phase::Idle => None,
            Phase::Checking(checking) => Some(&checking.visit.id),
            Phase::Refusing(visit) => Some(visit),
            Phase::Claiming(claiming) => Some(&claiming.evidence.visit),
            Phase::Open(stay) => Some(stay.visit()),
            Phase::Locking(evidence) | Phase::Reporting(evidence) => Some(&evidence.visit),
        }
    }

    pub fn awaited(&self) -> Option<Awaited> {
        match self.phase {
            Phase::Claiming(_) => Some(Awaited::Claim),
            Phase::Refusing(_) | Phase::Reporting(_) => Some(Awaited::End),
            _ => None,
        }
    }

    /// What keeps the door shut, as it was last told.
    pub fn problem(&self) -> Option<Problem> {
        self.problem
    }

    /// Whether the door may soon open, or is open, so that the camera should run.
    pub fn may_open(&self) -> bool {
        matches!(self.phase, Phase::Checking(_) | Phase::Claiming(_) | Phase::Open(_))
    }

    /// The evidence of the visit for which the door is open. It says who the subject is, and which
    /// frames to hold on to; its steps and trace are filled in when it is stored.
    pub fn open_visit(&self) -> Option<&Evidence> {
        match &self.phase {
            Phase::Open(stay) => Some(stay.draft()),
            _ => None,
        }
    }

    /// Whether nothing is owed to the chain, and the lock has answered.
    pub fn is_at_rest(&self) -> bool {
        matches!(self.phase, Phase::Idle) && !self.bolt.is_moving()
    }

    pub fn take_gps(&mut self, reading: Reading) {
        self.gps = Some(reading);
    }

    /// `None` if the contact could not be read.
    pub fn take_contact(&mut self, now: Millis, reading: Option<Leaf>) {
        self.contact.take(now, reading);
    }

    /// The lock's answer to the order with this serial.
    pub fn take_answer(&mut self, now: Millis, serial: u32, answer: Answer) {
        match (self.bolt.settle(now, serial, answer), answer) {
            (Some(Motion::Unlock { .. }), _) => self.begin_stay(now, answer),
            (Some(Motion::Lock), Answer::Confirmed) => self.tell(Event::Locked),
            (Some(Motion::Lock), _) => self.tell(Event::LockFailed),
            (None, _) => {}
        }
    }

    /// Tells the owner of a problem, unless it is the last one that they were told of.
    pub fn complain(&mut self, problem: Problem) {
        if self.problem.replace(problem) != Some(problem) {
            self.tell(Event::Problem(problem));
        }
    }

    /// Locks, ends the visit, and takes no other.
    pub fn stop(&mut self, now: Millis) {
        self.stopping = true;
        self.lock(now);
        match &self.phase {
            Phase::Checking(_) => self.phase = Phase::Idle,
            Phase::Claiming(claiming) => self.close(now, claiming.evidence.clone()),
            Phase::Open(_) => self.abandon(now),
            _ => {}
        }
        self.store();
    }

    /// Does all that has fallen due.
    pub fn run_timers(&mut self, now: Millis) {
        if let Some(serial) = self.bolt.overdue(now) {
            self.take_answer(now, serial, Answer::Unknown);
        }
        if self.bolt.needs_retry(now) {
            self.order(now, Motion::Lock);
        }
        self.time_claim(now);
        // Relock only while no visit is under way. A visit that is on its way to opening needs the
        // lock at rest, and ends by locking anyway.
        if !self.may_open() && self.relock.is_due(now, self.contact.leaf()) {
            self.lock_afresh(now);
        }
        let silence = self.sounder.expire(now);
        self.output(silence.map(Output::Sound));
        self.warn(now);
        self.follow_steps(now);
        self.time_stay(now);
        self.show_code(now);
    }

    /// Does all that follows from an input.
    pub fn settle(&mut self, now: Millis) {
        self.follow_steps(now);
        self.judge_once_locked();
    }

    /// Asks for what must outlast a restart to be stored.
    pub fn store(&mut self) {
        let visit = match &self.phase {
            Phase::Idle | Phase::Checking(_) | Phase::Refusing(_) => None,
            Phase::Claiming(claiming) => Some(StoredVisit::Open(claiming.evidence.clone())),
            Phase::Open(stay) => Some(StoredVisit::Open(stay.evidence())),
            Phase::Locking(evidence) => Some(StoredVisit::Open(evidence.clone())),
            Phase::Reporting(evidence) => Some(StoredVisit::Judged(evidence.clone())),
        };
        let (revision, visit) = (self.identity.revision, visit.map(Box::new));
        self.directives.push_back(Directive::Store { revision, visit });
    }

    fn lock(&mut self, now: Millis) {
        if !self.bolt.was_told_to_lock() {
            self.order(now, Motion::Lock);
        }
    }

    /// Locks even if it is locked: the subject may since have opened the door from inside.
    fn lock_afresh(&mut self, now: Millis) {
        if self.bolt.is_locked() {
            self.order(now, Motion::Lock);
        }
        self.lock(now);
    }

    fn order(&mut self, now: Millis, motion: Motion) {
        let order = self.bolt.order(now, motion);
        self.output([Output::Lock(order)]);
    }

    fn show_code(&mut self, now: Millis) {
        let code = self.presence.renew(now);
        self.output(code.map(Output::Show));
    }

    fn report(&mut self, visit: VisitId, report: Report) {
        self.directives.push_back(Directive::Send(Box::new(self.identity.sign(visit, report))));
    }

    fn tell(&mut self, event: Event) {
        self.output([Output::Event(self.visit().cloned(), event)]);
    }

    fn output(&mut self, outputs: impl IntoIterator<Item = Output>) {
        outputs.into_iter().for_each(|output| self.directives.push_back(Directive::Host(output)));
    }
}
