//! Keeps the proofs that the workers have built, and lets a request wait for one that is ordered.

use std::{collections::HashSet, time::Instant};

use parking_lot::{Condvar, Mutex};
use schnellru::{ByLength, LruMap};
use tokoin_accumulator::{Element, Removal};
use tokoin_policy::GroupId;
use tokoin_protocol::AccountId;

/// How many proofs are kept, at 400 bytes for a witness and 700 for a removal.
const KEPT: u32 = 100_000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Request {
    pub group: GroupId,
    pub member: AccountId,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Witness,
    Removal,
}

#[derive(Clone)]
pub enum Proof {
    Witness(Box<Element>),
    Removal(Box<Removal>),
}

pub struct ProofCache {
    entries: Mutex<Entries>,
    delivered: Condvar,
}

struct Entries {
    /// Each with the length of the log that it fits.
    proofs: LruMap<Request, (u32, Proof)>,
    ordered: HashSet<Request>,
}

impl ProofCache {
    pub fn new() -> Self {
        let entries = Entries { proofs: LruMap::new(ByLength::new(KEPT)), ordered: HashSet::new() };
        ProofCache { entries: Mutex::new(entries), delivered: Condvar::new() }
    }

    /// The last proof that was built, however old.
    pub fn latest(&self, request: &Request) -> Option<(u32, Proof)> {
        self.entries.lock().proofs.get(request).cloned()
    }

    /// Calls `enqueue` unless the proof is being built already. `false` if that finds no room.
    pub fn order(&self, request: &Request, enqueue: impl FnOnce() -> bool) -> bool {
        let ordered = &mut self.entries.lock().ordered;
        ordered.contains(request) || enqueue() && ordered.insert(request.clone())
    }

    pub fn wait(&self, request: &Request, deadline: Instant) {
        let pending = |entries: &mut Entries| entries.ordered.contains(request);
        self.delivered.wait_while_until(&mut self.entries.lock(), pending, deadline);
    }

    /// With no proof, the old one is dropped too, so that the next attempt starts afresh.
    pub fn deliver(&self, request: Request, proof: Option<(u32, Proof)>) {
        let mut entries = self.entries.lock();
        entries.ordered.remove(&request);
        entries.proofs.remove(&request);
        if let Some(proof) = proof {
            entries.proofs.insert(request, proof);
        }
        self.delivered.notify_all();
    }
}
