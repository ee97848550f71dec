//! A policy's steps, and how far a visit has come through them.
//!
//! The camera is sure that somebody has left only after a quiet time. So each event is kept with
//! the time at which it happened, and order and deadlines are judged by those times.

use alloc::vec::Vec;

use tokoin_policy::{Act, Millis, Policy, Signal, Step, Steps};
use tokoin_protocol::message::Violation;

use super::alarm::Limit;
use crate::{
    contact::Leaf,
    evidence::{Course, Stage},
    observation::Room,
};

/// How far the camera and the contact may disagree about which of two events came first.
pub const SENSOR_SKEW: Millis = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sensor {
    Contact,
    Camera,
}

/// What the steps ask of the door.
pub(super) enum Turn {
    Done {
        index: usize,
        step: Step,
    },
    Lock,
    /// A step is passed over.
    Waived,
    Breach(Violation),
}

/// What has become of an order to lock.
#[derive(Clone, Copy)]
pub(super) enum Locking {
    UnderWay,
    /// The door is open.
    Hindered,
    Done,
    Failed,
}

const OVERTIME: Turn = Turn::Breach(Violation::Overtime);

#[derive(Clone, Debug)]
pub(super) struct Progress {
    steps: Steps,
    /// When each of the first steps was done.
    done: Vec<Millis>,
    /// The latest event of each kind that a step may still take.
    events: Vec<(Signal, Millis)>,
    /// The last event that a step took from each sensor.
    taken: Vec<(Sensor, Millis)>,
    /// `None` until the door is first seen open.
    leaf: Option<Leaf>,
    room: Occupancy,
    lock_is_ordered: bool,
    /// The `lock` step, if the lock failed it.
    waived: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
enum Occupancy {
    Empty,
    Occupied,
    /// Empty and still, but not yet for long enough.
    Deserted {
        since: Millis,
    },
}

impl Sensor {
    fn of(signal: Signal) -> Self {
        match signal {
            Signal::DoorOpened | Signal::DoorClosed => Sensor::Contact,
            Signal::Entered | Signal::Left => Sensor::Camera,
        }
    }

    pub fn is_needed_by<'a>(self, steps: impl IntoIterator<Item = &'a Step>) -> bool {
        (steps.into_iter())
            .any(|step| matches!(step, Step::Await { event, .. } if Sensor::of(*event) == self))
    }
}

impl Progress {
    /// A lone `unlock` is what a policy without steps does.
    pub fn of(policy: &Policy) -> Option<Self> {
        Some(Progress {
            steps: policy.steps().filter(|steps| steps.len() > 1)?.clone(),
            done: Vec::new(),
            events: Vec::new(),
            taken: Vec::new(),
            leaf: None,
            room: Occupancy::Empty,
            lock_is_ordered: false,
            waived: None,
        })
    }

    pub fn is_finished(&self) -> bool {
        self.done.len() == self.steps.len()
    }

    pub fn still_needs(&self, sensor: Sensor) -> bool {
        sensor.is_needed_by(self.steps.iter().skip(self.done.len()))
    }

    /// Whether the door is open, though the steps leave it closed.
    pub fn is_left_open(&self) -> bool {
        let last = self.steps.iter().rfind(|step| Sensor::Contact.is_needed_by([*step]));
        matches!(last, Some(Step::Await { event: Signal::DoorClosed, .. }))
            && self.leaf == Some(Leaf::Open)
    }

    pub fn times_the_closing(&self) -> bool {
        self.steps.iter().skip(self.done.len()).any(|step| {
            matches!(step, Step::Await { event: Signal::DoorClosed, within_seconds: Some(_) })
        })
    }

    /// The awaited step's own limit, if it has one.
    pub fn limit(&self) -> Option<Limit> {
        let Step::Await { within_seconds, .. } = self.steps.get(self.done.len())? else {
            return None;
        };
        Some(Limit { start: *self.done.last()?, allowed: Millis::from((*within_seconds)?) * 1000 })
    }

