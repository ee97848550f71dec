//! The outcome of a visit, from entries as the SDK has them on either ledger.

use serde::{Deserialize, Serialize};
use tokoin_client_core::visit::{role, Event, Outcome, Role};
use tokoin_protocol::message::Verdict;
use tsify::Tsify;

use crate::{device::verdict_named, values::Hex, Result};

/// The fields of an entry that bear on a visit.
#[derive(Deserialize, Tsify)]
pub struct VisitEntry {
    entry: u32,
    #[tsify(type = "string")]
    event: Event,
    #[tsify(optional, type = "number | null")]
    visit: Option<u32>,
    #[tsify(optional)]
    verdict: Option<String>,
    #[tsify(optional, type = "string | null")]
    severity: Option<String>,
    #[tsify(optional)]
    evidence: Option<Hex>,
    #[tsify(optional)]
    code: Option<String>,
    #[tsify(optional)]
    reason: Option<String>,
}

/// How a redemption ended.
#[derive(Serialize, Tsify)]
pub struct Conclusion {
    #[tsify(type = "Verdict | 'refused' | 'unattested'")]
    outcome: String,
    #[tsify(type = "Severity | null")]
    severity: Option<String>,
    reason: String,
    code: Option<String>,
    evidence: Option<Hex>,
}

/// What an entry is to a visit.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Bearing {
    is_progress: bool,
    conclusion: Option<Conclusion>,
}

pub fn bearing(attempt: u32, entry: VisitEntry) -> Result<Bearing> {
    let role = role(attempt, entry.entry, entry.event, entry.visit);
    let conclusion = (role == Role::End).then(|| conclusion(entry)).transpose()?;
    Ok(Bearing { is_progress: role == Role::Progress, conclusion })
}

/// The conclusion that an entry of this kind would give, for a ledger that wrote none.
pub fn conclusion_of(event: Event) -> Option<Conclusion> {
    event.outcome().map(Conclusion::from)
}

/// `None` for a name that is no verdict. No sentence depends on the severity.
pub fn meaning(verdict: &str) -> Option<String> {
    let named = |severity: Option<&str>| verdict_named(verdict, &severity.map(String::from)).ok();
    named(None).or(named(Some("major"))).map(|verdict| Outcome::Verdict(verdict).reason())
}

fn conclusion(entry: VisitEntry) -> Result<Conclusion> {
    let VisitEntry { event, verdict, severity, evidence, code, reason, .. } = entry;
    Ok(match (event.outcome(), verdict) {
        (Some(outcome), _) => outcome.into(),
        (None, Some(name)) => {
            Conclusion { evidence, ..Outcome::Verdict(verdict_named(&name, &severity)?).into() }
        }
        // A refusal is in its ledger's own words.
        (None, None) => {
            Conclusion { code, reason: reason.unwrap_or_default(), ..Outcome::Withdrawn.into() }
        }
    })
}

impl From<Outcome> for Conclusion {
    fn from(outcome: Outcome) -> Self {
        let severity = match outcome {
            Outcome::Verdict(verdict) => Verdict::severity_name(verdict),
            _ => None,
        };
        let (reason, code) = (outcome.reason(), outcome.code());
        Conclusion { outcome: outcome.name(), severity, reason, code, evidence: None }
    }
}
