//! Groups' members and proofs, from each group's log.
//!
//! Anyone may ask, and one proof for a large group takes seconds. So two threads do all the
//! arithmetic, one for quick jobs and one for slow, and a request waits for them only briefly. It
//! is then told to ask again, while the work goes on.

mod proof_cache;
mod roll;
mod worker;

use std::{
    slice,
    sync::{
        mpsc::{sync_channel, Receiver, SyncSender},
        Arc,
    },
    thread,
    time::{Duration, Instant},
};

use parking_lot::{Mutex, MutexGuard};
use tokio::sync::Semaphore;
use tokoin_accumulator::Prover;
use tokoin_policy::GroupId;
use tokoin_protocol::{storage, AccountId};

use crate::history::{self, History};
use proof_cache::ProofCache;
pub use proof_cache::{Kind, Proof, Request};
use roll::{Roll, Rolls};
use worker::{Job, Update, Worker};

/// The longest that one request is held.
const PATIENCE: Duration = Duration::from_secs(2);
/// The most requests that read rolls at once, and the most that wait for each worker. Each holds
/// one of the threads that the whole node shares.
const SEATS: usize = 32;
/// The most jobs in each worker's queue.
const QUEUE: usize = 32;

/// Why a request has no answer.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    History(#[from] history::Error),
    #[error("the node is busy with other requests about groups; ask again")]
    Busy,
    #[error("the node is still reading the group's log; ask again")]
    Reading,
    #[error("the node is still building the proof; ask again")]
    Building,
}

/// Answers as of the newest final block.
pub struct Groups {
    history: Arc<History>,
    rolls: Arc<Mutex<Rolls>>,
    readers: Semaphore,
    cache: Arc<ProofCache>,
    quick: Lane,
    slow: Lane,
}

struct Lane {
    jobs: SyncSender<Job>,
    seats: Semaphore,
}

/// What it takes to answer a member's request.
enum Plan {
    Answer(Proof),
    /// `cost` is in members of a group whose fresh proof takes as long.
    Work {
        job: Box<Job>,
        cost: usize,
        changes: u32,
    },
}

impl Groups {
    pub fn new(history: Arc<History>) -> Self {
        let (rolls, cache) = (Arc::new(Mutex::new(Rolls::new())), Arc::new(ProofCache::new()));
        let [quick, slow] = [(); 2].map(|()| Worker::new(rolls.clone(), cache.clone()));
        let weak = Arc::downgrade(&history);
        Groups {
            quick: Lane::start(|jobs| quick.serve(jobs)),
            slow: Lane::start(|jobs| slow.serve_in_background(jobs, weak)),
            readers: Semaphore::new(SEATS),
            history,
            rolls,
            cache,
        }
    }

    pub fn has(&self, group: GroupId, accounts: &[AccountId]) -> Result<Vec<bool>, Error> {
        let barred = self.barred(group, accounts)?;
        self.with_roll(group, Instant::now() + PATIENCE, |roll| {
            let is_member =
                |(account, is_barred): (_, bool)| !is_barred && roll.member(account).is_some();
            accounts.iter().zip(barred).map(is_member).collect()
        })
    }

    /// `None` for one who is not a member. A barred account may still get a proof of removal.
    pub fn prove(&self, request: &Request) -> Result<Option<Proof>, Error> {
        let deadline = Instant::now() + PATIENCE;
        let is_barred = self.barred(request.group, slice::from_ref(&request.member))? == [true];
        let mut first_changes = None;
        let asked_at = loop {
            let plan = |roll: &Roll| self.plan(roll, request, is_barred);
            let (job, cost, changes) = match self.with_roll(request.group, deadline, plan)? {
                None => return Ok(None),
                Some(Plan::Answer(proof)) => return Ok(Some(proof)),
                Some(Plan::Work { job, cost, changes }) => (job, cost, changes),
            };
            let asked_at = *first_changes.get_or_insert(changes);

            let lane = if cost <= Prover::READY_FOR { &self.quick } else { &self.slow };
            if !self.cache.order(request, || lane.jobs.try_send(*job).is_ok()) {
                return Err(Error::Busy);
            }
            let Ok(_seat) = lane.seats.try_acquire() else { break asked_at };
            self.cache.wait(request, deadline);
            // Go on until a witness has caught up with the group, since earlier clients take no
            // other. A removal cannot be updated.
            if request.kind == Kind::Removal || Instant::now() >= deadline {
                break asked_at;
            }
        };
        match self.cache.latest(request) {
            Some((fits, proof)) if fits >= asked_at || self.will_do(request, fits, asked_at)? => {
                Ok(Some(proof))
            }
            _ => Err(Error::Building),
        }
    }

