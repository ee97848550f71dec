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
pub(super) struct Terms {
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
) -> Result<Terms, Refusal> {
    let policy = &visit.policy;
    let resource = (registration.resource(&policy.what.resource))
        .filter(|resource| resource.actions.contains(&policy.what.action))
        .ok_or(Refusal::NotOffered)?;
    let zone = policy.stay_in().map(|name| resource.zone(name).ok_or(Refusal::NotOffered));
    let zone = zone.transpose()?.cloned();

    let decide = |whereabouts| {
        policy.decide(&policy.evaluate(&AtTheDoor { visit, time, whereabouts, presence }))
    };
    if decide(Whereabouts::AskDevice) == Decision::Allow {
        return Ok(Terms { zone, fix: None, presence });
    }
    match decide(fix.map_or(Whereabouts::NoFix, Whereabouts::At)) {
        Decision::Allow => Ok(Terms { zone, fix, presence }),
        Decision::Deny { condition, reason } => Err(Refusal::Policy { condition, reason }),
        // Refuse. Nobody is left to defer to.
        Decision::Defer => Err(Refusal::Policy { condition: 0, reason: Reason::FindingsMismatch }),
    }
}
