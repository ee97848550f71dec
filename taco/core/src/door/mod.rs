//! The door's procedure: check, claim, open, watch, lock, report. Facts from a ledger and
//! observations of the room come in, and orders go out. It knows no proof and no picture.
//!
//! At all times it holds a picture of the door: how the bolt and the leaf stand, how fresh that
//! knowledge is, and whether it wants the bolt locked.
//!
//! Whoever drives it calls [`Door::run_timers`] before each input and [`Door::settle`] after it.

mod admission;
mod alarm;
mod bolt;
mod claim;
mod identity;
mod leaf;
mod locking;
mod notices;
mod presence;
mod relock;
mod retries;
mod stay;
mod steps;
mod unsealing;
mod visit;

use alloc::{boxed::Box, collections::VecDeque};

pub use locking::{CONTACT_OUTAGE, FIRST_READING, SETTLING};
pub use notices::Notices;
pub use presence::{WrongCodes, CODE_DIGITS, CODE_PERIOD, MAX_GUESSERS};
pub(crate) use retries::Retries;
pub use steps::SENSOR_SKEW;
use tokoin_policy::Millis;
use tokoin_protocol::{
    device::{DeviceId, Registration, SigningKey, Zone},
    message::{Report, SignedMessage},
    notice::{SignedNotice, Word},
    proof::Checkpoint,
    record::SignedDescription,
    seal::SealedReport,
    terms::{Judging, CHANGE_DETECTION, UNWATCHED},
    tokoin::VisitId,
};
pub use visit::AFTERMATH;

use self::{
    alarm::Sounder,
    bolt::Bolt,
    claim::{Block, Checking, Claiming},
    identity::Identity,
    leaf::LeafWatch,
    presence::Presence,
    relock::Relock,
    stay::Stay,
};
use crate::{
    contact::Contact,
    controller::{Answer, Event, Hardware, Output, Problem, StoredVisit, Timing},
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
    leaf: LeafWatch,
    presence: Presence,
    bolt: Bolt,
    relock: Relock,
    notices: Notices,
    sent: Option<notices::Sent>,
    sounder: Sounder,
    phase: Phase,
    started: Millis,
    stopping: bool,
    directives: VecDeque<Directive>,
}

/// What a door is fitted with, and the times that follow from that and from its ledger.
#[derive(Clone, Debug)]
pub struct Fittings {
    /// Whether observations come while the door is open.
    pub has_camera: bool,
    pub has_display: bool,
    pub hardware: Hardware,
    pub timing: Timing,
    /// How long after drawing its nonce the door still opens on a claim.
    pub claim_patience: Millis,
}

/// Something that the door wants done, in the order given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Directive {
    Host(Output),
    /// Keep this across a power cut before going on. [`Door::start`] takes it back.
    Store(Box<Memory>),
    /// Send this to the ledger until told to stop.
    Send(Box<SignedMessage>),
    /// The same for the claim or refusal of a sealed tokoin.
    SendSealed(Box<SealedReport>),
    StopSending,
    /// Observe the room from now on. The subject must stay in this zone, if there is one.
    Watch(Option<Zone>),
}

/// What the door must have back after a restart.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Memory {
    /// The revision of the registration that was last proved.
    pub revision: Option<u32>,
    pub visit: Option<StoredVisit>,
    pub notices: Notices,
}

/// What the door has sent, and waits to see on the ledger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Awaited {
    Claim,
    /// A refusal, a verdict or a notice.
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

