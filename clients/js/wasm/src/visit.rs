//! The outcome of a visit, from entries as the SDK has them on either ledger.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokoin_client_core::{
    visit::{role, Event, Outcome, Role},
    visit_facts::VisitFacts,
};
use tokoin_protocol::{
    message::Verdict,
    passage::Reach,
    tokoin::{Refusal, TokoinId},
};
use tsify::Tsify;

use crate::{
    boundary::Thrown, device::verdict_named, door::terms_view, node::Connection, values::Hex,
    Result,
};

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

/// The same, with all that the records beside the trail add.
#[derive(Serialize, Tsify)]
pub struct FullConclusion {
    #[serde(flatten)]
    conclusion: Conclusion,
    #[tsify(type = "Data.Reach | null")]
    reached: Option<&'static str>,
    #[tsify(type = "Data.Terms | null")]
    terms: Option<Value>,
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

/// `end` is the entry that has ended the attempt.
pub async fn conclude(
    node: &Connection,
    id: &TokoinId,
    attempt: u32,
    end: VisitEntry,
) -> std::result::Result<FullConclusion, Thrown> {
    let outcome = outcome_of(&end)?;
    let has_verdict = matches!(outcome, Some(Outcome::Verdict(_)));
    let facts = VisitFacts::read_final(node, id, attempt, has_verdict).await?;
    let outcome = outcome.or(facts.is_disagreement().then_some(Outcome::Refused(Refusal::Stale)));
    let plain = conclusion(end)?;
    let conclusion = Conclusion {
        reason: outcome.map_or(plain.reason, |outcome| facts.reason(outcome)),
        code: facts.code().map(String::from).or(plain.code),
        ..plain
    };
    let terms = facts.terms.as_ref().map(|it| terms_view(&it.terms));
    Ok(FullConclusion { conclusion, reached: facts.reach().map(Reach::name), terms })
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

/// `None` for a refusal, which is in its ledger's own words.
fn outcome_of(entry: &VisitEntry) -> Result<Option<Outcome>> {
    let verdict = entry.verdict.as_ref().map(|name| verdict_named(name, &entry.severity));
    Ok(entry.event.outcome().or(verdict.transpose()?.map(Outcome::Verdict)))
}

fn conclusion(entry: VisitEntry) -> Result<Conclusion> {
    let (outcome, VisitEntry { evidence, code, reason, .. }) = (outcome_of(&entry)?, entry);
    Ok(match outcome {
        Some(outcome) => Conclusion { evidence, ..outcome.into() },
        None => {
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
