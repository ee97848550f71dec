//! A door's decision on a policy, from facts that it can write down for an auditor.

use codec::{Decode, Encode};
use tokoin_policy::{
    Condition, Decision, Facts, Finding, Findings, Fix, GroupId, Millis, Policy, Reason,
    Whereabouts,
};
use tokoin_protocol::{
    seal::{SEALED_CONDITION, SEALED_REFUSAL},
    tokoin::Refusal,
    AccountId,
};

/// All that a door decides by, beside the policy and the subject.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Grounds {
    /// The chain time that it had proved.
    pub time: Millis,
    pub fix: Option<Fix>,
    pub presence: Finding,
    /// What the chain found for the policy's public part. Only groups and contracts count.
    pub findings: Findings,
}

struct AtTheDoor<'a> {
    grounds: &'a Grounds,
    public_part: &'a Policy,
    subject: &'a AccountId,
    whereabouts: Whereabouts,
}

impl Facts for AtTheDoor<'_> {
    fn subject(&self) -> Option<&AccountId> {
        Some(self.subject)
    }

    fn membership(&self, group: GroupId) -> Finding {
        self.public_part.recorded(&self.grounds.findings, &Condition::Group(group))
    }

    fn contract(&self, contract: &AccountId) -> Finding {
        self.public_part.recorded(&self.grounds.findings, &Condition::Contract(contract.clone()))
    }

    fn presence(&self) -> Finding {
        self.grounds.presence
    }

    fn now(&self) -> Millis {
        self.grounds.time
    }

    fn whereabouts(&self) -> Whereabouts {
        self.whereabouts
    }
}

impl Grounds {
    /// Yields the fix that an admission rests on, if it needs one. A plain policy is its own public part.
    pub fn decide(
        &self,
        policy: &Policy,
        public_part: &Policy,
        subject: &AccountId,
    ) -> Result<Option<Fix>, Refusal> {
        let decide = |whereabouts| {
            let facts = AtTheDoor { grounds: self, public_part, subject, whereabouts };
            policy.decide(&policy.evaluate(&facts))
        };
        if decide(Whereabouts::AskDevice) == Decision::Allow {
            return Ok(None);
        }
        match decide(self.fix.map_or(Whereabouts::NoFix, Whereabouts::At)) {
            Decision::Allow => Ok(self.fix),
            Decision::Deny { condition, reason } => Err(Refusal::Policy { condition, reason }),
            // Refuse. Nobody is left to defer to.
            Decision::Defer => {
                Err(Refusal::Policy { condition: 0, reason: Reason::FindingsMismatch })
            }
        }
    }

    /// What the chain is told of a refusal under a seal. A holder who cannot read the note must
    /// still hear that their code was wrong.
    pub fn public_refusal(refusal: Refusal) -> Refusal {
        match refusal {
            Refusal::Policy {
                reason: reason @ (Reason::NoDoorCode | Reason::WrongDoorCode),
                ..
            } => Refusal::Policy { condition: SEALED_CONDITION, reason },
            Refusal::Policy { .. } => SEALED_REFUSAL,
            other => other,
        }
    }
}
