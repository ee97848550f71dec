//! The threads that build proofs.

use std::{
    sync::{
        mpsc::{Receiver, RecvTimeoutError},
        Arc, Weak,
    },
    time::Duration,
};

use parking_lot::Mutex;
use schnellru::{ByLength, LruMap};
use tokoin_accumulator::{Changes, Element, Prime, Product, Prover, Removal};
use tokoin_policy::GroupId;
use tokoin_protocol::storage;

use super::{
    proof_cache::{Kind, Proof, ProofCache, Request},
    roll::Rolls,
};
use crate::history::History;

/// How many groups' products a worker keeps.
const PRODUCTS: u32 = 4;
/// How often an idle worker looks for a group larger than it is ready for.
const SURVEY: Duration = Duration::from_secs(30);
/// How many members it prepares for between two looks at its queue.
const PREPARATION: usize = 128;

pub struct Job {
    pub request: Request,
    pub prime: Prime,
    /// `None` to build the proof afresh.
    pub update: Option<Update>,
}

/// All that brings an earlier witness up to date.
pub struct Update {
    pub witness: Element,
    pub missed: Changes,
    pub accumulator: Element,
    /// The length of the log after them.
    pub changes: u32,
}

pub struct Worker {
    rolls: Arc<Mutex<Rolls>>,
    cache: Arc<ProofCache>,
    prover: Prover,
    /// Each with the length of the log that it stands for.
    products: LruMap<GroupId, (u32, Product)>,
}

impl Worker {
    pub fn new(rolls: Arc<Mutex<Rolls>>, cache: Arc<ProofCache>) -> Self {
        let products = LruMap::new(ByLength::new(PRODUCTS));
        Worker { rolls, cache, prover: Prover::default(), products }
    }

    pub fn serve(mut self, jobs: Receiver<Job>) {
        jobs.into_iter().for_each(|job| self.finish(job));
    }

    /// Serves at a low priority, and between jobs prepares for the chain's largest group. The
    /// history is weak so that a long job does not keep the database open when the node stops.
    pub fn serve_in_background(mut self, jobs: Receiver<Job>, history: Weak<History>) {
        // Lower the priority on Linux only. Elsewhere this would slow the whole process, not the
        // thread.
        #[cfg(target_os = "linux")]
        if let Err(error) = rustix::process::nice(10) {
            log::warn!("Large groups' proofs keep the node's own priority: {error}");
        }
        let survey = || history.upgrade().map_or(0, |history| largest_group(&history));
        let mut largest = survey();
        loop {
            let ready = self.prover.ready_for();
            match jobs.recv_timeout(if ready < largest { Duration::ZERO } else { SURVEY }) {
                Ok(job) => self.finish(job),
                Err(RecvTimeoutError::Timeout) if ready < largest => {
                    self.prover.prepare_for(ready + PREPARATION);
                }
                Err(RecvTimeoutError::Timeout) => largest = survey(),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn finish(&mut self, Job { request, prime, update }: Job) {
        let proof = match update {
            Some(Update { witness, missed, accumulator, changes }) => missed
                .update(&witness, &prime, &accumulator)
                .map(|witness| (changes, Proof::Witness(Box::new(witness)))),
            None => self.build(&request, &prime),
        };
        self.cache.deliver(request, proof);
    }

    fn build(&mut self, request: &Request, prime: &Prime) -> Option<(u32, Proof)> {
        self.refresh_product(request.group)?;
        let (changes, product) = self.products.get(&request.group)?;
        let proof = match request.kind {
            Kind::Witness => Proof::Witness(Box::new(self.prover.witness(product, prime)?)),
            // With too many copies to take out, the chain bars the member on a partial proof.
            Kind::Removal => Proof::Removal(Box::new(match self.prover.removal(product, prime) {
                Some(removal) => removal,
                None => Removal::partial(self.prover.witness(product, prime)?),
            })),
        };
        Some((*changes, proof))
    }

    /// Multiplies with the rolls unlocked: it takes seconds for a large group.
    fn refresh_product(&mut self, group: GroupId) -> Option<()> {
        let rolls = self.rolls.lock();
        let roll = rolls.current(group)?;
        let (changes, kept) = (roll.changes, self.products.peek(&group));
        let product = match kept.and_then(|(seen, product)| Some((product, roll.since(*seen)?))) {
            Some((product, missed)) => {
                drop(rolls);
                product.after(&missed)
            }
            None => {
                let primes = roll.primes();
                drop(rolls);
                Product::of(&primes)
            }
        };
        self.products.insert(group, (changes, product)).then_some(())
    }
}

/// Groups are numbered from 0 and never deleted.
fn largest_group(history: &History) -> usize {
    let groups = (0..GroupId::MAX).map_while(|id| history.state(&storage::group(id)).ok()?);
    groups.map(|group| group.size() as usize).max().unwrap_or(0)
}
