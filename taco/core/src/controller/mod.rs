//! The procedure of a visit: prove, check, claim, open, watch, lock, report.
//!
//! The host calls a `handle_*` method for each input and [`Controller::handle_tick`] in between,
//! and after each call does all that [`Controller::poll_output`] yields, in order. Every input
//! first lets the timers run, so nothing that arrives late is taken as in time.

mod admission;
mod alarm;
mod bolt;
mod claim;
mod io;
mod link;
mod presence;
mod procedure;
mod proofs;
mod relock;
mod stay;
mod stored;
#[cfg(feature = "unproved")]
mod unproved;
mod verdict;

use alloc::{boxed::Box, collections::VecDeque};

use tokoin_policy::Millis;
use tokoin_protocol::{
    device::{Registration, SigningKey},
    finality::SetId,
    message::{Message, Report, SignedMessage},
    proof::Checkpoint,
    tokoin::VisitId,
    Hash, Version,
};

pub use claim::{Snapshot, CLAIM_PATIENCE};
pub use io::*;
pub use presence::{CODE_DIGITS, CODE_PERIOD, MAX_GUESSERS};
pub use procedure::SENSOR_SKEW;
pub use stay::AFTERMATH;
pub use stored::{Mismatch, Record, Stored};

use crate::{
    contact::{Contact, Leaf},
    evidence::Evidence,
    gps::Reading,
    light_client::LightClient,
    vision::Pattern,
};
use bolt::Bolt;
use claim::{Checking, Claiming};
use link::{NodeWatchdog, Outbox, Poll};
use presence::Presence;
use relock::Relock;
use stay::Stay;

/// How often to ask for a proof, and to tick, while the subject waits for the chain.
const EAGER: Millis = 10;
/// How often to ask for a proof otherwise. Hints make it sooner.
const PATIENT: Millis = 500;

/// The controller of one door.
pub struct Controller {
    key: SigningKey,
    registration: Registration,
    pattern: Option<Pattern>,
    timing: Timing,
    claim_patience: Millis,
    entropy: Hash,

    chain: LightClient,
    /// Chain time when progress was last stored.
    stored_at: Millis,
    /// A later validator set that a node has named, and should show the handovers to.
    sought_set: Option<SetId>,
    revision: Option<u32>,
    ready: bool,
    /// The last problem that was told, so that it is told once.
    problem: Option<Problem>,
    poll: Poll,
    outbox: Outbox,
    node_watchdog: NodeWatchdog,

    gps: Option<Reading>,
    contact: Contact,
    /// `None` for a door with no display.
    presence: Option<Presence>,
    bolt: Bolt,
    relock: Relock,
    sounding_until: Option<Millis>,
    phase: Phase,
    stopping: bool,
    outputs: VecDeque<Output>,
}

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

impl Controller {
    /// Starts by locking the door, and by ending any visit that a restart cut short.
    pub fn new(now: Millis, setup: Setup) -> Result<Self, Mismatch> {
        let (mut checkpoint, mut revision, mut record) = (setup.checkpoint, None, None);
        if let Some(stored) = setup.stored {
            stored.check(&setup.registration.device, &checkpoint)?;
            // Both must hold. Handovers raise the number and renew no trust, and a time may be one
            // that the members have since set back.
            let is_later = stored.progress.time >= checkpoint.time
                && stored.progress.number >= checkpoint.number;
            // Keys that have been retired could have signed any time.
            if is_later && stored.progress.validators.id >= checkpoint.validators.id {
                checkpoint = stored.progress;
            }
            (revision, record) = (stored.revision, stored.visit);
        }
        let mut controller = Controller {
            key: setup.key,
            registration: setup.registration,
            pattern: setup.pattern,
            timing: setup.timing,
            claim_patience: CLAIM_PATIENCE,
            entropy: setup.entropy.into(),
            stored_at: checkpoint.time,
            chain: LightClient::new(checkpoint, setup.calendar),
            sought_set: None,
            revision,
            ready: false,
            problem: None,
            poll: Poll::default(),
            outbox: Outbox::default(),
            node_watchdog: NodeWatchdog::new(now),
            gps: None,
            contact: Contact::default(),
            presence: setup.has_display.then(|| Presence::new(&setup.entropy)),
            bolt: Bolt::new(setup.timing.lock),
            relock: Relock::default(),
            sounding_until: None,
            phase: Phase::Idle,
            stopping: false,
            outputs: VecDeque::new(),
        };
        controller.lock(now);
        if let Some(record) = record {
            controller.recover(now, record);
        }
        controller.handle_tick(now);
        Ok(controller)
    }

