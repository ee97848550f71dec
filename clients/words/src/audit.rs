//! Audit entries.

use serde_json::{json, Value};
use tokoin_policy::{reader::format_time, Fix, Policy, Position};
use tokoin_protocol::{
    audit::Step, listing::Recorded, message::Verdict, tokoin::Ending, tokoin::Refusal,
};

use crate::{
    json::{hex, merged},
    Words,
};

impl Words {
    /// An audit entry as JSON, and as a line for people.
    pub fn describe(&self, recorded: &Recorded) -> (Value, String) {
        let (json, text) = self.entry_json(recorded);
        (json, line(recorded, &text))
    }

    /// The entry as JSON, and its sentence.
    pub(crate) fn entry_json(
        &self,
        Recorded { tokoin, index, entry }: &Recorded,
    ) -> (Value, String) {
        let (event, text, details) = self.step(&entry.step);
        let json = json!({
            "tokoin": tokoin.to_string(), "entry": index, "block": entry.block,
            "time": format_time(entry.time), "event": event, "text": text,
        });
        (merged(json, details), text)
    }

    fn step(&self, step: &Step) -> (&'static str, String, Value) {
        let with_policy = |event, policy: &Policy| {
            let clauses = self.clauses(policy).into_iter().map(|(key, text)| match key {
                "uses" | "transfers" => format!("{key}: {text}"),
                _ => text,
            });
            let text = format!("{event}: {}", Vec::from_iter(clauses).join("; "));
            (event, text, json!({ "policy": self.policy_json(policy) }))
        };
        match step {
            Step::Created { policy } => with_policy("created", policy),
            Step::Modified { policy } => with_policy("modified", policy),
            Step::Transferred { from, to, position } => (
                "transferred",
                format!(
                    "transferred from {} to {}{}",
                    self.account(from),
                    self.account(to),
                    at(position)
                ),
                json!({ "from": from, "to": to, "position": position.as_ref().map(position_json) }),
            ),
            Step::RevokedInUse => {
                ("revoked-in-use", "revoked during the visit, which is the last".into(), json!({}))
            }
            Step::Presented { subject } => (
                "presented",
                format!("presented by {}", self.account(subject)),
                json!({ "subject": subject }),
            ),
            Step::Refused { subject, visit, refusal } => (
                "refused",
                match refusal {
                    Refusal::Policy { reason, .. } if self.predates_seals => {
                        format!("refused to {}: {reason}", self.account(subject))
                    }
                    _ => format!("refused to {}: {refusal}", self.account(subject)),
                },
                json!({ "subject": subject, "visit": visit, "reason": refusal.to_string() }),
            ),
            Step::Claimed { visit, fix } => (
                "claimed",
                format!("claimed by the device{}", at(&fix.map(|fix| fix.position))),
                json!({ "visit": visit, "fix": fix.as_ref().map(fix_json) }),
            ),
            Step::Alerted { visit, violation } => {
                let verdict = Verdict::from(*violation);
                let (violation, severity) = (verdict.to_string(), verdict.severity_name());
                let json = json!({ "visit": visit, "violation": violation, "severity": severity });
                ("alerted", format!("alert: {}", verdict.graded()), json)
            }
            Step::Attested { visit, verdict, evidence, late } => {
                let kind = if *late { "late verdict" } else { "verdict" };
                let json = json!({
                    "visit": visit, "verdict": verdict.to_string(), "severity": verdict.severity_name(),
                    "evidence": hex(evidence), "late": late,
                });
                ("attested", format!("{kind}: {}, evidence {evidence}", verdict.graded()), json)
            }
            Step::Unattested { visit } => {
                ("unattested", format!("unattested: {NO_VERDICT}"), json!({ "visit": visit }))
            }
            Step::Ended(Ending::Spent) => ("spent", "spent: no use is left".into(), json!({})),
            Step::Ended(Ending::Revoked) => ("revoked", "revoked by the owner".into(), json!({})),
            Step::Ended(Ending::Expired) => ("expired", "expired".into(), json!({})),
        }
    }
}

pub const NO_VERDICT: &str = "the device gave no verdict by the deadline";

pub(crate) fn line(Recorded { index, entry, .. }: &Recorded, text: &str) -> String {
    format!("{index:>3}  {:<24}  block {:<5} {text}", format_time(entry.time), entry.block)
}

fn at(position: &Option<Position>) -> String {
    position.map(|position| format!(" at {position}")).unwrap_or_default()
}

fn position_json(position: &Position) -> Value {
    json!({ "lat": f64::from(position.lat_e7) / 1e7, "lon": f64::from(position.lon_e7) / 1e7 })
}

fn fix_json(fix: &Fix) -> Value {
    merged(
        position_json(&fix.position),
        json!({ "accuracy_m": f64::from(fix.accuracy_cm) / 100.0 }),
    )
}
