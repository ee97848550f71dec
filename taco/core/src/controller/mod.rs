//! The controller of one door. It joins a ledger's [`Follower`], the camera and the [`Door`], and
//! times their traffic with the node.
//!
//! The host calls a `handle_*` method for each input and [`Controller::handle_tick`] in between,
//! and after each call does all that [`Controller::poll_output`] yields, in order. Every input
//! first lets the timers run, so nothing that arrives late is taken as in time.

mod description;
mod io;
mod link;
mod stored;

use alloc::{boxed::Box, collections::VecDeque};

pub use io::*;
use link::Link;
pub use stored::{Mismatch, Stored, StoredVisit};
use tokoin_policy::Millis;
use tokoin_protocol::{message::SignedMessage, notice::Word, proof::Checkpoint, tokoin::VisitId};

use crate::{
    contact::Leaf,
    door::{Directive, Door, Fittings, Memory},
    evidence::{Evidence, Unlock},
    follower::{Follower, News, Reply, SubstrateFollower},
    gps::Reading,
    light_client::LightClient,
    vision::{Pattern, Picture, Rectangle, Watch},
};
pub use crate::{
    door::{
        Notices, AFTERMATH, CODE_DIGITS, CODE_PERIOD, CONTACT_OUTAGE, FIRST_READING, MAX_GUESSERS,
        SENSOR_SKEW, SETTLING,
    },
    follower::{Snapshot, CLAIM_PATIENCE},
};

/// How far chain time may move, either way, before the follower's progress is stored. Flash wears out.
const STORE_INTERVAL: Millis = 10 * 60_000;

pub struct Controller {
    follower: Box<dyn Follower>,
    link: Link,
    door: Door,
    pattern: Option<Pattern>,
    frame_gap: Millis,
    /// While the door is open.
    watch: Option<Watch>,
    /// Chain time when progress was last stored.
    stored_at: Millis,
    outputs: VecDeque<Output>,
}

impl Controller {
    /// A controller on a Tokoin chain. It starts by locking the door, and by ending any visit that
    /// a restart cut short.
    pub fn new(now: Millis, setup: Setup) -> Result<Self, Mismatch> {
        let (device, calendar) = (setup.registration.device, setup.calendar);
        Self::following(now, setup, |start| {
            Box::new(SubstrateFollower::new(LightClient::new(start, calendar), device, calendar))
        })
    }

    /// The same on any ledger. `follower` is given the block from which to go on.
    pub fn following(
        now: Millis,
        setup: Setup,
        follower: impl FnOnce(Checkpoint) -> Box<dyn Follower>,
    ) -> Result<Self, Mismatch> {
        let (mut checkpoint, mut memory) = (setup.checkpoint, Memory::default());
        if let Some(stored) = setup.stored {
            stored.check(&setup.registration.device, &checkpoint)?;
            // Both must hold. Handovers raise the number and renew no trust, and a time may be one
            // that the members have since set back.
            let is_later = stored.progress.time >= checkpoint.time
                && stored.progress.number >= checkpoint.number;
            // Keep the stored progress only if its set is not the older. Keys that have been
            // retired could have signed any time.
            if is_later && stored.progress.validators.id >= checkpoint.validators.id {
                checkpoint = stored.progress;
            }
            memory =
                Memory { revision: stored.revision, visit: stored.visit, notices: stored.notices };
        }
        let follower = follower(checkpoint);
        let fittings = Fittings {
            has_camera: setup.pattern.is_some(),
            has_display: setup.has_display,
            hardware: setup.hardware,
            timing: setup.timing,
            claim_patience: follower.claim_patience(),
        };
        let mut door =
            Door::new(setup.key, setup.registration, follower.progress(), fittings, setup.entropy);
        door.start(now, memory);
        let mut controller = Controller {
            stored_at: follower.progress().time,
            follower,
            link: Link::new(now),
            door,
            pattern: setup.pattern,
            frame_gap: setup.timing.frame_gap,
            watch: None,
            outputs: VecDeque::new(),
        };
        controller.handle_tick(now);
        Ok(controller)
    }

    /// The next thing for the host to do.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// The longest that the host may wait before the next [`Controller::handle_tick`].
    pub fn tick_interval(&self) -> Millis {
        self.link.tick_interval(self.door.visit().is_some())
    }

    /// Whether the door may be open, so that the camera's frames are wanted.
    pub fn is_watching(&self) -> bool {
        self.open_visit().is_some()
    }

    /// See [`Door::may_open`].
    pub fn may_open(&self) -> bool {
        self.door.may_open()
    }

