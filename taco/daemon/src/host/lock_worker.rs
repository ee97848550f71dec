//! Works the lock on a thread of its own, one job after another, so that a slow lock holds up
//! neither the timers nor the camera, and an order to lock never overtakes one to unlock.

use std::sync::mpsc;

use taco_core::controller::Answer;
use tokoin_protocol::tokoin::VisitId;

use super::{Input, Inputs};
use crate::{
    lock::{Fault, Lock, Opening},
    worker::Worker,
};

/// Orders carry their serial.
pub enum Job {
    Check(VisitId),
    Lock(u32),
    Unlock(u32, Opening),
}

/// Dropping this locks the door, whatever has gone wrong.
pub struct LockWorker(Worker<Job>);

impl LockWorker {
    pub fn start(lock: Box<dyn Lock>, inputs: Inputs) -> Self {
        LockWorker(Worker::start(move |jobs| work(lock, &jobs, &inputs)))
    }

    pub fn give(&self, job: Job) {
        self.0.give(job);
    }
}

fn work(mut lock: Box<dyn Lock>, jobs: &mpsc::Receiver<Job>, inputs: &Inputs) {
    let (mut is_locked, mut complaint) = (false, None);
    for job in jobs {
        let result = match &job {
            Job::Check(_) => lock.check(),
            Job::Lock(_) => lock.lock(),
            Job::Unlock(_, opening) => opening.check_time().and_then(|()| lock.unlock(opening)),
        };
        // Report a fault once. A lock that is told again and again fails for the same reason each
        // time.
        let fault = result.as_ref().err().map(|fault| format!("the lock: {fault}"));
        if std::mem::replace(&mut complaint, fault.clone()) != fault {
            fault.map(|fault| inputs.blocking_send(Input::Problem(fault)));
        }
        let input = match job {
            Job::Check(visit) => Input::LockChecked(visit, result.is_ok()),
            Job::Lock(serial) | Job::Unlock(serial, _) => {
                is_locked = matches!(job, Job::Lock(_)) && result.is_ok();
                Input::Lock(serial, answer(&result))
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
