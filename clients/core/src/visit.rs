//! Which entries of a trail belong to a visit, and how the visit ended.

use serde::Deserialize;
use tokoin_protocol::{
    audit::Step,
    message::Verdict,
    seal::{SEALED_REFUSAL, SEAL_UNOPENED},
    tokoin::{Ending, Refusal},
};
use tokoin_words::NO_VERDICT;

/// How a redemption ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// By the chain or by the device.
    Refused(Refusal),
    /// The owner modified the tokoin before the device claimed it.
    Withdrawn,
    Verdict(Verdict),
    /// The deadline passed with no verdict.
    Unattested,
}

/// The kind of an audit entry, under the name that it has in JSON on either ledger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Event {
    Created,
    Transferred,
    Modified,
    RevokedInUse,
    Presented,
    Refused,
    Claimed,
    Alerted,
    Attested,
    Unattested,
    Spent,
    Revoked,
    Expired,
}

/// What an entry is to a visit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Unrelated,
    Progress,
    End,
}

/// The role of the entry with this `index`, which may name a visit, in the attempt to redeem whose
/// own entry is `attempt`.
pub fn role(attempt: u32, index: u32, event: Event, visit: Option<u32>) -> Role {
    use Event::*;

    let is_its_own = visit.unwrap_or(index) == attempt;
    match event {
        _ if index < attempt => Role::Unrelated,
        Presented | Claimed | Alerted if is_its_own => Role::Progress,
        RevokedInUse => Role::Progress,
        Refused | Attested | Unattested if is_its_own => Role::End,
        // The chain takes no modification after the claim, and ends no tokoin before the verdict.
        Modified | Spent | Revoked | Expired => Role::End,
        _ => Role::Unrelated,
    }
}

/// The same for a step, with the outcome if it is the end.
pub fn role_of(attempt: u32, index: u32, step: &Step) -> (Role, Option<Outcome>) {
    let (event, visit, outcome) = match *step {
        Step::Created { .. } => (Event::Created, None, None),
        Step::Transferred { .. } => (Event::Transferred, None, None),
        Step::RevokedInUse => (Event::RevokedInUse, None, None),
        Step::Presented { .. } => (Event::Presented, None, None),
        Step::Claimed { visit, .. } => (Event::Claimed, Some(visit), None),
        Step::Alerted { visit, .. } => (Event::Alerted, Some(visit), None),
        Step::Refused { visit, refusal, .. } => {
            (Event::Refused, visit, Some(Outcome::Refused(refusal)))
        }
        Step::Attested { visit, verdict, .. } => {
            (Event::Attested, Some(visit), Some(Outcome::Verdict(verdict)))
        }
        Step::Unattested { visit } => (Event::Unattested, Some(visit), None),
        Step::Modified { .. } => (Event::Modified, None, None),
        Step::Ended(Ending::Spent) => (Event::Spent, None, None),
        Step::Ended(Ending::Revoked) => (Event::Revoked, None, None),
        Step::Ended(Ending::Expired) => (Event::Expired, None, None),
    };
    let role = role(attempt, index, event, visit);
    (role, outcome.or(event.outcome()).filter(|_| role == Role::End))
}

impl Event {
    /// The outcome that an entry of this kind gives a visit, if its kind alone says which.
    pub fn outcome(self) -> Option<Outcome> {
        let ended = |ending| Some(Outcome::Refused(Refusal::Ended(ending)));
        match self {
            Event::Modified => Some(Outcome::Withdrawn),
            Event::Unattested => Some(Outcome::Unattested),
            Event::Spent => ended(Ending::Spent),
            Event::Revoked => ended(Ending::Revoked),
            Event::Expired => ended(Ending::Expired),
            _ => None,
        }
    }
}

impl Outcome {
    /// `refused`, `unattested`, or the verdict.
    pub fn name(self) -> String {
        match self {
            Outcome::Refused(_) | Outcome::Withdrawn => "refused".into(),
            Outcome::Verdict(verdict) => verdict.to_string(),
            Outcome::Unattested => "unattested".into(),
        }
    }

    /// For a refusal, the name of its cause.
    pub fn code(self) -> Option<String> {
        match self {
            Outcome::Refused(refusal) => Some(code(refusal)),
            Outcome::Withdrawn => Some("Withdrawn".into()),
            Outcome::Verdict(_) | Outcome::Unattested => None,
        }
    }

    /// The outcome as a sentence.
    pub fn reason(self) -> String {
        String::from(match self {
            Outcome::Refused(refusal) => return refusal.to_string(),
            Outcome::Withdrawn => "the owner modified the tokoin before the device claimed it",
            Outcome::Unattested => NO_VERDICT,
            Outcome::Verdict(verdict) => match verdict {
                Verdict::OverPrivileged(_) => "the subject left the permitted zone",
                Verdict::MonitoringLost => "the device could not watch the whole visit",
                Verdict::Overtime => "the visit took longer than the policy allows",
                Verdict::Unconfirmed => "the lock never confirmed the unlock; the use is spent",
                Verdict::Success => "the door was unlocked, and no violation was seen",
                Verdict::NotOpened => "the door did not open; the use is not spent",
            },
        })
    }
}

/// A refusal's name for programs, as the chain's metadata has it.
pub fn code(refusal: Refusal) -> String {
    match refusal {
        SEALED_REFUSAL => "Sealed".into(),
        SEAL_UNOPENED => "SealUnopened".into(),
        Refusal::Policy { reason, .. } => format!("{reason:?}"),
        Refusal::Ended(ending) => format!("{ending:?}"),
        other => format!("{other:?}"),
    }
}