    /// Whether to answer with a proof that is older than the request: only if the group is still
    /// changing, so that a newer one would be stale too, and the chain still takes this one.
    fn will_do(&self, request: &Request, fits: u32, asked_at: u32) -> Result<bool, Error> {
        let group = self.history.state(&storage::group(request.group))?;
        let recent = self.history.state(&storage::recent_accumulators(request.group))?;
        let recent = recent.unwrap_or_default();
        let is_taken = recent.since_removal_of(&request.member).any(|it| it.changes == fits);
        Ok(is_taken && group.is_some_and(|group| group.changes > asked_at))
    }

    /// Ask this before the roll. Otherwise a block that takes a barred account out of the
    /// accumulator could come between the two, and make it look like a member.
    fn barred(&self, group: GroupId, accounts: &[AccountId]) -> Result<Vec<bool>, Error> {
        let has_bars = self.history.state(&storage::barred_count(group))?.is_some();
        let is_barred = |account: &AccountId| {
            Ok(has_bars && self.history.state(&storage::barred(group, account))?.is_some())
        };
        accounts.iter().map(is_barred).collect()
    }

    fn plan(&self, roll: &Roll, request: &Request, is_barred: bool) -> Option<Plan> {
        let member = roll.member(&request.member)?;
        if is_barred && (request.kind == Kind::Witness || member.copies > u8::MAX.into()) {
            return None;
        }
        let changes = roll.changes;
        let update = match self.cache.latest(request) {
            Some((fits, proof)) if fits >= changes => return Some(Plan::Answer(proof)),
            Some((fits, Proof::Witness(witness))) => (roll.since(fits))
                .filter(|missed| missed.cost() < roll.size)
                .filter(|missed| !missed.removed.contains(&member.prime))
                .zip(roll.accumulator.clone())
                .map(|(missed, accumulator)| Update {
                    witness: *witness,
                    missed,
                    accumulator,
                    changes,
                }),
            _ => None,
        };
        let cost = update.as_ref().map_or(roll.size, |update| update.missed.cost());
        let job = Box::new(Job { request: request.clone(), prime: member.prime.clone(), update });
        Some(Plan::Work { job, cost, changes })
    }

    /// A group that does not exist has nobody in it.
    fn with_roll<T>(
        &self,
        group: GroupId,
        deadline: Instant,
        read: impl FnOnce(&Roll) -> T,
    ) -> Result<T, Error> {
        let _seat = self.readers.try_acquire().map_err(|_| Error::Busy)?;
        let mut rolls = self.rolls.try_lock_until(deadline).ok_or(Error::Busy)?;
        while rolls.advance(&self.history, group)? {
            if let Some(roll) = rolls.current(group) {
                return Ok(read(roll));
            }
            if Instant::now() >= deadline {
                return Err(Error::Reading);
            }
            MutexGuard::bump(&mut rolls);
        }
        Ok(read(&Roll::default()))
    }
}

impl Lane {
    /// The thread ends when the lane is dropped.
    fn start(serve: impl FnOnce(Receiver<Job>) + Send + 'static) -> Self {
        let (jobs, queue) = sync_channel(QUEUE);
        thread::spawn(|| serve(queue));
        Lane { jobs, seats: Semaphore::new(SEATS) }
    }
}
