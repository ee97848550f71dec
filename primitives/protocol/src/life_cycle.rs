//! The life of a tokoin, as one pure function: [`advance`]. `docs/architecture.md` draws it.
//!
//! It knows no caller, device or storage. The chain checks who may ask for an operation and carries
//! out the effects, and an auditor replays a trail through the same function.

mod replay;

use alloc::{vec, vec::Vec};

pub use replay::{replay, Legality, Replay, RulesChange, RULES};
use tokoin_policy::{Findings, Fix, Flaw, Millis, Policy, Position};

use crate::{
    audit::Step,
    message::{Nonce, Verdict, Violation},
    tokoin::{DoorCode, Ended, Ending, Refusal, VERDICT_MARGIN},
    AccountId, Hash,
};

/// Where a tokoin is in its life. `visit` is the index of the visit's `Presented` entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stage {
    Unminted,
    Held(Right),
    Presented { right: Right, visit: u32 },
    InUse { right: Right, claim: Claim, is_revoked: bool },
    Ended(Ended),
}

/// Who may do what, and how often they have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Right {
    pub holder: AccountId,
    pub policy: Policy,
    pub uses_spent: u32,
}

/// A visit that its device has claimed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    pub visit: u32,
    pub nonce: Nonce,
    /// The violations recorded so far, each once.
    pub alerts: Vec<Violation>,
}

/// What the chain found when it checked a redemption against the policy.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Admission {
    pub findings: Findings,
    pub door_code: Option<DoorCode>,
    /// The end of the claim window, or of the holder's wait if that comes first.
    pub deadline: Millis,
}

/// A device's verdict on the claim with this nonce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attestation {
    pub nonce: Nonce,
    pub verdict: Verdict,
    pub evidence: Hash,
}

/// What can be done to a tokoin, grouped by who does it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    // The owner.
    Create { owner: AccountId, policy: Policy },
    Modify { policy: Policy },
    Revoke,
    RetireDevice,
    // The holder.
    Transfer { to: AccountId, position: Option<Position> },
    GiveBack { owner: AccountId },
    Redeem(Result<Admission, Refusal>),
    // The device.
    Claim { nonce: Nonce, fix: Option<Fix> },
    Refuse(Refusal),
    Alert(Violation),
    Attest(Attestation),
    AttestLate(Claim, Attestation),
    // Time.
    TimeOut,
    Expire,
}

/// When an operation happens.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub now: Millis,
    /// The index that the trail's next entry gets.
    pub entry: u32,
}

/// What the chain does, besides storing the next stage.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Tie the tokoin to the device that guards its policy's resource now.
    BindDevice,
    /// Give the visit to the device.
    OpenVisit { visit: u32, admission: Admission },
    /// Show the device that its claim is taken, and wait until `deadline` for the verdict.
    AwaitVerdict { nonce: Nonce, deadline: Millis },
    /// Remember the violation with the visit.
    NoteAlert(Violation),
    /// Free the device.
    CloseVisit,
    /// Keep the claim for [`Operation::AttestLate`].
    AwaitLateVerdict(Claim),
    /// Take no further verdict on this visit.
    ForgetClaim { visit: u32 },
}

/// All that an operation brings about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transition {
    pub next: Stage,
    /// The new entries of the audit trail.
    pub steps: Vec<Step>,
    pub effects: Vec<Effect>,
}

/// Why an operation cannot be done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Illegal {
    Unminted,
    Ended(Ending),
    BeingRedeemed,
    NoTransfersLeft,
    ReceiverIsHolder,
    BadPolicy(Flaw),
    PeriodOver,
    NoUsesLeft,
    /// The stage has no such operation.
    OutOfTurn,
}

