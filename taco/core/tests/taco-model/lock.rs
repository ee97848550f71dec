//! The lock, and the way to it. It takes its jobs in order, each in one of several ways.

use std::collections::VecDeque;

use taco_core::controller::{Answer, BoltReport, Position};

use crate::{controller::Input, seed::Seed, setup::Entry, shared::Shared, world::World};

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub enum Kind {
    /// It may lock while the door is open. It answers orders, and says nothing else.
    Strike,
    /// It also reports its state after each order, and whenever it is turned.
    ReportingBolt,
    /// It reports only changes, so an order that changes nothing is met with silence.
    TerseBolt,
}

#[derive(Clone, PartialEq, Hash)]
pub struct Lock {
    pub kind: Kind,
    jobs: VecDeque<Job>,
    /// How many of the first jobs came from a process that has crashed, and hears no answer.
    orphans: usize,
    /// What became of the last order. A jam or a loss may last, for good or until any later order.
    pub condition: Fate,
    /// Whether its last move ended in a jam.
    is_stuck: bool,
    /// Whether the host hears nothing from it. Orders still arrive.
    pub is_unheard: bool,
    pub put_off: Option<PutOff>,
    /// Whether time has passed with a job waiting.
    pub is_slow: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub enum Job {
    Check(Entry),
    Lock { serial: u32 },
    Unlock { serial: u32, visit: Entry },
}

/// What becomes of a job.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub enum Fate {
    Obeyed,
    /// The bolt does not move and the lock says so, or it is out of reach for a check.
    Failed,
    OrderLost,
    AnswerLost,
    /// No answer comes, and later jobs overtake it.
    PutOff,
}

/// An unlock that the lock has yet to obey, while it goes on with later jobs.
#[derive(Clone, Copy, PartialEq, Hash)]
pub struct PutOff {
    visit: Entry,
    /// How many ticks ago the lock obeyed a later order.
    overtaken: Option<u8>,
}

impl Kind {
    pub fn is_bolt(self) -> bool {
        self != Kind::Strike
    }
}

impl Lock {
    pub fn new(kind: Kind) -> Self {
        Lock {
            kind,
            jobs: VecDeque::new(),
            orphans: 0,
            condition: Fate::Obeyed,
            is_stuck: false,
            is_unheard: false,
            put_off: None,
            is_slow: false,
        }
    }

    pub fn give(&mut self, job: Job) {
        self.jobs.push_back(job);
    }

    pub fn next_job(&self) -> Option<Job> {
        self.jobs.front().copied()
    }

    /// The jobs that have left the host are still done.
    pub fn hang_up(&mut self) {
        self.orphans = self.jobs.len();
    }

    pub fn pass_time(&mut self) {
        self.put_off.iter_mut().flat_map(|it| &mut it.overtaken).for_each(|ticks| *ticks += 1);
    }

    /// Whether it is the last moment for an unlock that was put off. The door takes one that comes
    /// `Timing::lock` after a later order was obeyed for a resident's.
    pub fn must_unlock_now(&self) -> bool {
        self.put_off.is_some_and(|it| it.overtaken == Some(1))
    }
}

impl World {
    pub fn serve_lock(&mut self, fate: Fate) {
        let (job, before) = (self.lock.jobs.pop_front().unwrap(), self.position());
        if !matches!(job, Job::Check(_)) {
            self.move_as_ordered(job, fate);
        }
        let answer = self.answer(job, fate, before).filter(|_| !self.lock.is_unheard);
        match self.lock.orphans {
            0 => answer.into_iter().for_each(|input| self.host.give(input)),
            _ => self.lock.orphans -= 1,
        }
    }

    pub fn unlock_late(&mut self) {
        let PutOff { visit, .. } = self.lock.put_off.take().unwrap();
        self.history.note_opening(visit);
        self.move_bolt(false);
    }

    pub fn turn_by_hand(&mut self) {
        self.move_bolt(!self.doorway.is_bolted);
        self.history.note_turn(self.doorway.is_bolted);
    }

    pub fn lose_lock(&mut self) {
        self.lock.is_unheard = true;
        self.host.give(Input::Bolt(None));
    }

    /// A broker gives each new listener the state that it has kept.
    pub fn hear_lock(&mut self) {
        self.lock.is_unheard = false;
        self.report(false);
    }

    fn move_as_ordered(&mut self, job: Job, fate: Fate) {
        match (job, fate) {
            (Job::Unlock { visit, .. }, Fate::PutOff) => {
                self.lock.put_off = Some(PutOff { visit, overtaken: None });
                return;
            }
            (_, Fate::OrderLost) => {}
            (_, Fate::Failed) if self.has(Seed::JammedLockConfirms) => {}
            (_, Fate::Failed) => {
                let before = self.position();
                self.lock.is_stuck = true;
                self.report_move(before);
            }
            (Job::Unlock { visit, .. }, _) => {
                self.history.note_opening(visit);
                self.move_bolt(false);
            }
            _ => {
                self.lock.put_off.iter_mut().for_each(|it| it.overtaken = it.overtaken.or(Some(0)));
                self.move_bolt(true);
            }
        }
        self.lock.condition = fate;
    }

    fn move_bolt(&mut self, is_bolted: bool) {
        let before = self.position();
        self.history.is_turned_by_hand &= is_bolted == self.doorway.is_bolted;
        (self.doorway.is_bolted, self.lock.is_stuck) = (is_bolted, false);
        self.report_move(before);
    }

    fn position(&self) -> Position {
        match self.doorway.is_bolted {
            _ if self.lock.is_stuck => Position::Between,
            true => Position::Locked,
            false => Position::Unlocked,
        }
    }

    fn report_move(&mut self, before: Position) {
        if self.lock.kind == Kind::ReportingBolt || self.position() != before {
            self.report(true);
        }
    }

    pub fn report(&mut self, is_fresh: bool) {
        if self.lock.kind.is_bolt() && !self.lock.is_unheard {
            let report = BoltReport { position: self.position(), is_fresh };
            self.host.give(Input::Bolt(Some(Shared::new(report))));
        }
    }

    fn answer(&self, job: Job, fate: Fate, before: Position) -> Option<Input> {
        let is_silent = self.lock.kind == Kind::TerseBolt
            && matches!(job, Job::Lock { .. })
            && [before, self.position()] == [Position::Locked; 2];
        let answer = match fate {
            _ if is_silent => Answer::Silent,
            Fate::Obeyed => Answer::Confirmed,
            Fate::Failed if self.has(Seed::JammedLockConfirms) => Answer::Confirmed,
            Fate::Failed => Answer::Failed,
            Fate::AnswerLost if self.has(Seed::LostAnswerIsFailure) => Answer::Failed,
            Fate::OrderLost | Fate::AnswerLost | Fate::PutOff => return None,
        };
        Some(match job {
            Job::Check(visit) => Input::Checked { visit, in_reach: answer == Answer::Confirmed },
            Job::Lock { serial } | Job::Unlock { serial, .. } => {
                Input::Answer { serial, answer: Shared::new(answer) }
            }
        })
    }
}
