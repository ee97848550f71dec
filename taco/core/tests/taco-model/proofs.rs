//! Takes a block to the door: as a real proof under a real certificate, through the real follower.

use std::sync::Arc;

use codec::Encode;
use taco_core::{
    controller::Output,
    door::Door,
    follower::{Follower, News, Reply, Snapshot, SubstrateFollower},
    light_client::{Distrust, LightClient},
};
use tokoin_policy::Millis;
use tokoin_protocol::{proof::Checkpoint, storage, tokoin::UnattestedVisit, BlockNumber};

use crate::{
    chain::Block,
    prover,
    setup::{visit_id, REGISTRATION, START},
    shared::{Cache, Shared},
};

/// The newest block that the follower believes. A follower cannot be cloned, so it is made anew
/// from this for each proof. Its other state matters only with new validators or a wrong date.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub struct Progress {
    pub number: BlockNumber,
    time: Millis,
}

/// What the follower makes of a proof.
pub type Belief = Result<Snapshot, Distrust>;

impl Progress {
    pub const CHECKPOINT: Progress = Progress { number: 1, time: START };

    /// A follower at uptime zero.
    pub fn follower(self, date: Millis) -> SubstrateFollower {
        thread_local!(static FIRST: Checkpoint = prover::Chain::new(START).checkpoint());
        let checkpoint =
            Checkpoint { number: self.number, time: self.time, ..FIRST.with(Checkpoint::clone) };
        let client = LightClient::new(checkpoint, Some(date));
        SubstrateFollower::new(client, REGISTRATION.device, Some(date))
    }

    /// Shows the follower a proof of `block` that covers the keys which it asks for.
    pub fn follow(&mut self, block: &Shared<Block>, door: &Door, date: Millis) -> Arc<Belief> {
        thread_local!(static BELIEFS: Cache<(Progress, Arc<Belief>)> = Cache::new());
        let (visit, owes_notices) = (door.visit(), door.owes_notices());
        let compute = || {
            let mut follower = self.follower(date);
            let Output::Prove(keys) = follower.question(visit, owes_notices) else {
                panic!("no keys to prove")
            };
            let belief = match follower.take(0, Reply::Proof(&prove(block, &keys)), visit) {
                Ok(News::Facts(snapshot)) => Ok(*snapshot),
                Ok(News::Incomplete | News::Nothing) => panic!("the validators have changed"),
                Err(distrust) => Err(distrust),
            };
            let Checkpoint { number, time, .. } = *follower.progress();
            (Progress { number, time }, Arc::new(belief))
        };
        let arguments = (*self, block, visit.map(|visit| visit.entry), owes_notices, date);
        let (progress, belief) = BELIEFS.with(|beliefs| beliefs.get(arguments, compute));
        *self = progress;
        belief
    }
}

fn prove(block: &Shared<Block>, keys: &[Vec<u8>]) -> Arc<[u8]> {
    thread_local!(static PROOFS: Cache<Arc<[u8]>> = Cache::new());
    let compute = || {
        let late = UnattestedVisit { device: REGISTRATION.device, grace_until: Millis::MAX };
        let key = |entry| storage::unattested(&visit_id(entry)).bytes().to_vec();
        let mut raw = Vec::from_iter(block.unattested.iter().map(|it| (key(*it), late.encode())));
        // A retired device keeps its last visit, and that visit's tally.
        let device = &REGISTRATION.device;
        let visit = block.visit.as_ref().map(Encode::encode);
        raw.extend(visit.map(|visit| (storage::visit(device).bytes().to_vec(), visit)));
        let tallies = (!block.tallies.is_empty()).then(|| block.tallies.encode());
        raw.extend(tallies.map(|it| (storage::notice_tallies(device).bytes().to_vec(), it)));
        let chain = prover::Chain {
            number: block.number,
            signers: if block.has_quorum { vec![0, 1] } else { vec![0] },
            registration: block.is_registered.then(|| REGISTRATION.clone()),
            raw,
            ..prover::Chain::new(block.time)
        };
        chain.prove(keys).into()
    };
    PROOFS.with(|proofs| proofs.get((block, keys), compute))
}