    /// The record of a visit whose door was unlocked at `opened`. It leaves out a waived step, which
    /// would read as either done or missed.
    pub fn course(&self, opened: Millis) -> Course {
        let stages = self.steps.iter().enumerate().filter(|(index, _)| Some(*index) != self.waived);
        let stages = stages.map(|(index, step)| Stage {
            step: *step,
            after: self.done.get(index).map(|at| at.saturating_sub(opened)),
        });
        Course::Steps(stages.collect())
    }

    /// Takes the door's position. One that stood open before the visit has opened now.
    pub fn feel(&mut self, now: Millis, leaf: Option<Leaf>) {
        match (self.leaf, leaf) {
            (None | Some(Leaf::Closed), Some(Leaf::Open)) => {
                self.forget(Signal::DoorClosed);
                self.note(Signal::DoorOpened, now);
            }
            (Some(Leaf::Open), Some(Leaf::Closed)) => self.note(Signal::DoorClosed, now),
            _ => return,
        }
        self.leaf = leaf;
    }

    /// Takes who is in the room by a live frame.
    pub fn look(&mut self, now: Millis, seen: Room, quiet: Millis) {
        if seen == Room::Occupied {
            self.forget(Signal::Left);
            self.note(Signal::Entered, now);
            self.room = Occupancy::Occupied;
        }
        self.room = match self.room {
            Occupancy::Empty => Occupancy::Empty,
            _ if !seen.is_left(0) => Occupancy::Occupied,
            Occupancy::Occupied => Occupancy::Deserted { since: now },
            deserted => deserted,
        };
        if let (Occupancy::Deserted { since }, true) = (self.room, seen.is_left(quiet)) {
            self.note(Signal::Left, since);
            self.room = Occupancy::Empty;
        }
    }

    /// Goes on from the lock's answer to the unlock. No step may be left at `end`.
    pub fn next(&mut self, now: Millis, end: Millis, locking: Locking) -> Option<Turn> {
        let index = self.done.len();
        let step = *self.steps.get(index)?;
        let previous = self.done.last().copied().unwrap_or(now);
        let at = match step {
            Step::Do(Act::Unlock) => now,
            Step::Do(Act::Lock) if !self.lock_is_ordered => {
                self.lock_is_ordered = true;
                return Some(Turn::Lock);
            }
            Step::Do(Act::Lock) => match locking {
                Locking::Done => now,
                // A slow lock must not use up the subject's time.
                Locking::UnderWay => return None,
                Locking::Hindered => return (now >= end).then_some(OVERTIME),
                // A jam is not the subject's doing.
                Locking::Failed => {
                    self.waived = Some(index);
                    self.done.push(now);
                    return Some(Turn::Waived);
                }
            },
            Step::Await { event, .. } => {
                let deadline = self.limit().map_or(end, |limit| end.min(limit.end()));
                let Some(at) = self.take(event, deadline) else {
                    let earliest = match (event, self.room) {
                        (Signal::Left, Occupancy::Deserted { since }) => since,
                        _ => now,
                    };
                    return (earliest >= deadline).then_some(OVERTIME);
                };
                at.max(previous)
            }
        };
        self.done.push(at);
        Some(Turn::Done { index, step })
    }

    /// The time of this event, if it came in its turn and in time.
    fn take(&mut self, signal: Signal, deadline: Millis) -> Option<Millis> {
        let sensor = Sensor::of(signal);
        let &(_, at) = self.events.iter().find(|(kind, at)| *kind == signal && *at < deadline)?;
        let follows = |&(other, earlier): &(Sensor, Millis)| {
            at.saturating_add(if other == sensor { 0 } else { SENSOR_SKEW }) >= earlier
        };
        if !self.taken.iter().all(follows) {
            return None;
        }
        self.forget(signal);
        self.taken.retain(|(other, _)| *other != sensor);
        self.taken.push((sensor, at));
        Some(at)
    }

    fn note(&mut self, signal: Signal, at: Millis) {
        self.forget(signal);
        self.events.push((signal, at));
    }

    fn forget(&mut self, signal: Signal) {
        self.events.retain(|(kind, _)| *kind != signal);
    }
}
