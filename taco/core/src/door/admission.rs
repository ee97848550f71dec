//! The door's part of the paper's PolicyCheck: whether a visit's policy holds here.

use tokoin_policy::{
    Condition, Decision, Facts, Finding, Fix, GroupId, Millis, Reason, Whereabouts,
};
use tokoin_protocol::{
    device::{Registration, Zone},
    tokoin::{Refusal, Visit},
    AccountId,
};

/// What an admitted visit rests on.
#[derive(Clone, Debug)]
pub(super) struct Admitted {
    pub zone: Option<Zone>,
    /// `None` unless the policy asks: the chain need not learn where the door is.
    pub fix: Option<Fix>,
    pub presence: Finding,
}

struct AtTheDoor<'a> {
    visit: &'a Visit,
    time: Millis,
    whereabouts: Whereabouts,
    presence: Finding,
}

impl Facts for AtTheDoor<'_> {
    fn subject(&self) -> Option<&AccountId> {
        Some(&self.visit.subject)
    }

    fn membership(&self, group: GroupId) -> Finding {
        self.visit.policy.recorded(&self.visit.findings, &Condition::Group(group))
    }

    fn contract(&self, contract: &AccountId) -> Finding {
        self.visit.policy.recorded(&self.visit.findings, &Condition::Contract(contract.clone()))
    }

    fn presence(&self) -> Finding {
        self.presence
    }

    fn now(&self) -> Millis {
        self.time
    }

    fn whereabouts(&self) -> Whereabouts {
        self.whereabouts
    }
}

/// Evaluates the visit at chain time `time`.
pub(super) fn admit(
    visit: &Visit,
    registration: &Registration,
    time: Millis,
    fix: Option<Fix>,
    presence: Finding,
) -> Result<Admitted, Refusal> {
    let policy = &visit.policy;
    let zone = registration.offer(policy).map_err(|_| Refusal::NotOffered)?.cloned();

    let decide = |whereabouts| {
        policy.decide(&policy.evaluate(&AtTheDoor { visit, time, whereabouts, presence }))
    };
    if decide(Whereabouts::AskDevice) == Decision::Allow {
        return Ok(Admitted { zone, fix: None, presence });
    }
    match decide(fix.map_or(Whereabouts::NoFix, Whereabouts::At)) {
        Decision::Allow => Ok(Admitted { zone, fix, presence }),
        Decision::Deny { condition, reason } => Err(Refusal::Policy { condition, reason }),
        // Refuse. Nobody is left to defer to.
        Decision::Defer => Err(Refusal::Policy { condition: 0, reason: Reason::FindingsMismatch }),
    }
}
