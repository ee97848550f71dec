//! Evaluation. The runtime, the controller and the command differ only in the facts that they know.

use sp_core::crypto::AccountId32;

use crate::{
    Condition, Decision, Finding, Findings, Fix, GroupId, Millis, Policy, Position, Reason,
};

/// What the evaluator knows about one redemption.
pub trait Facts {
    /// Who redeems.
    fn subject(&self) -> Option<&AccountId32>;
    /// Whether the subject is a member of `group`.
    fn membership(&self, group: GroupId) -> Finding;
    /// Chain time.
    fn now(&self) -> Millis;
    /// Where the device is.
    fn whereabouts(&self) -> Whereabouts;
}

/// What is known of the device's position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Whereabouts {
    /// Only the device can tell, and it has not been asked yet.
    AskDevice,
    /// The device does not know.
    NoFix,
    /// The device has measured it.
    At(Fix),
}

impl Policy {
    /// The value of every condition.
    pub fn evaluate(&self, facts: &impl Facts) -> Findings {
        // Both lists have the same bound, so nothing is cut.
        Findings::truncate_from(self.conditions.iter().map(|c| c.evaluate(facts)).collect())
    }

    /// The value of the whole. A denial names the first false condition, or else the first unknown.
    pub fn decide(&self, findings: &Findings) -> Decision {
        if findings.len() != self.conditions.len() {
            return Decision::Deny { condition: 0, reason: Reason::FindingsMismatch };
        }
        match (0..=u8::MAX).zip(findings).min_by_key(|(_, finding)| finding.truth()) {
            None | Some((_, Finding::True)) => Decision::Allow,
            Some((_, Finding::Deferred)) => Decision::Defer,
            Some((condition, &(Finding::False(reason) | Finding::Unknown(reason)))) => {
                Decision::Deny { condition, reason }
            }
        }
    }

    /// What an earlier evaluation found for `group`, for one who has no witness to check.
    pub fn recorded_membership(&self, findings: &Findings, group: GroupId) -> Finding {
        if findings.len() != self.conditions.len() {
            return Finding::Unknown(Reason::FindingsMismatch);
        }
        (self.conditions.iter().zip(findings))
            .filter(|(condition, _)| **condition == Condition::Group(group))
            .map(|(_, finding)| *finding)
            .min_by_key(Finding::truth)
            .unwrap_or(Finding::Unknown(Reason::NoWitness))
    }
}

impl Finding {
    /// Ranks findings so that the value of several together is the least of them.
    fn truth(&self) -> u8 {
        match self {
            Finding::False(_) => 0,
            Finding::Unknown(_) => 1,
            Finding::Deferred => 2,
            Finding::True => 3,
        }
    }
}

impl Condition {
    fn evaluate(&self, facts: &impl Facts) -> Finding {
        match self {
            Condition::Account(account) => match facts.subject() {
                Some(subject) if subject == account => Finding::True,
                Some(_) => Finding::False(Reason::OtherAccount),
                None => Finding::Unknown(Reason::NoSubject),
            },
            Condition::Group(group) => facts.membership(*group),
            Condition::Period { from, until } => in_period(facts.now(), *from, *until),
            Condition::Circle { centre, radius_cm } => match facts.whereabouts() {
                Whereabouts::AskDevice => Finding::Deferred,
                Whereabouts::NoFix => Finding::Unknown(Reason::NoFix),
                Whereabouts::At(fix) => in_circle(&fix, centre, *radius_cm),
            },
        }
    }
}

fn in_period(now: Millis, from: Option<Millis>, until: Option<Millis>) -> Finding {
    if from.is_some_and(|from| now < from) {
        Finding::False(Reason::TooEarly)
    } else if until.is_some_and(|until| now >= until) {
        Finding::False(Reason::TooLate)
    } else {
        Finding::True
    }
}

fn in_circle(fix: &Fix, centre: &Position, radius_cm: u32) -> Finding {
    let Some(distance) = centre.distance_cm(&fix.position) else {
        return Finding::Unknown(Reason::NoFix);
    };
    if distance.saturating_add(fix.accuracy_cm) <= radius_cm {
        Finding::True
    } else if distance.saturating_sub(fix.accuracy_cm) > radius_cm {
        Finding::False(Reason::OutsideArea)
    } else {
        Finding::Unknown(Reason::PositionUncertain)
    }
}
