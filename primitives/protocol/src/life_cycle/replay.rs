//! Replays an audit trail through [`advance`], to show that each step was legal.
//!
//! A trail holds no signers, witnesses, contracts' answers or door codes, so the replay takes the
//! chain's word for those.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use codec::{Decode, Encode};
use tokoin_policy::{Decision, Facts, Finding, Fix, GroupId, Millis, Whereabouts};

use super::{
    advance, Admission, Attestation, Claim, Effect, Moment, Operation, Right, Stage, Transition,
};
use crate::{
    audit::{Entry, Step},
    message::Nonce,
    record::{Fact, Tag, TrailRecord},
    tokoin::CLAIM_WINDOW,
    AccountId,
};

/// The version of the rules in [`advance`]. A trail with no [`RulesChange`] follows version 1.
pub const RULES: u16 = 1;

const NONCE: Nonce = [0; 16];
/// No operation writes more entries than this.
const MAX_STEPS: usize = 4;

/// A record beside a trail: the entries after it follow this version of the rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct RulesChange(pub u16);

impl Fact for RulesChange {
    const TAG: Tag = 1;
}

/// What a replay finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Legality {
    Legal,
    /// No operation writes this entry after those before it.
    Illegal {
        entry: u32,
    },
    /// The entries before this one are legal. The rest follow rules that this release does not know.
    LaterRules {
        entry: u32,
    },
}

/// Replays the whole trail of one of `owner`'s tokoins, with the records beside it.
pub fn replay(owner: &AccountId, entries: &[Entry], records: &[TrailRecord]) -> Legality {
    let mut replay = Replay::new(owner.clone());
    records.iter().for_each(|record| replay.note(record));
    entries.iter().for_each(|entry| replay.push(entry.clone()));
    replay.finish()
}

/// A replay that takes one entry at a time.
pub struct Replay {
    owner: AccountId,
    stage: Stage,
    /// When the newest visit began.
    presented: Millis,
    /// The claims that still take a late verdict, by visit.
    unattested: BTreeMap<u32, Claim>,
    /// The entries that are not explained yet, and the index of the first.
    waiting: Vec<Entry>,
    next: u32,
    later_from: Option<u32>,
    legality: Legality,
}

impl Replay {
    pub fn new(owner: AccountId) -> Self {
        Replay {
            owner,
            stage: Stage::Unminted,
            presented: 0,
            unattested: BTreeMap::new(),
            waiting: Vec::new(),
            next: 0,
            later_from: None,
            legality: Legality::Legal,
        }
    }

    /// Takes the next record. It must come before the entries that follow it.
    pub fn note(&mut self, TrailRecord { entries, record, .. }: &TrailRecord) {
        if record.tag == RulesChange::TAG && record.read() != Some(RulesChange(RULES)) {
            self.later_from.get_or_insert(*entries);
        }
    }

    /// Takes the next entry.
    pub fn push(&mut self, entry: Entry) {
        if self.legality == Legality::Legal {
            self.waiting.push(entry);
            self.explain_down_to(MAX_STEPS - 1);
        }
    }

    /// Judges the trail as it has been given.
    pub fn finish(mut self) -> Legality {
        self.explain_down_to(0);
        self.legality
    }

    fn explain_down_to(&mut self, left: usize) {
        let mut waiting = core::mem::take(&mut self.waiting);
        while self.legality == Legality::Legal && waiting.len() > left {
            let entry = self.next;
            if self.later_from.is_some_and(|first| first <= entry) {
                self.legality = Legality::LaterRules { entry };
            } else if let Some(written) = self.explain(&waiting, entry) {
                waiting.drain(..written);
                self.next = entry.saturating_add(written as u32);
            } else {
                self.legality = Legality::Illegal { entry };
            }
        }
        self.waiting = waiting;
    }

    /// Does the operation that wrote the first of these entries, and returns how many it wrote.
    fn explain(&mut self, entries: &[Entry], entry: u32) -> Option<usize> {
        let first = entries.first()?;
        match first.step {
            Step::Presented { .. } => self.presented = first.time,
            Step::Claimed { fix, .. } if !self.admits(first.time, fix) => return None,
            _ => {}
        }
        let at = Moment { now: first.time, entry };
        let fits = |it: &Transition| {
            let together = entries.iter().take_while(|entry| entry.block == first.block);
            let written = together.take(it.steps.len()).map(|entry| &entry.step);
            !it.steps.is_empty() && written.eq(&it.steps)
        };
        let Transition { next, steps, effects } = (self.causes_of(&first.step).into_iter())
            .filter_map(|operation| advance(self.stage.clone(), operation, at).ok())
            .find(fits)?;
        for effect in effects {
            match effect {
                Effect::AwaitLateVerdict(claim) => self.unattested.insert(claim.visit, claim),
                Effect::ForgetClaim { visit } => self.unattested.remove(&visit),
                _ => None,
            };
        }
        self.stage = next;
        Some(steps.len())
    }

    /// Whether a claim is in time, and nothing in the trail shows that the policy denies it.
    fn admits(&self, now: Millis, fix: Option<Fix>) -> bool {
        let Some(Right { holder, policy, .. }) = self.stage.right() else { return false };
        let decision = policy.decide(&policy.evaluate(&TrailFacts { holder, now, fix }));
        now.saturating_sub(self.presented) < CLAIM_WINDOW
            && !matches!(decision, Decision::Deny { .. })
    }

    /// The operations whose first entry this step could be.
    fn causes_of(&self, step: &Step) -> Vec<Operation> {
        use Operation::*;

        match step.clone() {
            Step::Created { policy } => vec![Create { owner: self.owner.clone(), policy }],
            Step::Transferred { to, position, .. } => {
                vec![Transfer { to, position }, GiveBack { owner: self.owner.clone() }]
            }
            Step::Modified { policy } => vec![Modify { policy }],
            Step::RevokedInUse => vec![Revoke],
            Step::Presented { .. } => vec![Redeem(Ok(Admission::default()))],
            Step::Refused { visit: None, refusal, .. } => vec![Redeem(Err(refusal))],
            Step::Refused { refusal, .. } => vec![Revoke, Expire, Refuse(refusal)],
            Step::Claimed { fix, .. } => vec![Claim { nonce: NONCE, fix }],
            Step::Alerted { violation, .. } => vec![Alert(violation)],
            Step::Attested { visit, verdict, evidence, late } => {
                let attestation = Attestation { nonce: NONCE, verdict, evidence };
                let claim = self.unattested.get(&visit).cloned();
                match late {
                    true => Vec::from_iter(claim.map(|claim| AttestLate(claim, attestation))),
                    false => vec![Attest(attestation)],
                }
            }
            Step::Unattested { .. } => vec![TimeOut, RetireDevice],
            Step::Ended(_) => vec![Revoke, Expire],
        }
    }
}

/// What a trail shows of a claim. It leaves the rest to the chain.
struct TrailFacts<'a> {
    holder: &'a AccountId,
    now: Millis,
    fix: Option<Fix>,
}

impl Facts for TrailFacts<'_> {
    fn subject(&self) -> Option<&AccountId> {
        Some(self.holder)
    }

    fn membership(&self, _: GroupId) -> Finding {
        Finding::Deferred
    }

    fn contract(&self, _: &AccountId) -> Finding {
        Finding::Deferred
    }

    fn presence(&self) -> Finding {
        Finding::Deferred
    }

    fn now(&self) -> Millis {
        self.now
    }

    fn whereabouts(&self) -> Whereabouts {
        self.fix.map_or(Whereabouts::NoFix, Whereabouts::At)
    }
}
