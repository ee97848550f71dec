//! The chain's own evaluation of a policy, on facts that the user supposes.

use std::iter;

use serde::Serialize;
use tokoin_policy::{
    reader::{Draft, Supposed},
    Clause, Condition, Decision, Finding, Findings, GroupId, Millis, Name, Policy, Reason, Topic,
    Weekly, EVERY_DAY, SECONDS_A_DAY,
};
use tokoin_protocol::AccountId;
use tokoin_words::Words;

const DEFERRED: &str = "only the device can tell";

/// A policy file with no chain behind it. Its groups are numbered in order.
pub struct Unminted {
    pub policy: Policy,
    pub words: Words,
}

/// A policy's value on supposed facts.
pub struct Preview<'a> {
    of: &'a Unminted,
    findings: Findings,
    now: Millis,
}

/// The value of one clause.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ClauseValue {
    /// Its key in the policy file.
    pub clause: &'static str,
    pub text: String,
    /// `true`, `false` or `unknown`.
    pub value: &'static str,
    pub reason: Option<String>,
    /// When a closed window opens.
    pub next_opening: Option<Millis>,
    pub operands: Vec<ClauseValue>,
}

/// A stretch of time in which a policy can be true. `until` is exclusive.
#[derive(Serialize)]
pub struct Opening {
    pub from: Millis,
    pub until: Option<Millis>,
}

impl Unminted {
    pub fn new(draft: Draft) -> Self {
        let mut words = Words::default();
        let policy = draft.resolve(|name| {
            let id = words.groups.len() as GroupId;
            words.groups.insert(id, name.clone());
            id
        });
        Unminted { policy, words }
    }

    /// The numbers of those of these groups that the policy names.
    pub fn groups(&self, names: &[Name]) -> Vec<GroupId> {
        let named = self.words.groups.iter().filter(|(_, name)| names.contains(name));
        named.map(|(id, _)| *id).collect()
    }

    pub fn preview(&self, facts: &Supposed) -> Preview<'_> {
        Preview { of: self, findings: self.policy.evaluate(facts), now: facts.now }
    }
}

impl Preview<'_> {
    /// Why the policy would not let the subject in, if it would not.
    pub fn denial(&self) -> Option<String> {
        match self.of.policy.decide(&self.findings) {
            Decision::Allow => None,
            Decision::Defer => Some(DEFERRED.into()),
            Decision::Deny { reason, .. } => Some(reason.to_string()),
        }
    }

    /// When a policy that is closed now opens.
    pub fn next_opening(&self) -> Option<Millis> {
        self.of.policy.next_opening(self.now, &self.findings).filter(|time| *time > self.now)
    }

    pub fn clauses(&self) -> Vec<ClauseValue> {
        self.of.policy.clauses().map(|clause| self.value_of(clause)).collect()
    }

    pub fn value_of(&self, clause: Clause) -> ClauseValue {
        let (value, reason) = match clause.finding(&self.findings) {
            Finding::True => ("true", None),
            Finding::False(reason) => ("false", Some(reason.to_string())),
            Finding::Unknown(reason) => ("unknown", Some(reason.to_string())),
            Finding::Deferred => ("unknown", Some(DEFERRED.into())),
        };
        // A window under a `not` opens nothing.
        let is_window = clause.topic() == Topic::When && !clause.negated;
        let opening = is_window.then(|| clause.next_opening(self.now, &self.findings)).flatten();
        ClauseValue {
            clause: clause.topic().key(),
            text: self.of.words.condition(clause),
            value,
            reason,
            next_opening: opening.filter(|time| *time > self.now),
            operands: clause.operands().map(|operand| self.value_of(operand)).collect(),
        }
    }
}

/// When a policy that refused its holder at `now` opens, if it is closed then.
pub fn opening_after_refusal(policy: &Policy, now: Millis) -> Option<Millis> {
    policy.next_opening(now, &[]).filter(|time| *time > now)
}

/// The stretches of time in which a policy can be true, if all that is not given goes well.
pub fn openings(
    mut policy: Policy,
    from: Millis,
    subject: Option<&AccountId>,
    groups: Option<&[GroupId]>,
) -> impl Iterator<Item = Opening> {
    // A search for the end of a window that never closes would pass years of midnights.
    for condition in &mut policy.conditions {
        if let Condition::Weekly(Weekly {
            days: EVERY_DAY,
            start: 0,
            end: SECONDS_A_DAY,
            from,
            until,
            ..
        }) = *condition
        {
            *condition = Condition::Period { from, until };
        }
    }
    let mut findings = Vec::new();
    policy.clauses().for_each(|clause| suppose(clause, subject, groups, &mut findings));
    let mut next = Some(from);
    iter::from_fn(move || {
        let from = policy.next_opening(next?, &findings)?;
        // A clause closes when its opposite opens.
        let closings = policy.clauses().filter_map(|mut clause| {
            clause.negated = true;
            clause.next_opening(from, &findings)
        });
        next = closings.chain(policy.expires_at()).min();
        Some(Opening { from, until: next })
    })
}

/// Gives each condition a definite value, in the policy's order.
fn suppose(
    clause: Clause,
    subject: Option<&AccountId>,
    groups: Option<&[GroupId]>,
    findings: &mut Vec<Finding>,
) {
    let holds = match (clause.condition, subject, groups) {
        (Condition::Account(named), Some(subject), _) => named == subject,
        // Membership is never false, so under a `not` it never helps.
        (Condition::Group(_), ..) if clause.negated => true,
        (Condition::Group(group), _, Some(groups)) => groups.contains(group),
        _ => !clause.negated,
    };
    findings.push(if holds { Finding::True } else { Finding::False(Reason::Excluded) });
    clause.operands().for_each(|operand| suppose(operand, subject, groups, findings));
}
