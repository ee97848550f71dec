//! The loop that carries inputs to the controller and does what it says. It decides nothing.

mod footage;
mod lock_worker;
mod notifier;
mod signals;
mod storage;
mod uptime;

use std::{
    future::{pending, Future},
    time::Duration,
};

use taco_core::{
    contact::Leaf,
    controller::{Answer, BoltReport, Controller, Event, Motion, Order, Output},
    follower::Reply,
    gps::Reading,
    halt::HaltTimer,
};
use tokio::sync::{mpsc, oneshot};
use tokoin_policy::Millis;
use tokoin_protocol::{message::SignedMessage, pass, tokoin::VisitId};

pub use self::{
    footage::Footage,
    lock_worker::{lock_last, LockWorker},
    notifier::Notifier,
    signals::Signals,
    storage::{examine as examine_storage, Storage},
    uptime::{Deadline, Uptime},
};
use crate::{
    battery::Part,
    camera::Sight,
    config::Config,
    display::Display,
    failure::{Context, Result},
    ledger::Link,
    lock::Opening,
};
use lock_worker::Job;

/// How long a controller that is told to stop waits for its verdict to be recorded, beyond the
/// lock's time. The next start delivers what is left.
const FAREWELL: Millis = 1_000;
const MAX_WAITING_INPUTS: usize = 64;

/// What the other threads and tasks send to the loop.
pub enum Input {
    /// The link has a new connection, and waits until the controller knows of it.
    Connected(oneshot::Sender<()>),
    Hint,
    Proof(Vec<u8>),
    Handovers(Vec<u8>),
    NoProof,
    #[cfg(feature = "ethereum")]
    Stated(Box<taco_core::follower::Snapshot>),
    Rejection(Box<SignedMessage>),
    Gps(Reading),
    Contact(Option<Leaf>),
    /// The door contact says that it has been tampered with.
    Tampered,
    /// Whether this part's battery is low.
    Battery(Part, bool),
    Bolt(Option<BoltReport>),
    /// The lock says that somebody has unlocked it.
    Key,
    LockChecked(VisitId, bool),
    Lock(u32, Answer),
    Problem(String),
    /// A node of which a problem was told gives proofs again.
    Reached(String),
}

pub type Inputs = mpsc::Sender<Input>;

/// A controller, and all that it acts through.
pub struct Host<'a> {
    pub controller: Controller,
    /// `None` on Ethereum, which has a pace of its own and may make no block while it is idle.
    pub halt_timer: Option<HaltTimer>,
    pub config: &'a Config,
    pub uptime: Uptime,
    pub storage: Storage<'a>,
    pub link: Link,
    pub lock_worker: &'a LockWorker,
    pub footage: Option<Footage>,
    pub display: Option<Display>,
    pub notifier: &'a mut Notifier,
    /// Whether the lock is within reach, while the camera has yet to answer the same check.
    pub checked: Option<(VisitId, bool)>,
}

pub fn inputs() -> (Inputs, mpsc::Receiver<Input>) {
    mpsc::channel(MAX_WAITING_INPUTS)
}

/// Runs a command's asynchronous part on this thread.
pub fn block_on<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.or_out_of_reach("cannot start")?;
    let result = runtime.block_on(work);
    // Do not wait for blocking tasks. A name lookup that hangs is no reason to stay.
    runtime.shutdown_background();
    result
}

impl Input {
    /// Hands this to the controller, and gives back what is not for it alone.
    pub fn give_to(self, controller: &mut Controller, now: Millis) -> Option<Input> {
        match self {
            Input::Connected(receipt) => {
                controller.handle_connection(now);
                receipt.send(()).ok();
            }
            Input::Hint => controller.handle_hint(now),
            Input::Proof(proof) => controller.handle_reply(now, Reply::Proof(&proof)),
            Input::Handovers(page) => controller.handle_reply(now, Reply::Handovers(&page)),
            Input::NoProof => controller.handle_reply(now, Reply::Missing),
            #[cfg(feature = "ethereum")]
            Input::Stated(snapshot) => controller.handle_reply(now, Reply::Stated(snapshot)),
            Input::Rejection(message) => controller.handle_rejection(now, &message),
            Input::Lock(serial, answer) => controller.handle_lock(now, serial, answer),
            Input::Gps(reading) => controller.handle_gps(now, reading),
            Input::Contact(reading) => controller.handle_contact(now, reading),
            Input::Key => controller.handle_key(now),
            Input::Bolt(report) => controller.handle_bolt(now, report),
            Input::LockChecked(..)
            | Input::Problem(_)
            | Input::Reached(_)
            | Input::Tampered
            | Input::Battery(..) => return Some(self),
        }
        None
    }
}

