//! A chain in memory that issues real certificates and trie proofs, and takes device messages by
//! the runtime's rules. The daemon's tests serve it over JSON-RPC.

#![allow(dead_code)]

use codec::Encode;
use sp_core::Blake2Hasher;
use sp_trie::{LayoutV1, MemoryDB, Recorder, TrieDBMutBuilder, TrieMut};
use tokoin_policy::{
    Act, Condition, Facts, Finding, GroupId, Millis, Policy, Position, Rule, Signal, Step, What,
    Whereabouts,
};
use tokoin_protocol::{
    device::Registration,
    finality::*,
    hash_of,
    header::{DigestItem, Header},
    message::{Rejection, Report, SignedMessage, Verdict},
    notice::{Incident, NoticeTally, SignedNotice, Word, NOTICED_VISITS},
    proof::{Checkpoint, Handover, StateProof},
    record::{Description, SignedDescription},
    storage,
    tokoin::*,
    AccountId, BlockNumber, BoundedVec, Hash, Version,
};

type Layout = LayoutV1<Blake2Hasher>;

pub const DOOR: Position = Position { lat_e7: 389_000_000, lon_e7: -770_489_000 };
/// How many handovers a page holds.
const PAGE: usize = 2;
static SUBJECT: AccountId = AccountId::new([2; 32]);
const WEIGHTS: [u32; 4] = [4, 3, 2, 1];

#[derive(Clone)]
pub struct Chain {
    pub genesis: Hash,
    pub number: BlockNumber,
    pub time: Millis,
    pub set: SetId,
    pub signers: Vec<u16>,
    /// The last block of each earlier set.
    pub handovers: Vec<Handover>,
    /// Whether the newest block announces the next set.
    pub announces: bool,
    pub registration: Option<Registration>,
    pub visit: Option<Visit>,
    pub unattested: Option<VisitId>,
    /// Stored as they are, in place of anything under the same key.
    pub raw: Vec<(Vec<u8>, Vec<u8>)>,
    /// Every report that was taken, in order.
    pub recorded: Vec<Report>,
    pub tallies: Vec<NoticeTally>,
    /// Every notice that was taken, in order.
    pub noticed: Vec<Incident>,
    pub description: Option<Description>,
    /// Each word on how far a visit went, once, with the number of reports before it.
    pub progress: Vec<(usize, VisitId, Word)>,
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

/// The delivery, for a subject who is at the door.
pub fn in_person() -> Policy {
    let mut policy = delivery(DOOR);
    policy.conditions.try_push(Condition::Presence).unwrap();
    policy
}

/// No two sets share a key.
fn validator_key(set: SetId, index: u16) -> ed25519_zebra::SigningKey {
    [set as u8 * 4 + index as u8 + 1; 32].into()
}

fn validators(id: SetId) -> ValidatorSet {
    let validators = (0..).zip(WEIGHTS).map(|(index, weight)| Validator {
        key: ed25519_zebra::VerificationKey::from(&validator_key(id, index)).into(),
        weight,
    });
    ValidatorSet { id, validators: BoundedVec::truncate_from(validators.collect()) }
}

/// What the runtime knows at a redemption. Its groups and contracts all say yes.
struct OnChain(Millis);

impl Facts for OnChain {
    fn subject(&self) -> Option<&AccountId> {
        Some(&SUBJECT)
    }

    fn membership(&self, _: GroupId) -> Finding {
        Finding::True
    }

    fn contract(&self, _: &AccountId) -> Finding {
        Finding::True
    }

    fn presence(&self) -> Finding {
        Finding::Deferred
    }

    fn now(&self) -> Millis {
        self.0
    }

    fn whereabouts(&self) -> Whereabouts {
        Whereabouts::AskDevice
    }
}

impl Chain {
    pub fn new(time: Millis) -> Self {
        Chain {
            genesis: Hash::repeat_byte(9),
            number: 1,
            time,
            set: 0,
            signers: vec![0, 1],
            handovers: Vec::new(),
            announces: false,
            registration: None,
            visit: None,
            unattested: None,
            raw: Vec::new(),
            recorded: Vec::new(),
            tallies: Vec::new(),
            noticed: Vec::new(),
            description: None,
            progress: Vec::new(),
        }
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let validators = validators(self.set + SetId::from(self.announces));
        let (genesis, number, time) = (self.genesis, self.number, self.time);
        Checkpoint { version: Version, genesis, number, time, validators }
    }

    /// Makes a block.
    pub fn advance(&mut self, time: Millis) {
        self.set += SetId::from(std::mem::take(&mut self.announces));
        self.number += 1;
        self.time += time;
    }

    /// Makes the newest block, which nobody may have seen yet, the last of its set.
    pub fn announce(&mut self) {
        self.announces = true;
        let StateProof { header, certificate, .. } = self.state_proof(&[]);
        self.handovers.push(Handover { version: Version, header, certificate });
    }

    /// Changes the validators so many times, and makes the first block of the last set.
    pub fn hand_over(&mut self, times: u32) {
        for _ in 0..times {
            self.advance(1);
            self.announce();
        }
        self.advance(1);
    }

