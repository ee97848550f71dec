//! A chain in memory that issues real certificates and trie proofs, and takes device messages by
//! the runtime's rules. The daemon's tests serve it over JSON-RPC.

#![allow(dead_code)]

use codec::Encode;
use sp_core::Blake2Hasher;
use sp_trie::{LayoutV1, MemoryDB, Recorder, TrieDBMutBuilder, TrieMut};
use tokoin_policy::{Act, Condition, Finding, Millis, Policy, Position, Rule, Signal, Step, What};
use tokoin_protocol::{
    device::Registration,
    finality::*,
    hash_of,
    header::{DigestItem, Header},
    message::{Rejection, Report, SignedMessage, Verdict},
    proof::{Checkpoint, StateProof},
    storage,
    tokoin::*,
    BlockNumber, BoundedVec, Hash, Version,
};

type Layout = LayoutV1<Blake2Hasher>;

pub const DOOR: Position = Position { lat_e7: 389_000_000, lon_e7: -770_489_000 };
const WEIGHTS: [u32; 4] = [4, 3, 2, 1];

#[derive(Clone)]
pub struct Chain {
    pub genesis: Hash,
    pub number: BlockNumber,
    pub time: Millis,
    pub set: SetId,
    pub signers: Vec<u16>,
    pub registration: Option<Registration>,
    pub visit: Option<Visit>,
    pub unattested: Option<VisitId>,
    /// Every report that was taken, in order.
    pub recorded: Vec<Report>,
}

/// A courier's policy: a group, a circle of 50 m, five minutes and the mud area.
pub fn delivery(centre: Position) -> Policy {
    let conditions = vec![Condition::Group(7), Condition::Circle { centre, radius_cm: 5_000 }];
    let how = vec![Rule::Within { seconds: 300 }, Rule::StayIn("mud-area".parse().unwrap())];
    Policy {
        what: What { resource: "front-door".parse().unwrap(), action: "unlock".parse().unwrap() },
        conditions: BoundedVec::truncate_from(conditions),
        how: BoundedVec::truncate_from(how),
        uses: 1,
        transfers: None,
    }
}

/// The delivery, with these steps after the unlock.
pub fn stepwise(steps: &[Step]) -> Policy {
    let mut policy = delivery(DOOR);
    let steps = [&[Step::Do(Act::Unlock)], steps].concat();
    policy.how.try_push(Rule::Steps(steps.try_into().unwrap())).unwrap();
    policy.check().unwrap();
    policy
}

pub const fn awaits(event: Signal, within_seconds: Option<u32>) -> Step {
    Step::Await { event, within_seconds }
}

fn validator_key(index: u16) -> ed25519_zebra::SigningKey {
    [index as u8 + 1; 32].into()
}

impl Chain {
    pub fn new(time: Millis) -> Self {
        Chain {
            genesis: Hash::repeat_byte(9),
            number: 1,
            time,
            set: 0,
            signers: vec![0, 1],
            registration: None,
            visit: None,
            unattested: None,
            recorded: Vec::new(),
        }
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let validators = (0..).zip(WEIGHTS).map(|(index, weight)| Validator {
            key: ed25519_zebra::VerificationKey::from(&validator_key(index)).into(),
            weight,
        });
        let validators = BoundedVec::truncate_from(validators.collect());
        let validators = ValidatorSet { id: self.set, validators };
        let (genesis, number, time) = (self.genesis, self.number, self.time);
        Checkpoint { version: Version, genesis, number, time, validators }
    }

    /// Makes a block.
    pub fn advance(&mut self, time: Millis) {
        self.number += 1;
        self.time += time;
    }

    pub fn redeem(&mut self, policy: Policy) {
        self.advance(1);
        let findings = policy.conditions.iter().map(|condition| match condition {
            Condition::Circle { .. } => Finding::Deferred,
            _ => Finding::True,
        });
        let tokoin = TokoinId { owner: [1; 32].into(), number: 1 };
        self.visit = Some(Visit {
            id: VisitId { tokoin, entry: self.number },
            urpo: hash_of(&self.number),
            subject: [2; 32].into(),
            findings: BoundedVec::truncate_from(findings.collect()),
            policy,
            door_code: None,
            claim: None,
            deadline: self.time + CLAIM_WINDOW,
        });
    }