/// Does one operation. The paper's Create, Transfer, Modify, Revoke and Redeem are those so named.
pub fn advance(stage: Stage, operation: Operation, at: Moment) -> Result<Transition, Illegal> {
    use {Effect::*, Operation as Op, Stage::*};

    let now = at.now;
    Ok(match (stage, operation) {
        (Unminted, Op::Create { owner, policy }) => {
            let right = Right { holder: owner, policy: policy.clone(), uses_spent: 0 };
            right.check_new_policy(now)?;
            to(Held(right), [Step::Created { policy }], [BindDevice])
        }
        (Unminted, _) => return Err(Illegal::Unminted),

        // Held: the tokoin changes hands or terms, ends, or goes to the door.
        (Held(mut right), Op::Transfer { to: receiver, position }) => {
            let from = right.pass_to(&receiver, now)?;
            to(Held(right), [Step::Transferred { from, to: receiver, position }], [])
        }
        (Held(mut right), Op::GiveBack { owner }) => {
            // It needs no transfer, but uses one if there is any.
            right.policy.transfers = right.policy.transfers.map(|left| left.max(1));
            let from = right.pass_to(&owner, now)?;
            to(Held(right), [Step::Transferred { from, to: owner, position: None }], [])
        }
        (Held(right), Op::Modify { policy }) => {
            to(Held(right.with_policy(&policy, now)?), [Step::Modified { policy }], [BindDevice])
        }
        (Held(right), Op::Revoke | Op::RetireDevice) => right.end(Ending::Revoked),
        (Held(right), Op::Expire) if right.has_run_out(now) => right.end(Ending::Expired),
        (Held(right), Op::Redeem(Ok(admission))) => {
            let (visit, subject) = (at.entry, right.holder.clone());
            let effects = [OpenVisit { visit, admission }];
            to(Presented { right, visit }, [Step::Presented { subject }], effects)
        }
        (Held(right), Op::Redeem(Err(refusal))) => {
            let refused = right.refused(None, refusal);
            to(Held(right), [refused], [])
        }

        // Presented: the device claims it, or it is withdrawn with no use spent.
        (Presented { mut right, visit }, Op::Claim { nonce, fix }) => {
            right.uses_spent = right.uses_spent.saturating_add(1);
            let deadline = now.saturating_add(longest_visit(&right.policy));
            let claim = Claim { visit, nonce, alerts: Vec::new() };
            let next = InUse { right, claim, is_revoked: false };
            to(next, [Step::Claimed { visit, fix }], [AwaitVerdict { nonce, deadline }])
        }
        (Presented { right, visit }, Op::Refuse(refusal)) => right.withdraw(visit, refusal, now),
        (Presented { right, visit }, Op::TimeOut) => {
            right.withdraw(visit, Refusal::NotClaimed, now)
        }
        (Presented { right, visit }, Op::Attest(it)) if it.verdict == Verdict::NotOpened => {
            let Attestation { verdict, evidence, .. } = it;
            let attested = Step::Attested { visit, verdict, evidence, late: false };
            right.after_visit(false, now).following(attested, [CloseVisit])
        }
        (Presented { right, .. }, Op::Modify { policy }) => {
            let next = Held(right.with_policy(&policy, now)?);
            to(next, [Step::Modified { policy }], [CloseVisit, BindDevice])
        }
        (Presented { right, visit }, Op::Revoke | Op::RetireDevice) => {
            right.withdraw_and_end(visit, Ending::Revoked)
        }
        (Presented { right, visit }, Op::Expire) if right.has_run_out(now) => {
            right.withdraw_and_end(visit, Ending::Expired)
        }

        // In use: the door may be open, so the tokoin ends no sooner than the visit.
        (InUse { right, mut claim, is_revoked }, Op::Alert(violation))
            if !claim.alerts.contains(&violation) =>
        {
            claim.alerts.push(violation);
            let alerted = Step::Alerted { visit: claim.visit, violation };
            to(InUse { right, claim, is_revoked }, [alerted], [NoteAlert(violation)])
        }
        (InUse { mut right, claim, is_revoked }, Op::Attest(attestation)) => {
            if claim.weigh(&attestation) == Verdict::NotOpened {
                right.uses_spent = right.uses_spent.saturating_sub(1);
            }
            let attested = claim.attested(&attestation, false);
            right.after_visit(is_revoked, now).following(attested, [CloseVisit])
        }
        (InUse { right, claim, is_revoked }, Op::TimeOut) => {
            let unattested = Step::Unattested { visit: claim.visit };
            let effects = [CloseVisit, AwaitLateVerdict(claim)];
            right.after_visit(is_revoked, now).following(unattested, effects)
        }
        // The device's key no longer counts. While it does, the chain revokes and awaits the verdict.
        (InUse { right, claim, .. }, Op::RetireDevice) => {
            let unattested = Step::Unattested { visit: claim.visit };
            right.end(Ending::Revoked).following(unattested, [CloseVisit])
        }
        (InUse { right, claim, is_revoked: false }, Op::Revoke) => {
            to(InUse { right, claim, is_revoked: true }, [Step::RevokedInUse], [])
        }
        (InUse { .. }, Op::Revoke) => return Err(Illegal::Ended(Ending::Revoked)),
        // The end of the visit looks at the time again.
        (stage @ InUse { .. }, Op::Expire) => to(stage, [], []),
        (
            Presented { .. } | InUse { .. },
            Op::Transfer { .. } | Op::GiveBack { .. } | Op::Modify { .. },
        ) => return Err(Illegal::BeingRedeemed),

        // These only complete the trail.
        (ref stage @ (Presented { ref right, .. } | InUse { ref right, .. }), Op::Redeem(_)) => {
            to(stage.clone(), [right.refused(None, Refusal::AlreadyRedeeming)], [])
        }
        (Ended(ended), Op::Redeem(_)) => {
            let (subject, refusal) = (ended.last_holder.clone(), Refusal::Ended(ended.ending));
            to(Ended(ended), [Step::Refused { subject, visit: None, refusal }], [])
        }
        (stage, Op::AttestLate(claim, attestation)) => {
            to(stage, [claim.attested(&attestation, true)], [ForgetClaim { visit: claim.visit }])
        }

        (Ended(ended), _) => return Err(Illegal::Ended(ended.ending)),
        (Held(_) | Presented { .. } | InUse { .. }, _) => return Err(Illegal::OutOfTurn),
    })
}

