//! Works the lock on a thread of its own, one job after another, so that a slow lock holds up
//! neither the timers nor the camera, and an order to lock never overtakes one to unlock.

use std::{
    sync::mpsc,
    thread::{self, JoinHandle},
};

use taco_core::controller::{Answer, Motion, Order};
use tokoin_protocol::tokoin::VisitId;

use super::{Input, Inputs, Uptime};
use crate::lock::{Fault, Lock};

pub enum Job {
    Check(VisitId),
    Move(Order),
}

/// Dropping this locks the door, whatever has gone wrong.
pub struct Hands {
    jobs: Option<mpsc::Sender<Job>>,
    thread: Option<JoinHandle<()>>,
}

impl Hands {
    pub fn start(lock: Box<dyn Lock>, uptime: Uptime, inputs: Inputs) -> Self {
        let (sender, jobs) = mpsc::channel();
        let thread = thread::spawn(move || work(lock, &jobs, uptime, &inputs));
        Hands { jobs: Some(sender), thread: Some(thread) }
    }

    pub fn give(&self, job: Job) {
        if let Some(jobs) = &self.jobs {
            jobs.send(job).ok();
        }
    }
}

impl Drop for Hands {
    fn drop(&mut self) {
        self.jobs = None;
        self.thread.take().map(JoinHandle::join);
    }
}

fn work(mut lock: Box<dyn Lock>, jobs: &mpsc::Receiver<Job>, uptime: Uptime, inputs: &Inputs) {
    let mut is_locked = false;
    for job in jobs {
        let result = match job {
            Job::Check(_) => lock.check(),
            Job::Move(Order { motion: Motion::Lock, .. }) => lock.lock(),
            Job::Move(Order { motion: Motion::Unlock { by }, .. }) if uptime.now() < by => {
                lock.unlock()
            }
            Job::Move(_) => Err(Fault::Failed("the order to unlock came too late to send".into())),
        };
        if let Err(fault) = &result {
            inputs.blocking_send(Input::Problem(format!("the lock: {fault}"))).ok();
        }
        let input = match job {
            Job::Check(visit) => Input::LockChecked(visit, result.is_ok()),
            Job::Move(order) => {
                is_locked = order.motion == Motion::Lock && result.is_ok();
                Input::Lock(order.serial, answer(&result))
            }
        };
        inputs.blocking_send(input).ok();
    }
    if !is_locked {
        if let Err(fault) = lock.lock() {
            crate::output::remark(&format!("the door may be unlocked: {fault}"));
        }
    }
}

fn answer(result: &Result<(), Fault>) -> Answer {
    match result {
        Ok(()) => Answer::Confirmed,
        Err(Fault::Failed(_)) => Answer::Failed,
        Err(Fault::Unknown(_)) => Answer::Unknown,
    }
}