    pub fn revoke(&mut self) {
        self.advance(1);
        self.visit.take_if(|visit| visit.claim.is_none());
    }

    pub fn submit(&mut self, signed: &SignedMessage) -> Result<(), Rejection> {
        let message = &signed.message;
        let key = self.registration.as_ref().ok_or(Rejection::UnknownDevice)?.key;
        if !key.has_signed(&message.payload(&self.genesis), &signed.signature) {
            return Err(Rejection::BadSignature);
        }
        let is_late_verdict = matches!(message.report, Report::Verdict { .. })
            && self.unattested.take_if(|late| *late == message.visit).is_some();
        if !is_late_verdict {
            let visit = self.visit.as_mut().filter(|visit| visit.id == message.visit);
            let visit = visit.ok_or(Rejection::NoSuchVisit)?;
            let claim = self.recorded.iter().rposition(|old| matches!(old, Report::Claim { .. }));
            let is_repeat = self.recorded[claim.unwrap_or(0)..].contains(&message.report);
            match (&message.report, visit.claim) {
                (Report::Claim { nonce, urpo, .. }, None) if *urpo == visit.urpo => {
                    visit.claim = Some(*nonce);
                    visit.deadline = self.time + visit.policy.visit_millis() + VERDICT_MARGIN;
                }
                (Report::Alert(_), Some(_)) if !is_repeat => {}
                (Report::Refuse(_) | Report::Verdict { verdict: Verdict::NotOpened, .. }, None)
                | (Report::Verdict { .. }, Some(_)) => self.visit = None,
                _ => return Err(Rejection::OutOfTurn),
            }
        }
        self.recorded.push(message.report.clone());
        self.advance(1);
        Ok(())
    }

    pub fn verdicts(&self) -> Vec<Verdict> {
        let verdict = |report: &Report| match report {
            Report::Verdict { verdict, .. } => Some(*verdict),
            _ => None,
        };
        self.recorded.iter().filter_map(verdict).collect()
    }

    /// An encoded proof that covers `keys` and no more.
    pub fn prove(&self, keys: &[Vec<u8>]) -> Vec<u8> {
        let (mut db, mut state_root) = (MemoryDB::<Blake2Hasher>::default(), Hash::zero());
        let mut trie = TrieDBMutBuilder::<Layout>::new(&mut db, &mut state_root).build();
        trie.insert(storage::now().bytes(), &self.time.encode()).unwrap();
        if let Some(registration @ Registration { device, .. }) = &self.registration {
            trie.insert(storage::device(device).bytes(), &registration.encode()).unwrap();
            if let Some(visit) = &self.visit {
                trie.insert(storage::visit(device).bytes(), &visit.encode()).unwrap();
            }
            if let Some(visit) = &self.unattested {
                let late = UnattestedVisit { device: *device, grace_until: Millis::MAX };
                trie.insert(storage::unattested(visit).bytes(), &late.encode()).unwrap();
            }
        }
        drop(trie);
        let mut recorder = Recorder::<Layout>::new();
        for key in keys {
            sp_trie::read_trie_value::<Layout, _>(&db, &state_root, key, Some(&mut recorder), None)
                .unwrap();
        }
        let nodes = recorder.drain().into_iter().map(|record| record.data).collect();

        let header = Header {
            parent_hash: Hash::zero(),
            number: self.number,
            state_root,
            extrinsics_root: Hash::zero(),
            digest: vec![DigestItem::Consensus(
                ENGINE_ID,
                ConsensusLog::DecidedBy(self.set).encode(),
            )],
        };
        let (kind, block) = (VoteKind::Precommit, Some(header.hash()));
        let ballot = Ballot { set: self.set, height: self.number, round: 0, kind, block };
        let sign = |&index: &u16| {
            (index, validator_key(index).sign(&ballot.payload(&self.genesis)).into())
        };
        let precommits = BoundedVec::truncate_from(self.signers.iter().map(sign).collect());
        let certificate = Certificate { version: Version, round: 0, precommits };
        StateProof { version: Version, header, certificate, nodes }.encode()
    }
}