/// How long after a claim the chain waits for the verdict.
pub fn longest_visit(policy: &Policy) -> Millis {
    policy.visit_millis().saturating_add(VERDICT_MARGIN)
}

fn to(next: Stage, steps: impl Into<Vec<Step>>, effects: impl Into<Vec<Effect>>) -> Transition {
    Transition { next, steps: steps.into(), effects: effects.into() }
}

impl Transition {
    /// The same, after one more step and its effects.
    fn following(mut self, step: Step, effects: impl IntoIterator<Item = Effect>) -> Self {
        self.steps.insert(0, step);
        self.effects.splice(..0, effects);
        self
    }
}

impl Stage {
    /// The right, while the tokoin is live.
    pub fn right(&self) -> Option<&Right> {
        match self {
            Stage::Held(right) | Stage::Presented { right, .. } | Stage::InUse { right, .. } => {
                Some(right)
            }
            Stage::Unminted | Stage::Ended(_) => None,
        }
    }
}

impl Right {
    fn has_run_out(&self, now: Millis) -> bool {
        self.policy.expires_at().is_some_and(|expiry| expiry <= now)
    }

    fn check_new_policy(&self, now: Millis) -> Result<(), Illegal> {
        self.policy.check().map_err(Illegal::BadPolicy)?;
        require(!self.has_run_out(now), Illegal::PeriodOver)?;
        require(self.uses_spent < self.policy.uses, Illegal::NoUsesLeft)
    }

    fn with_policy(self, policy: &Policy, now: Millis) -> Result<Right, Illegal> {
        require(!self.has_run_out(now), Illegal::Ended(Ending::Expired))?;
        let next = Right { policy: policy.clone(), ..self };
        next.check_new_policy(now).map(|()| next)
    }

    /// Returns the former holder.
    fn pass_to(&mut self, receiver: &AccountId, now: Millis) -> Result<AccountId, Illegal> {
        require(!self.has_run_out(now), Illegal::Ended(Ending::Expired))?;
        require(self.policy.transfers != Some(0), Illegal::NoTransfersLeft)?;
        require(*receiver != self.holder, Illegal::ReceiverIsHolder)?;
        self.policy.transfers = self.policy.transfers.map(|left| left.saturating_sub(1));
        Ok(core::mem::replace(&mut self.holder, receiver.clone()))
    }

    fn refused(&self, visit: Option<u32>, refusal: Refusal) -> Step {
        Step::Refused { subject: self.holder.clone(), visit, refusal }
    }

    fn withdraw(self, visit: u32, refusal: Refusal, now: Millis) -> Transition {
        let refused = self.refused(Some(visit), refusal);
        self.after_visit(false, now).following(refused, [Effect::CloseVisit])
    }

    fn withdraw_and_end(self, visit: u32, ending: Ending) -> Transition {
        let refused = self.refused(Some(visit), Refusal::Ended(ending));
        self.end(ending).following(refused, [Effect::CloseVisit])
    }

    /// Ends the tokoin, or gives it back to its holder.
    fn after_visit(self, is_revoked: bool, now: Millis) -> Transition {
        if is_revoked {
            self.end(Ending::Revoked)
        } else if self.uses_spent >= self.policy.uses {
            self.end(Ending::Spent)
        } else if self.has_run_out(now) {
            self.end(Ending::Expired)
        } else {
            to(Stage::Held(self), [], [])
        }
    }

    fn end(self, ending: Ending) -> Transition {
        let next = Stage::Ended(Ended { ending, last_holder: self.holder });
        Transition { next, steps: vec![Step::Ended(ending)], effects: Vec::new() }
    }
}

impl Claim {
    /// The verdict that is recorded. It is no milder than any alert, and is at least
    /// `MonitoringLost` if the device names another claim. Otherwise a device could give back a use
    /// that opened the door.
    fn weigh(&self, attestation: &Attestation) -> Verdict {
        let forgotten = (attestation.nonce != self.nonce).then_some(Violation::MonitoringLost);
        let violations = self.alerts.iter().copied().chain(forgotten);
        violations.map(Verdict::from).fold(attestation.verdict, Verdict::or_graver)
    }

    fn attested(&self, attestation: &Attestation, late: bool) -> Step {
        let (verdict, evidence) = (self.weigh(attestation), attestation.evidence);
        Step::Attested { visit: self.visit, verdict, evidence, late }
    }
}

fn require(holds: bool, otherwise: Illegal) -> Result<(), Illegal> {
    holds.then_some(()).ok_or(otherwise)
}
