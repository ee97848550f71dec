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
    /// The controller stops, and says whether the door should be locked as the last act.
    Finish {
        locks: bool,
    },
}

/// Dropping this locks a door that it may have left unlocked, whatever has gone wrong.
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
    let (mut must_lock, mut complaint) = (false, None);
    for job in jobs {
        let (result, answered): (_, &dyn Fn(Answer) -> Input) = match &job {
            Job::Check(visit) => (lock.check(), &|answer| {
                Input::LockChecked(visit.clone(), answer == Answer::Confirmed)
            }),
            Job::Lock(serial) => (lock.lock(), &|answer| Input::Lock(*serial, answer)),
            Job::Unlock(serial, opening) => {
                must_lock = true;
                let result = opening.check_time().and_then(|()| lock.unlock(opening));
                (result, &|answer| Input::Lock(*serial, answer))
            }
            Job::Finish { locks } => {
                must_lock = *locks;
                break;
            }
        };
        must_lock &= !(matches!(job, Job::Lock(_)) && result.is_ok());
        // Report a fault once. A lock that is told again and again fails for the same reason each
        // time.
        let fault = result
            .as_ref()
            .err()
            .filter(|fault| !matches!(fault, Fault::Silent))
            .map(|fault| format!("the lock: {fault}"));
        if std::mem::replace(&mut complaint, fault.clone()) != fault {
            fault.map(|fault| inputs.blocking_send(Input::Problem(fault)));
        }
        inputs.blocking_send(answered(answer(&result))).ok();
    }
    if must_lock {
        lock_last(lock.as_mut());
    }
}

/// Locks with no controller left to hear of a failure. Says whether that went well.
pub fn lock_last(lock: &mut dyn Lock) -> bool {
    let fault = lock.lock().err().filter(|fault| !matches!(fault, Fault::Silent));
    fault
        .inspect(|fault| crate::output::remark(&format!("the door may be unlocked: {fault}")))
        .is_none()
}

fn answer(result: &Result<(), Fault>) -> Answer {
    match result {
        Ok(()) => Answer::Confirmed,
        Err(Fault::Failed(_)) => Answer::Failed,
        Err(Fault::Unsent(_)) => Answer::Unsent,
        Err(Fault::Silent) => Answer::Silent,
        Err(Fault::Unknown(_)) => Answer::Unknown,
    }
}
