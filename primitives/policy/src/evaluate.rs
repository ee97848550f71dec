//! Evaluation. The runtime, the controller and the command differ only in the facts that they know.

use alloc::vec;

use sp_core::crypto::AccountId32;

use crate::{
    Clause, Condition, Decision, Finding, Findings, Fix, GroupId, Millis, Policy, Position, Reason,
    Topic,
};

/// What the evaluator knows about one redemption.
pub trait Facts {
    /// Who redeems.
    fn subject(&self) -> Option<&AccountId32>;
    /// Whether the subject is a member of `group`.
    fn membership(&self, group: GroupId) -> Finding;
    /// What `contract` says to this redemption.
    fn contract(&self, contract: &AccountId32) -> Finding;
    /// Whether the redemption carries the code that the door shows.
    fn presence(&self) -> Finding;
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

const MALFORMED: Finding = Finding::Unknown(Reason::Malformed);

impl Policy {
    /// The value of every condition. No operand is skipped, so each can be explained.
    pub fn evaluate(&self, facts: &impl Facts) -> Findings {
        let mut findings = vec![MALFORMED; self.conditions.len()];
        self.clauses().for_each(|clause| clause.evaluate(facts, &mut findings));
        // Both lists have the same bound, so nothing is cut.
        Findings::truncate_from(findings)
    }

    /// The value of the whole. A denial names the first false clause, or else the first unknown
    /// one, and within that the innermost condition that is alone to blame.
    pub fn decide(&self, findings: &Findings) -> Decision {
        if findings.len() != self.conditions.len() {
            return Decision::Deny { condition: 0, reason: Reason::FindingsMismatch };
        }
        let Some(weakest) = self.clauses().min_by_key(|clause| clause.truth(findings)) else {
            return Decision::Allow;
        };
        match weakest.finding(findings) {
            Finding::True => Decision::Allow,
            Finding::Deferred => Decision::Defer,
            Finding::False(reason) | Finding::Unknown(reason) => {
                let condition = weakest.culprit(findings).try_into().unwrap_or(u8::MAX);
                Decision::Deny { condition, reason }
            }
        }
    }

    /// What an earlier evaluation found for `leaf`, for one who cannot check it again.
    pub fn recorded(&self, findings: &Findings, leaf: &Condition) -> Finding {
        let found = self.conditions.iter().zip(findings).find(|(condition, _)| *condition == leaf);
        match found {
            Some((_, finding)) if findings.len() == self.conditions.len() => *finding,
            _ => Finding::Unknown(Reason::FindingsMismatch),
        }
    }
}

impl Clause<'_> {
    /// Its value among the policy's findings.
    pub fn finding(&self, findings: &[Finding]) -> Finding {
        findings.get(self.index).copied().unwrap_or(MALFORMED)
    }

    /// Ranks findings so that `all` is the least of its operands and `any` the greatest.
    ///
    /// The device may yet give the answer that helps: true or, under a `not`, false. So the chain
    /// refuses only what no answer could allow.
    fn truth(&self, findings: &[Finding]) -> u8 {
        match self.finding(findings) {
            Finding::False(_) => 0,
            Finding::Deferred if self.negated => 1,
            Finding::Unknown(_) => 2,
            Finding::Deferred => 3,
            Finding::True => 4,
        }
    }

    fn evaluate(&self, facts: &impl Facts, findings: &mut [Finding]) {
        self.operands().for_each(|operand| operand.evaluate(facts, findings));
        let located = |test: &dyn Fn(&Fix) -> Finding| match facts.whereabouts() {
            Whereabouts::AskDevice => Finding::Deferred,
            Whereabouts::At(fix) if fix.position.is_on_earth() => test(&fix),
            Whereabouts::At(_) | Whereabouts::NoFix => Finding::Unknown(Reason::NoFix),
        };
        let finding = match self.condition {
            Condition::All { .. } | Condition::Any { .. } | Condition::Not => self.join(findings),
            Condition::Account(account) => match facts.subject() {
                Some(subject) if subject == account => Finding::True,
                Some(_) => Finding::False(Reason::OtherAccount),
                None => Finding::Unknown(Reason::NoSubject),
            },
            Condition::Group(group) => facts.membership(*group),
            Condition::Contract(contract) => facts.contract(contract),
            Condition::Presence => facts.presence(),
            Condition::Period { from, until } => in_period(facts.now(), *from, *until),
            Condition::Weekly(weekly) => weekly.evaluate(facts.now()),
            Condition::Circle { centre, radius_cm } => {
                located(&|fix| in_circle(fix, centre, *radius_cm))
            }
            Condition::Area(area) => located(&|fix| area.evaluate(fix)),
        };
        if let Some(slot) = findings.get_mut(self.index) {
            *slot = finding;
        }
    }

    /// The value of an operator whose operands have theirs.
    fn join(&self, findings: &[Finding]) -> Finding {
        let Some(operand) = self.deciding_operand(findings).filter(|_| !self.is_cut_short()) else {
            return MALFORMED;
        };
        match (self.condition, operand.finding(findings)) {
            (Condition::Not, Finding::False(_)) => Finding::True,
            (Condition::Not, Finding::True) => Finding::False(match operand.topic() {
                Topic::Who => Reason::ExcludedSubject,
                Topic::When => Reason::ExcludedTime,
                Topic::Where => Reason::ExcludedPlace,
                Topic::Presence | Topic::If => Reason::Excluded,
            }),
            (Condition::Any { .. }, first @ Finding::False(_))
                if self.operands().any(|other| other.finding(findings) != first) =>
            {
                Finding::False(Reason::NoAlternative)
            }
            (_, finding) => finding,
        }
    }

    /// The first operand that has the operator's value or, under `not`, its opposite.
    fn deciding_operand(&self, findings: &[Finding]) -> Option<Self> {
        self.operands().min_by_key(|operand| match self.condition {
            Condition::Any { .. } => u8::MAX - operand.truth(findings),
            _ => operand.truth(findings),
        })
    }

    /// A false `any` or `not` is to blame itself: no one operand of it had to be true.
    fn culprit(&self, findings: &[Finding]) -> usize {
        let passes_blame = matches!(self.condition, Condition::All { .. })
            || matches!(self.finding(findings), Finding::Unknown(_));
        let operand = self.deciding_operand(findings).filter(|_| passes_blame);
        operand.map_or(self.index, |operand| operand.culprit(findings))
    }
}

pub(crate) fn in_period(now: Millis, from: Option<Millis>, until: Option<Millis>) -> Finding {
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
