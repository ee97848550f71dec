//! The controller's machine. It does one duty at a time, and may crash or pause between any two.

use std::collections::VecDeque;

use taco_core::{
    controller::{Answer, Motion, Order, StoredVisit},
    door::{Door, Memory},
};
use tokoin_policy::Millis;

use crate::{
    chain::Call,
    controller::{Controller, Disk, Duty, Input, Turn},
    lock::Job,
    proofs::Progress,
    seed::Seed,
    shared::Shared,
    world::World,
};

#[derive(Clone, PartialEq, Hash)]
pub struct Host {
    pub disk: Shared<Disk>,
    /// `None` from a crash until the next start.
    pub process: Option<Process>,
    pub starts: u8,
}

/// All that a crash loses.
#[derive(Clone, PartialEq, Hash)]
pub struct Process {
    pub controller: Controller,
    uptime: Millis,
    /// For how many ticks it has been paused.
    pub pause: Option<u8>,
    pub inbox: VecDeque<Input>,
    pub duties: VecDeque<Duty>,
    /// The messages that it sends again and again.
    pub outbox: Vec<Call>,
}

impl Host {
    pub fn new() -> Self {
        let disk = Disk { progress: Progress::CHECKPOINT, memory: Memory::default() };
        Host { disk: Shared::new(disk), process: None, starts: 0 }
    }

    pub fn door(&self) -> Option<&Door> {
        self.process.as_ref().map(|process| &*process.controller.door)
    }

    pub fn is_at_rest(&self) -> bool {
        self.process.as_ref().is_some_and(|it| it.controller.door.is_at_rest(it.uptime))
    }

    /// Whether it runs, and has something to do.
    pub fn is_busy(&self) -> bool {
        let has_work = |it: &Process| !it.duties.is_empty() || !it.inbox.is_empty();
        self.process.as_ref().is_some_and(|it| it.pause.is_none() && has_work(it))
    }

    /// An input for a process that is down is lost.
    pub fn give(&mut self, input: Input) {
        let Some(process) = &mut self.process else { return };
        if process.inbox.back() != Some(&input) {
            process.inbox.push_back(input);
        }
    }

    pub fn pass_time(&mut self, time: Millis, seed: Option<Seed>) {
        let Some(process) = &mut self.process else { return };
        if process.pause.is_none() || seed != Some(Seed::TimerStopsInPause) {
            process.uptime += time;
        }
        process.pause = process.pause.map(|ticks| ticks + 1);
    }
}

impl World {
    pub fn start_host(&mut self) {
        let entropy = if self.has(Seed::HostRepeatsEntropy) { 0 } else { self.host.starts };
        let turn = Controller::start(&self.host.disk, self.lock.kind, self.chain.time(), entropy);
        self.host.starts += 1;
        self.host.process = Some(Process {
            controller: turn.controller.clone(),
            uptime: 0,
            pause: None,
            inbox: VecDeque::new(),
            duties: VecDeque::new(),
            outbox: Vec::new(),
        });
        self.take_turn(&turn);
        if self.has(Seed::HostDropsStoredVerdict) {
            self.process().outbox.clear();
        }
        self.read_contact();
        self.report(false);
    }

    pub fn crash(&mut self) {
        self.host.process = None;
        self.lock.hang_up();
        self.node.hang_up();
    }

    pub fn lose_disk(&mut self) {
        self.crash();
        self.host.disk = Host::new().disk;
        self.history.is_disk_lost = true;
    }

    /// Does the next duty or, with none left, takes the next input.
    pub fn work(&mut self) {
        let date = self.chain.time();
        let process = self.process();
        if let Some(duty) = process.duties.pop_front() {
            return self.obey(duty);
        }
        let input = process.inbox.pop_front().unwrap();
        let turn = process.controller.take(process.uptime, date, &input);
        self.take_turn(&turn);
    }

    pub fn process(&mut self) -> &mut Process {
        self.host.process.as_mut().unwrap()
    }

    fn take_turn(&mut self, turn: &Turn) {
        let process = self.process();
        process.controller = turn.controller.clone();
        process.duties.extend(turn.duties.iter().cloned());
        if turn.stops_sending {
            process.outbox.clear();
        }
        process.outbox.extend(turn.messages.iter().cloned());
        turn.messages.iter().for_each(|it| self.history.note_written(it, self.chain.time()));
    }

    fn obey(&mut self, duty: Duty) {
        match duty {
            Duty::Store(disk)
                if self.has(Seed::HostSkipsVerdictStore)
                    && matches!(disk.memory.visit, Some(StoredVisit::Judged(_))) => {}
            Duty::Store(disk) => self.host.disk = disk,
            Duty::Check(visit) => self.lock.give(Job::Check(visit)),
            Duty::Order(order) => self.order(*order),
            Duty::Tell { is_locked } => self.history.is_lock_said_to_fail = !is_locked,
            Duty::Announce(incident) => self.history.last_announced = Some(incident),
            Duty::Notify(_) if self.has(Seed::HostDropsNotices) => {}
            Duty::Notify(notice) => self.node.hear_notice(notice),
            Duty::Submit(message) => {
                self.history.note_sent(&message);
                self.node.hear(message);
            }
        }
    }

    /// `Host::job` and `Opening::check_time`, in the daemon.
    fn order(&mut self, Order { serial, motion }: Order) {
        let visit = self.host.door().and_then(Door::open_visit).map(|it| it.visit.entry);
        let (Motion::Unlock { by }, Some(visit)) = (motion, visit) else {
            return self.lock.give(Job::Lock { serial });
        };
        if self.process().uptime >= by && !self.has(Seed::HostIgnoresDeadline) {
            return self.host.give(Input::Answer { serial, answer: Shared::new(Answer::Unsent) });
        }
        self.history.note_unlock(visit, self.chain.time());
        self.lock.give(Job::Unlock { serial, visit });
    }
}