impl Host<'_> {
    pub async fn run(mut self, inputs: mpsc::Receiver<Input>, signals: Signals) -> Result<()> {
        let result = self.serve(inputs, signals).await;
        self.lock_worker
            .give(Job::Finish { locks: self.controller.needs_locking(self.uptime.now()) });
        result
    }

    async fn serve(
        &mut self,
        mut inputs: mpsc::Receiver<Input>,
        mut signals: Signals,
    ) -> Result<()> {
        // Lock first: trimming can be slow.
        self.obey()?;
        self.storage.tidy(self.notifier);
        let mut stop_by = None;
        loop {
            self.answer_check();
            self.obey()?;
            self.check_pace();
            let now = self.uptime.now();
            if stop_by.is_some_and(|by| self.controller.is_at_rest(now) || now >= by) {
                return Ok(());
            }
            let tick = Duration::from_millis(self.controller.tick_interval());
            tokio::select! {
                () = signals.next(), if stop_by.is_none() => {
                    self.controller.handle_stop(self.uptime.now());
                    stop_by = Some(self.uptime.now() + self.config.lock.timeout + FAREWELL);
                }
                Some(input) = inputs.recv() => self.take(input),
                sight = next_sight(&mut self.footage) => self.see(sight),
                () = tokio::time::sleep(tick) => self.controller.handle_tick(self.uptime.now()),
            }
        }
    }

    fn take(&mut self, input: Input) {
        // Pass the date on. The machine's clock may have been corrected since the last input.
        self.controller.handle_date(0, self.uptime.calendar());
        match input.give_to(&mut self.controller, self.uptime.now()) {
            Some(Input::LockChecked(visit, in_reach)) => self.checked = Some((visit, in_reach)),
            Some(Input::Problem(text)) => self.notifier.log.problem(text),
            Some(Input::Tampered) => self.notifier.announce_tampering(),
            Some(Input::Battery(part, is_low)) => self.notifier.announce_battery(part, is_low),
            Some(Input::Reached(text)) => self.notifier.log.reached(text),
            _ => {}
        }
    }

    fn check_pace(&mut self) {
        let (now, controller) = (self.uptime.now(), &self.controller);
        if let Some(pace) = self.halt_timer.as_mut().and_then(|it| it.check(now, controller)) {
            self.notifier.announce_pace(pace);
        }
    }

    fn answer_check(&mut self) {
        let Some(view) = self.footage.as_ref().map_or(Some(None), Footage::view) else { return };
        if let Some((visit, in_reach)) = self.checked.take() {
            self.controller.handle_check(self.uptime.now(), &visit, in_reach, view);
        }
    }

    fn see(&mut self, mut sight: Sight) {
        let evidence = self.controller.open_visit();
        if let Some(fault) = self.footage.as_mut().and_then(|it| it.take(&mut sight, evidence)) {
            self.notifier.log.problem(fault);
        }
        let now = self.uptime.now();
        match sight {
            Sight::Frame(shot) => self.controller.handle_frame(now, shot.frame),
            Sight::End => self.controller.handle_camera_end(now),
            Sight::Fault(_) => self.controller.handle_tick(now),
        }
    }

    fn obey(&mut self) -> Result<()> {
        while let Some(output) = self.controller.poll_output() {
            match output {
                Output::Store(stored) => {
                    self.storage.store(&stored, self.footage.as_ref(), self.notifier)?
                }
                Output::Evidence(evidence, seal) => {
                    self.storage.keep(&evidence, &seal, self.notifier)?
                }
                Output::Prove(_)
                | Output::Handovers(_)
                | Output::Read(_)
                | Output::Submit(_)
                | Output::SubmitSealed(_)
                | Output::Notify(_)
                | Output::Describe(_)
                | Output::OtherNode => self.link.serve(output),
                Output::Show(code) => {
                    if let Some(fault) = self.display.as_mut().and_then(|it| it.show(code)) {
                        self.notifier.log.problem(format!("the display: {fault}"));
                    }
                }
                Output::Check(visit) => self.check(visit),
                Output::Lock(order) => self.lock_worker.give(self.job(order)),
                Output::Sound(sound) => self.notifier.sound(sound),
                Output::Event(visit, event) => self.announce(visit.as_ref(), &event),
            }
        }
        if !self.controller.may_open() {
            self.footage.iter_mut().for_each(Footage::stop);
        }
        Ok(())
    }

    fn check(&mut self, visit: VisitId) {
        self.checked = None;
        if let Err(fault) = self.storage.reserve(self.notifier) {
            self.notifier.announce_disk(fault.to_string());
            return self.controller.handle_no_room(self.uptime.now(), &visit);
        }
        self.footage.iter_mut().for_each(Footage::start);
        self.lock_worker.give(Job::Check(visit))
    }

    /// An order to unlock whose visit has ended meanwhile becomes one to lock.
    fn job(&self, order: Order) -> Job {
        match (order.motion, self.controller.open_visit()) {
            (Motion::Unlock { by }, Some(evidence)) => {
                let pass_payload =
                    pass::payload(&self.controller.progress().genesis, &evidence.visit);
                let (by, subject) = (self.uptime.deadline(by), evidence.subject.clone());
                Job::Unlock(order.serial, Opening { by, subject, pass_payload })
            }
            _ => Job::Lock(order.serial),
        }
    }

    fn announce(&mut self, visit: Option<&VisitId>, event: &Event) {
        let frame = match (event, &mut self.footage) {
            (Event::Alert(breach), Some(footage)) => {
                breach.frame.and_then(|it| footage.name_of(&it))
            }
            (Event::Unlock(Answer::Confirmed), Some(footage)) => {
                footage.play();
                None
            }
            _ => None,
        };
        if let Some(claimed) = self.controller.claimed_visit() {
            self.notifier.log.note_subject(&claimed.visit, &claimed.subject);
        }
        self.notifier.announce(visit, event, frame);
    }
}

async fn next_sight(footage: &mut Option<Footage>) -> Sight {
    match footage {
        Some(footage) => footage.next().await,
        None => pending().await,
    }
}