impl Fittings {
    /// All of them that can decide a verdict.
    pub fn judging(&self) -> Judging {
        let Timing { open, held, quiet, .. } = self.timing;
        let method = if self.has_camera { CHANGE_DETECTION } else { UNWATCHED };
        Judging { method, has_contact: self.hardware.has_contact, open, held, quiet }
    }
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
            leaf: LeafWatch::default(),
            presence: Presence::new(&entropy, fittings.has_display),
            bolt: Bolt::new(fittings.timing.lock),
            relock: Relock::default(),
            notices: Notices::default(),
            sent: None,
            sounder: Sounder::default(),
            phase: Phase::Idle,
            started: 0,
            stopping: false,
            directives: VecDeque::new(),
            fittings,
        }
    }

    /// Locks, and ends any visit that was stored before a restart.
    pub fn start(&mut self, now: Millis, Memory { revision, visit, notices }: Memory) {
        (self.started, self.identity.revision, self.notices) = (now, revision, notices);
        let was_open = visit.as_ref().is_some_and(StoredVisit::has_unlocked);
        if was_open || self.notices.is_alarming() || self.notices.is_unconfirmed() {
            self.bolt.doubt();
        }
        if (was_open || self.notices.is_held()) && self.fittings.hardware.has_contact {
            self.leaf.time_from(now);
        }
        if self.notices.is_unconfirmed() {
            self.bolt.expect_late_unlock(now);
            self.relock.at(now.saturating_add(self.fittings.timing.lock));
        }
        self.lock(now);
        match visit {
            Some(StoredVisit::Open(evidence)) => self.resume(now, evidence),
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
            Phase::Checking(checking) => Some(&checking.presentation.visit.id),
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
            _ => self.sent.as_ref().filter(|sent| sent.is_awaited()).map(|_| Awaited::End),
        }
    }

    /// Whether the next facts should have the device's notices.
    pub fn owes_notices(&self) -> bool {
        !self.notices.is_recorded()
    }

    /// The serial of the description that the ledger needs, while it lacks how this door judges.
    pub(crate) fn owed_description(&self) -> Option<u64> {
        self.identity.described.next_serial().filter(|_| self.identity.is_registered)
    }

    /// The ledger has not taken the description in many tries. Tells the owner if that shuts the door.
    pub(crate) fn note_unheard_description(&mut self) {
        if self.identity.described.is_wrong() {
            self.complain(Problem::OtherDescription);
        }
    }

    pub(crate) fn describe(&self, serial: u64) -> SignedDescription {
        self.identity.describe(serial, self.fittings.judging())
    }

    pub(crate) fn sign_notice(&self, visit: VisitId, word: Word) -> SignedNotice {
        self.identity.sign_notice(visit, word)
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

    /// The evidence of the visit that it has claimed, so far.
    pub fn claimed_visit(&self) -> Option<&Evidence> {
        match &self.phase {
            Phase::Claiming(claiming) => Some(&claiming.evidence),
            Phase::Locking(evidence) | Phase::Reporting(evidence) => Some(evidence),
            _ => self.open_visit(),
        }
    }

    /// Whether nothing is owed to the chain, and the lock has answered.
    pub fn is_at_rest(&self, now: Millis) -> bool {
        matches!(self.phase, Phase::Idle) && !self.is_locking(now) && !self.owes_notices()
    }

    pub fn take_gps(&mut self, reading: Reading) {
        self.gps = Some(reading);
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
            Phase::Checking(_) => self.leave_phase(Phase::Idle),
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
        self.drive(now);
        self.time_claim(now);
        // Relock only while no visit is under way. A visit that is on its way to opening needs the
        // lock at rest, and ends by locking anyway.
        let is_locking = self.bolt.is_wanted_locked();
        if !self.may_open() && self.relock.is_due(now, self.contact.leaf(), is_locking) {
            self.lock_afresh(now);
        }
        let silence = self.sounder.expire(now);
        self.output(silence.map(Output::Sound));
        self.warn(now);
        self.follow_steps(now);
        self.watch_leaf(now);
        self.time_stay(now);
        self.show_code(now);
    }

    /// Does all that follows from an input.
    pub fn settle(&mut self, now: Millis) {
        self.follow_steps(now);
        self.watch_leaf(now);
        self.notice_bolt_in_the_air(now);
        self.drive(now);
        self.claim_once_locked(now);
        self.judge_once_locked(now);
        self.account_for_lock(now);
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
        let (revision, notices) = (self.identity.revision, self.notices.to_store());
        self.directives.push_back(Directive::Store(Box::new(Memory { revision, visit, notices })));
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