    /// See [`Door::open_visit`].
    pub fn open_visit(&self) -> Option<&Evidence> {
        self.door.open_visit()
    }

    /// See [`Door::claimed_visit`].
    pub fn claimed_visit(&self) -> Option<&Evidence> {
        self.door.claimed_visit()
    }

    /// See [`Door::is_at_rest`].
    pub fn is_at_rest(&self, now: Millis) -> bool {
        self.door.is_at_rest(now)
    }

    /// See [`Door::needs_locking`].
    pub fn needs_locking(&self, now: Millis) -> bool {
        self.door.needs_locking(now)
    }

    /// Whether a picture shows the room of the standard pattern.
    pub fn shows_room(&self, picture: &Picture) -> bool {
        self.pattern.as_ref().is_some_and(|pattern| pattern.is_shown_by(picture))
    }

    /// The newest that is believed of the ledger.
    pub fn progress(&self) -> &Checkpoint {
        self.follower.progress()
    }

    /// Whether the last reply was not believed.
    pub(crate) fn is_distrustful(&self) -> bool {
        matches!(self.door.problem(), Some(Problem::Distrust(_)))
    }

    /// Time has passed.
    pub fn handle_tick(&mut self, now: Millis) {
        self.handle(now, |_| {});
    }

    /// A node says, or a new connection suggests, that something may have changed.
    pub fn handle_hint(&mut self, now: Millis) {
        self.handle(now, |this| this.link.poll.hint(now));
    }

    /// The host has connected to a node. That node gets its full time, and at once all that the
    /// last one may have swallowed.
    pub fn handle_connection(&mut self, now: Millis) {
        self.handle(now, |this| {
            this.take_reply(now, Reply::Missing);
            this.link.restart(now);
        });
    }

    /// The answer to the follower's last question.
    pub fn handle_reply(&mut self, now: Millis, reply: Reply) {
        self.handle(now, |this| this.take_reply(now, reply));
    }

    /// A node's answer to [`Output::Prove`].
    pub fn handle_proof(&mut self, now: Millis, proof: &[u8]) {
        self.handle_reply(now, Reply::Proof(proof));
    }

    /// A node's answer to [`Output::Handovers`].
    pub fn handle_handovers(&mut self, now: Millis, page: &[u8]) {
        self.handle_reply(now, Reply::Handovers(page));
    }

    /// No node answered the follower's last question.
    pub fn handle_no_proof(&mut self, now: Millis) {
        self.handle_reply(now, Reply::Missing);
    }

    /// A node refused an [`Output::Submit`].
    pub fn handle_rejection(&mut self, now: Millis, message: &SignedMessage) {
        self.handle(now, |this| this.link.outbox.rejected(message));
    }

    /// The date at uptime `now`. It takes the place of [`Setup::calendar`] and of the last date.
    pub fn handle_date(&mut self, now: Millis, date: Millis) {
        self.follower.learn_date(now, date);
    }

    /// The receiver's newest reading.
    pub fn handle_gps(&mut self, now: Millis, reading: Reading) {
        self.handle(now, |this| this.door.take_gps(reading));
    }

    /// A reading of the door contact, or `None` if it could not be read. A host that has a contact
    /// reads it several times a second.
    pub fn handle_contact(&mut self, now: Millis, reading: Option<Leaf>) {
        self.handle(now, |this| this.door.take_contact(now, reading));
    }

    /// The lock's answer to the [`Order`] with this serial.
    pub fn handle_lock(&mut self, now: Millis, serial: u32, answer: Answer) {
        self.handle(now, |this| this.door.take_answer(now, serial, answer));
    }

    /// What the lock says unasked, or `None` when it can no longer be heard. A host gives each change
    /// of position, before any answer that rests on it.
    pub fn handle_bolt(&mut self, now: Millis, report: Option<BoltReport>) {
        self.handle(now, |this| this.door.take_report(now, report));
    }

    /// The lock says that somebody has unlocked it. Its position may follow only later.
    pub fn handle_key(&mut self, now: Millis) {
        self.handle(now, |this| this.door.take_key(now));
    }

    /// The answer to [`Output::Check`].
    pub fn handle_check(
        &mut self,
        now: Millis,
        visit: &VisitId,
        lock_in_reach: bool,
        picture: Option<&Picture>,
    ) {
        let sees_room = picture.is_some_and(|picture| self.shows_room(picture));
        self.handle(now, |this| this.door.take_check(now, visit, lock_in_reach, sees_room));
    }