    /// The next thing for the host to do.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// The longest that the host may wait before the next [`Controller::handle_tick`].
    pub fn tick_interval(&self) -> Millis {
        match self.phase {
            Phase::Idle if !self.poll.is_hurried() => PATIENT,
            _ => EAGER,
        }
    }

    /// Whether the door may be open, so that the camera's frames are wanted.
    pub fn is_watching(&self) -> bool {
        matches!(self.phase, Phase::Open(_))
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

    /// The newest that is proved of the chain.
    pub fn progress(&self) -> &Checkpoint {
        self.chain.progress()
    }

    /// Whether the last proof or handover was not believed.
    pub(crate) fn is_distrustful(&self) -> bool {
        matches!(self.problem, Some(Problem::Distrust(_)))
    }

    /// Whether nothing is owed to the chain, and the lock has answered.
    pub fn is_at_rest(&self) -> bool {
        matches!(self.phase, Phase::Idle) && !self.bolt.is_moving()
    }

    /// Time has passed.
    pub fn handle_tick(&mut self, now: Millis) {
        self.handle(now, |_| {});
    }

    /// A node says, or a new connection suggests, that something may have changed.
    pub fn handle_hint(&mut self, now: Millis) {
        self.handle(now, |this| this.poll.hint(now));
    }

    /// The host has connected to a node. That node gets its full time, and at once all that the
    /// last one may have swallowed.
    pub fn handle_connection(&mut self, now: Millis) {
        self.handle(now, |this| {
            (this.node_watchdog, this.sought_set) = (NodeWatchdog::new(now), None);
            this.outbox.send_again(now);
            this.poll.answered();
            this.poll.hint(now);
        });
    }

    /// A node refused an [`Output::Submit`].
    pub fn handle_rejection(&mut self, now: Millis, message: &SignedMessage) {
        self.handle(now, |this| this.outbox.rejected(message));
    }

    /// The receiver's newest reading.
    pub fn handle_gps(&mut self, now: Millis, reading: Reading) {
        self.handle(now, |this| this.gps = Some(reading));
    }

    /// The date at uptime `now`. It takes the place of [`Setup::calendar`] and of the last date.
    pub fn handle_date(&mut self, now: Millis, date: Millis) {
        self.chain.learn_date(now, date);
    }

    /// A reading of the door contact, or `None` if it could not be read. A host that has a contact
    /// reads it several times a second.
    pub fn handle_contact(&mut self, now: Millis, reading: Option<Leaf>) {
        self.handle(now, |this| this.contact.take(now, reading));
    }

    /// The lock's answer to the [`Order`] with this serial.
    pub fn handle_lock(&mut self, now: Millis, serial: u32, answer: Answer) {
        self.handle(now, |this| this.take_answer(now, serial, answer));
    }

    /// The host is about to stop: lock, end the visit, and take no other.
    pub fn handle_stop(&mut self, now: Millis) {
        self.handle(now, |this| {
            this.stopping = true;
            this.lock(now);
            match &this.phase {
                Phase::Checking(_) => this.phase = Phase::Idle,
                Phase::Claiming(claiming) => this.close(now, claiming.evidence.clone()),
                Phase::Open(_) => this.abandon(now),
                _ => {}
            }
            this.store();
        });
    }

    fn handle(&mut self, now: Millis, input: impl FnOnce(&mut Self)) {
        self.run_timers(now);
        input(self);
        self.follow_steps(now);
        self.judge_once_locked(now);
        self.send(now);
    }

    fn run_timers(&mut self, now: Millis) {
        if let Some(serial) = self.bolt.overdue(now) {
            self.take_answer(now, serial, Answer::Unknown);
        }
        if self.bolt.needs_retry(now) {
            self.order(now, Motion::Lock);
        }
        self.time_claim(now);
        self.time_relock(now);
        self.time_sound(now);
        self.warn(now);
        self.follow_steps(now);
        self.time_stay(now);
        self.show_code(now);
    }

    fn take_answer(&mut self, now: Millis, serial: u32, answer: Answer) {
        match (self.bolt.settle(now, serial, answer), answer) {
            (Some(Motion::Unlock { .. }), _) => self.begin_stay(now, answer),
            (Some(Motion::Lock), Answer::Confirmed) => self.tell(Event::Locked),
            (Some(Motion::Lock), _) => self.tell(Event::LockFailed),
            (None, _) => {}
        }
    }

    fn send(&mut self, now: Millis) {
        let awaits_record =
            matches!(self.phase, Phase::Claiming(_) | Phase::Refusing(_) | Phase::Reporting(_));
        if self.node_watchdog.is_failed(now, self.progress().number, awaits_record) {
            self.outputs.push_back(Output::OtherNode);
        }
        let due = self.outbox.take_due(now);
        self.outputs.extend(due.into_iter().map(|message| Output::Submit(Box::new(message))));

        let interval = match self.phase {
            _ if self.poll.is_hurried() => EAGER,
            Phase::Claiming(_) => EAGER,
            Phase::Refusing(_) | Phase::Reporting(_) => 10 * EAGER,
            _ => PATIENT,
        };
        if self.poll.take_turn(now, interval) {
            self.outputs.push_back(self.question());
        }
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
        self.outputs.push_back(Output::Lock(self.bolt.order(now, motion)));
    }

    fn report(&mut self, now: Millis, visit: VisitId, report: Report) {
        let message = Message { device: self.registration.device, visit, report };
        self.outbox.add(now, message.sign(&self.chain.progress().genesis, &self.key));
    }

    fn store(&mut self) {
        let visit = match &self.phase {
            Phase::Idle | Phase::Checking(_) | Phase::Refusing(_) => None,
            Phase::Claiming(claiming) => Some(Record::Open(claiming.evidence.clone())),
            Phase::Open(stay) => Some(Record::Open(stay.evidence())),
            Phase::Locking(evidence) => Some(Record::Open(evidence.clone())),
            Phase::Reporting(evidence) => Some(Record::Judged(evidence.clone())),
        };
        let (device, progress) = (self.registration.device, self.chain.progress().clone());
        self.stored_at = progress.time;
        let stored = Stored { version: Version, device, progress, revision: self.revision, visit };
        self.outputs.push_back(Output::Store(Box::new(stored)));
    }

    fn tell(&mut self, event: Event) {
        self.outputs.push_back(Output::Event(self.phase.visit().cloned(), event));
    }

    fn complain(&mut self, problem: Problem) {
        if self.problem.replace(problem) != Some(problem) {
            self.tell(Event::Problem(problem));
        }
    }
}

impl Phase {
    fn visit(&self) -> Option<&VisitId> {
        match self {
            Phase::Idle => None,
            Phase::Checking(checking) => Some(&checking.visit.id),
            Phase::Refusing(visit) => Some(visit),
            Phase::Claiming(claiming) => Some(&claiming.evidence.visit),
            Phase::Open(stay) => Some(stay.visit()),
            Phase::Locking(evidence) | Phase::Reporting(evidence) => Some(&evidence.visit),
        }
    }
}
