//! Drives the real follower and door as `Controller` does, and sorts what they ask for.

use std::sync::Arc;

use taco_core::{
    contact::Leaf,
    controller::{Answer, BoltReport, Event, Hardware, Order, Output},
    door::{Directive, Door, Fittings, Memory},
    follower::Follower,
};
use tokoin_policy::Millis;
use tokoin_protocol::notice::Incident;

use crate::{
    chain::{Block, Call},
    lock::Kind,
    proofs::Progress,
    setup::{visit_id, Entry, KEY, REGISTRATION, TIMING},
    shared::{Cache, Shared},
};

#[derive(Clone, PartialEq, Hash)]
pub struct Controller {
    pub door: Shared<Door>,
    pub progress: Progress,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Input {
    Contact { is_open: bool },
    Checked { visit: Entry, in_reach: bool },
    Answer { serial: u32, answer: Shared<Answer> },
    Bolt(Option<Shared<BoltReport>>),
    Proof(Shared<Block>),
}

/// What `Stored` holds of a run.
#[derive(Debug)]
pub struct Disk {
    pub progress: Progress,
    pub memory: Memory,
}

/// A directive that something in the model sees. A crash before any other is the same as one after.
#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Duty {
    Store(Shared<Disk>),
    Check(Entry),
    Order(Shared<Order>),
    /// Tell the owner whether the lock has locked.
    Tell {
        is_locked: bool,
    },
    Announce(Shared<Incident>),
    Notify(Call),
    Submit(Call),
}

/// The controller after an input, and what it asked for.
pub struct Turn {
    pub controller: Controller,
    pub duties: Vec<Duty>,
    /// Whether to stop sending the messages of earlier turns.
    pub stops_sending: bool,
    pub messages: Vec<Call>,
}

/// A turn that is under way.
struct Driver {
    door: Door,
    progress: Progress,
    now: Millis,
    duties: Vec<Duty>,
    stops_sending: bool,
    messages: Vec<Call>,
}

thread_local!(static TURNS: Cache<Arc<Turn>> = Cache::new());

impl Controller {
    /// `Controller::following`, at uptime zero.
    pub fn start(disk: &Shared<Disk>, kind: Kind, date: Millis, entropy: u8) -> Arc<Turn> {
        let compute = || {
            let follower = disk.progress.follower(date);
            let (start, claim_patience) = (follower.progress(), follower.claim_patience());
            let hardware = Hardware { has_bolt: kind.is_bolt(), has_contact: true };
            let fittings = Fittings {
                has_camera: false,
                has_display: false,
                hardware,
                timing: TIMING,
                claim_patience,
            };
            let mut door =
                Door::new(KEY.clone(), REGISTRATION.clone(), start, fittings, [entropy; 32]);
            door.start(0, disk.memory.clone());
            let mut driver = Driver::new(door, disk.progress, 0);
            driver.handle(|_| {});
            driver.finish()
        };
        TURNS.with(|turns| turns.get((disk, kind, date, entropy), compute))
    }

    /// `now` is the host's uptime.
    pub fn take(&self, now: Millis, date: Millis, input: &Input) -> Arc<Turn> {
        let compute = || {
            let mut driver = Driver::new(Door::clone(&self.door), self.progress, now);
            driver.take(input, date);
            driver.finish()
        };
        TURNS.with(|turns| turns.get((self, now, date, input), compute))
    }
}

impl Driver {
    fn new(door: Door, progress: Progress, now: Millis) -> Self {
        let (duties, messages) = (Vec::new(), Vec::new());
        Driver { door, progress, now, duties, stops_sending: false, messages }
    }

    fn take(&mut self, input: &Input, date: Millis) {
        let now = self.now;
        match input {
            Input::Contact { is_open } => {
                let reading = Some(if *is_open { Leaf::Open } else { Leaf::Closed });
                // A change counts when the next reading agrees.
                self.handle(|this| this.door.take_contact(now, reading));
                self.handle(|this| this.door.take_contact(now, reading));
            }
            Input::Checked { visit, in_reach } => {
                self.handle(|this| this.door.take_check(now, &visit_id(*visit), *in_reach, false))
            }
            Input::Answer { serial, answer } => {
                self.handle(|this| this.door.take_answer(now, *serial, **answer))
            }
            Input::Bolt(report) => {
                self.handle(|this| this.door.take_report(now, report.as_deref().copied()))
            }
            Input::Proof(block) => {
                self.handle(|this| match &*this.progress.follow(block, &this.door, date) {
                    Ok(snapshot) => this.door.take_facts(now, snapshot.clone()),
                    Err(distrust) => this.door.complain((*distrust).into()),
                })
            }
        }
    }

    /// `Controller::handle`.
    fn handle(&mut self, input: impl FnOnce(&mut Self)) {
        self.door.run_timers(self.now);
        self.obey_door();
        input(self);
        self.door.settle(self.now);
        self.obey_door();
    }

    /// `Controller::obey_door`.
    fn obey_door(&mut self) {
        while let Some(directive) = self.door.poll_directive() {
            match directive {
                Directive::Host(output) => self.duties.extend(duty(output)),
                Directive::Send(signed) => {
                    self.messages.push(Call::Report(Shared::new(signed.message)))
                }
                Directive::SendSealed(_) => panic!("the tokoin is not sealed"),
                Directive::StopSending => (self.messages, self.stops_sending) = (Vec::new(), true),
                Directive::Watch(_) => {}
                Directive::Store(memory) => {
                    let disk = Disk { progress: self.progress, memory: *memory };
                    self.duties.push(Duty::Store(Shared::new(disk)));
                }
            }
        }
    }

    /// `Controller::send`: messages leave after all else that the turn asks for.
    fn finish(self) -> Arc<Turn> {
        let Driver { door, progress, mut duties, stops_sending, messages, .. } = self;
        duties.extend(messages.iter().cloned().map(Duty::Submit));
        let controller = Controller { door: Shared::new(door), progress };
        Arc::new(Turn { controller, duties, stops_sending, messages })
    }
}

fn duty(output: Output) -> Option<Duty> {
    match output {
        Output::Check(visit) => Some(Duty::Check(visit.entry)),
        Output::Lock(order) => Some(Duty::Order(Shared::new(order))),
        Output::Event(_, Event::Locked) => Some(Duty::Tell { is_locked: true }),
        Output::Event(_, Event::LockFailed) => Some(Duty::Tell { is_locked: false }),
        Output::Event(_, Event::Incident(incident)) => Some(Duty::Announce(Shared::new(incident))),
        Output::Notify(signed) => Some(Duty::Notify(Call::Notify(Shared::new(signed.notice)))),
        _ => None,
    }
}
