//! Policies and audit entries, as sentences and as JSON.

use std::collections::{btree_map::Entry, BTreeMap};

use serde_json::{json, Value};
use tokoin::{Client, KeyName, Recorded, Result};
use tokoin_policy::{
    reader::{describe, describe_rule, format_time},
    Condition, Fix, GroupId, Name, Policy, Position,
};
use tokoin_protocol::{audit::Step, message::Verdict, tokoin::Ending, AccountId};

use super::{
    output::{hex, merged},
    session::Session,
};

/// The names by which the user knows accounts and groups.
#[derive(Default)]
pub struct Words {
    accounts: BTreeMap<AccountId, KeyName>,
    pub groups: BTreeMap<GroupId, Name>,
}

impl Words {
    /// Knows the stored keys. One that cannot be read only goes by its address.
    pub fn new(session: &Session) -> Self {
        let mut words = Words::default();
        if let Ok(keystore) = session.keystore() {
            let names = keystore.names().into_iter().flatten();
            words
                .accounts
                .extend(names.filter_map(|name| Some((keystore.account(&name).ok()?, name))));
        }
        words
    }

    /// Looks up the names of a policy's groups.
    pub async fn learn(&mut self, client: &Client, policy: &Policy) -> Result<()> {
        for group in policy.groups() {
            if let Entry::Vacant(unknown) = self.groups.entry(group) {
                unknown.insert(client.group(group).await?.name);
            }
        }
        Ok(())
    }

    pub fn account(&self, account: &AccountId) -> String {
        let address = account.to_string();
        match self.accounts.get(account) {
            Some(name) => format!("{name} ({address:.8}…)"),
            None => address,
        }
    }

    pub fn condition(&self, condition: &Condition) -> String {
        describe(condition, &|group| self.groups.get(&group).cloned())
    }

    pub fn policy_json(&self, policy: &Policy) -> Value {
        json!({
            "resource": policy.what.resource.to_string(),
            "action": policy.what.action.to_string(),
            "conditions": Vec::from_iter(policy.conditions.iter().map(|c| self.condition(c))),
            "how": Vec::from_iter(policy.how.iter().map(describe_rule)),
            "uses": policy.uses,
            "transfers": policy.transfers,
        })
    }

    /// Each part of a policy under its key in the policy file. The conditions follow `what`.
    pub fn clauses(&self, policy: &Policy) -> Vec<(&'static str, String)> {
        let mut clauses = vec![("what", what(policy))];
        clauses.extend(policy.conditions.iter().map(|c| (clause_of(c), self.condition(c))));
        clauses.extend(policy.how.iter().map(|rule| ("how", describe_rule(rule))));
        clauses.push(("uses", policy.uses.to_string()));
        clauses.extend(policy.transfers.map(|left| ("transfers", left.to_string())));
        clauses
    }

    /// An audit entry as JSON, and as a line for people.
    pub async fn entry(&mut self, client: &Client, recorded: &Recorded) -> Result<(Value, String)> {
        let Recorded { tokoin, index, entry } = recorded;
        if let Step::Created { policy } | Step::Modified { policy } = &entry.step {
            self.learn(client, policy).await?;
        }
        let (event, text, details) = self.step(&entry.step);
        let (block, time) = (entry.block, format_time(entry.time));
        let line = format!("{index:>3}  {time:<24}  block {block:<5} {text}");
        let json = json!({
            "tokoin": tokoin.to_string(), "entry": index, "block": block, "time": time,
            "event": event, "text": text,
        });
        Ok((merged(json, details), line))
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
                format!("refused to {}: {refusal}", self.account(subject)),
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

pub fn what(policy: &Policy) -> String {
    format!("{} {}", policy.what.action, policy.what.resource)
}

pub fn clause_of(condition: &Condition) -> &'static str {
    match condition {
        Condition::Account(_) | Condition::Group(_) => "who",
        Condition::Period { .. } => "when",
        _ => "where",
    }
}

/// Rows of a label and a value.
pub fn table(rows: impl IntoIterator<Item = (&'static str, String)>) -> String {
    Vec::from_iter(rows.into_iter().map(|(label, value)| format!("{label:<10} {value}"))).join("\n")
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