    /// An encoded page of handovers.
    pub fn handovers_from(&self, set: SetId) -> Vec<u8> {
        self.handovers.iter().skip(set as usize).take(PAGE).collect::<Vec<_>>().encode()
    }

    pub fn redeem_with_code(&mut self, tokoin: u32, door_code: Option<DoorCode>) {
        self.redeem(in_person());
        let visit = self.visit.as_mut().unwrap();
        (visit.id.tokoin.number, visit.door_code) = (tokoin, door_code);
    }

    pub fn redeem(&mut self, policy: Policy) {
        self.advance(1);
        let tokoin = TokoinId { owner: [1; 32].into(), number: 1 };
        self.visit = Some(Visit {
            id: VisitId { tokoin, entry: self.number },
            urpo: hash_of(&self.number),
            subject: SUBJECT.clone(),
            findings: policy.evaluate(&OnChain(self.time)),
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
                    self.tallies.push(NoticeTally {
                        visit: visit.id.clone(),
                        count: 0,
                        last: None,
                    });
                    self.tallies
                        .drain(..self.tallies.len().saturating_sub(NOTICED_VISITS as usize));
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

    pub fn notify(
        &mut self,
        SignedNotice { notice, signature }: &SignedNotice,
    ) -> Result<(), Rejection> {
        let key = self.registration.as_ref().ok_or(Rejection::UnknownDevice)?.key;
        assert!(key.has_signed(&notice.payload(&self.genesis), signature));
        let Word::Incident { code, .. } = notice.word else {
            if self.progress.iter().any(|it| (&it.1, it.2) == (&notice.visit, notice.word)) {
                return Err(Rejection::OutOfTurn);
            }
            self.progress.push((self.recorded.len(), notice.visit.clone(), notice.word));
            return Ok(());
        };
        let tally = self.tallies.iter_mut().find(|tally| tally.visit == notice.visit);
        let tally = tally.ok_or(Rejection::NoSuchVisit)?;
        if tally.next(code) != Some(notice.word) {
            return Err(Rejection::OutOfTurn);
        }
        (tally.count, tally.last) = (tally.count + 1, Some(code));
        self.noticed.extend(Incident::of_code(code));
        self.advance(1);
        Ok(())
    }

    pub fn describe(&mut self, signed: &SignedDescription) -> Result<(), Rejection> {
        let SignedDescription { description, signature } = signed;
        let key = self.registration.as_ref().ok_or(Rejection::UnknownDevice)?.key;
        assert!(key.has_signed(&description.payload(&self.genesis), signature));
        if self.description.as_ref().is_some_and(|last| last.serial >= description.serial) {
            return Err(Rejection::OutOfTurn);
        }
        self.description = Some(description.clone());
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
        self.state_proof(keys).encode()
    }

    fn state_proof(&self, keys: &[Vec<u8>]) -> StateProof {
        let (mut db, mut state_root) = (MemoryDB::<Blake2Hasher>::default(), Hash::zero());
        let mut trie = TrieDBMutBuilder::<Layout>::new(&mut db, &mut state_root).build();
        trie.insert(storage::now().bytes(), &self.time.encode()).unwrap();
        if let Some(registration @ Registration { device, .. }) = &self.registration {
            trie.insert(storage::device(device).bytes(), &registration.encode()).unwrap();
            if let Some(description) = &self.description {
                trie.insert(storage::description(device).bytes(), &description.encode()).unwrap();
            }
            if let Some(visit) = &self.visit {
                trie.insert(storage::visit(device).bytes(), &visit.encode()).unwrap();
            }
            if !self.tallies.is_empty() {
                trie.insert(storage::notice_tallies(device).bytes(), &self.tallies.encode())
                    .unwrap();
            }
            if let Some(visit) = &self.unattested {
                let late = UnattestedVisit { device: *device, grace_until: Millis::MAX };
                trie.insert(storage::unattested(visit).bytes(), &late.encode()).unwrap();
            }
        }
        for (key, value) in &self.raw {
            trie.insert(key, value).unwrap();
        }
        drop(trie);
        let mut recorder = Recorder::<Layout>::new();
        for key in keys {
            sp_trie::read_trie_value::<Layout, _>(&db, &state_root, key, Some(&mut recorder), None)
                .unwrap();
        }
        let nodes = recorder.drain().into_iter().map(|record| record.data).collect();

        let next = self.announces.then(|| ConsensusLog::NextSet(validators(self.set + 1)));
        let logs = [ConsensusLog::DecidedBy(self.set)].into_iter().chain(next);
        let header = Header {
            parent_hash: Hash::zero(),
            number: self.number,
            state_root,
            extrinsics_root: Hash::zero(),
            digest: logs.map(|log| DigestItem::Consensus(ENGINE_ID, log.encode())).collect(),
        };
        let (kind, block) = (VoteKind::Precommit, Some(header.hash()));
        let ballot = Ballot { set: self.set, height: self.number, round: 0, kind, block };
        let sign = |&index: &u16| {
            (index, validator_key(self.set, index).sign(&ballot.payload(&self.genesis)).into())
        };
        let precommits = BoundedVec::truncate_from(self.signers.iter().map(sign).collect());
        let certificate = Certificate { version: Version, round: 0, precommits };
        StateProof { version: Version, header, certificate, nodes }
    }
}