    /// The other answer to [`Output::Check`]: the host has no room to store a visit.
    pub fn handle_no_room(&mut self, now: Millis, visit: &VisitId) {
        self.handle(now, |this| this.door.decline(visit));
    }

    /// The camera's next frame. It counts only while [`Controller::is_watching`].
    pub fn handle_frame(&mut self, now: Millis, frame: Frame) {
        self.handle(now, |this| {
            if let (Some(watch), Some(pattern)) = (&mut this.watch, &this.pattern) {
                let violation = watch.observe(pattern, frame.taken, frame.picture);
                this.door.take_observation(now, watch.observation(frame.digest, violation));
            }
        });
    }

    /// The camera will send no more frames, as at the end of a recording.
    pub fn handle_camera_end(&mut self, now: Millis) {
        self.handle(now, |this| this.door.take_end_of_observations(now));
    }

    /// The host is about to stop: lock, end the visit, and take no other.
    pub fn handle_stop(&mut self, now: Millis) {
        self.handle(now, |this| this.door.stop(now));
    }

    fn handle(&mut self, now: Millis, input: impl FnOnce(&mut Self)) {
        self.door.run_timers(now);
        self.obey_door(now);
        input(self);
        self.door.settle(now);
        self.obey_door(now);
        self.send(now);
    }

    fn take_reply(&mut self, now: Millis, reply: Reply) {
        self.link.poll.answered();
        let trusted = self.progress().validators.id;
        let news = self.follower.take(now, reply, self.door.visit());

        // A change of validators is stored at once, so that no restart brings the retired ones back.
        let (set, block) = (self.progress().validators.id, self.progress().number);
        if set != trusted {
            self.door.store();
            self.obey_door(now);
            self.outputs.push_back(Output::Event(None, Event::Validators { set, block }));
        }
        match news {
            Ok(News::Facts(snapshot)) => self.door.take_facts(now, *snapshot),
            Ok(News::Incomplete) => self.link.poll.again(),
            Ok(News::Nothing) => {}
            Err(distrust) => {
                self.door.complain(distrust.into());
                self.obey_door(now);
                self.outputs.push_back(Output::OtherNode);
            }
        }
        self.obey_door(now);
        if self.progress().time.abs_diff(self.stored_at) >= STORE_INTERVAL {
            self.door.store();
        }
    }

    fn obey_door(&mut self, now: Millis) {
        while let Some(directive) = self.door.poll_directive() {
            match directive {
                Directive::Host(output) => {
                    self.note_progress(&output);
                    self.outputs.push_back(output);
                }
                Directive::Send(message) => self.link.outbox.add(now, *message),
                Directive::SendSealed(report) => self.link.outbox.set_sealed(now, report),
                Directive::StopSending => self.link.outbox.clear(),
                Directive::Watch(zone) => {
                    let watch = Watch::new(zone.as_ref().map(Rectangle::from));
                    self.watch = Some(watch.with_frame_gap(self.frame_gap))
                }
                Directive::Store(memory) => {
                    let (device, progress) = (self.door.device(), self.progress().clone());
                    self.stored_at = progress.time;
                    let Memory { revision, visit, notices } = *memory;
                    let stored = Stored { device, progress, revision, visit, notices };
                    self.outputs.push_back(Output::Store(Box::new(stored)));
                }
            }
        }
        if !self.is_watching() {
            self.watch = None;
        }
    }

    /// Tells the ledger too when the lock has opened, and how far the visit went.
    fn note_progress(&mut self, output: &Output) {
        let (visit, word) = match output {
            Output::Event(Some(visit), Event::Unlock(Answer::Confirmed)) => (visit, Word::Unlocked),
            Output::Evidence(evidence, _) if evidence.unlock != Unlock::NotSent => {
                (&evidence.visit, Word::Passage(evidence.passage()))
            }
            _ => return,
        };
        self.link.outbox.set_progress(self.door.sign_notice(visit.clone(), word));
    }

    fn send(&mut self, now: Millis) {
        let (block, awaited) = (self.progress().number, self.door.awaited());
        if self.link.watchdog.is_failed(now, block, awaited.is_some()) {
            self.outputs.push_back(Output::OtherNode);
        }
        self.outputs.extend(self.link.outbox.take_due(now));
        self.outputs
            .extend(self.link.describing.take_due(now, &mut self.door).map(Output::Describe));
        if self.link.is_time_to_ask(now, awaited) {
            self.outputs
                .push_back(self.follower.question(self.door.visit(), self.door.owes_notices()));
        }
    }
}
