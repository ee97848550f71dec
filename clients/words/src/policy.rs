//! Policies.

use serde_json::{json, Value};
use tokoin_policy::{
    reader::{
        describe, describe_clause, describe_rule, format_time, format_time_in, Draft, Warning,
    },
    Clause, Condition, Millis, Policy, Weekly,
};

use crate::{json::merged, Words};

/// What is said of a sealed policy to one who reads it, under the key `sealed`.
pub const OPENED: &str =
    "only the owner, their managers, the door and the holder can read its times and places";
const SEALED: &str = "its times and places are sealed";

impl Words {
    /// A clause on one line, with its operands.
    pub fn condition(&self, clause: Clause) -> String {
        match clause.is_seal() && !self.predates_seals {
            true => SEALED.into(),
            false => describe_clause(clause, &|group| self.groups.get(&group).cloned()),
        }
    }

    pub fn policy_json(&self, policy: &Policy) -> Value {
        let json = json!({
            "resource": policy.what.resource.to_string(),
            "action": policy.what.action.to_string(),
            "conditions": Vec::from_iter(shown(policy).map(|clause| of_part(policy, clause, self.condition(clause)))),
            "how": Vec::from_iter(policy.how.iter().map(describe_rule)),
            "uses": policy.uses,
            "transfers": policy.transfers,
        });
        match policy.seal() {
            Some(_) => merged(json, json!({ "sealed": true, "readable": false })),
            None => json,
        }
    }

    /// Each part of a policy under its key in the policy file, with a clause on one line.
    pub fn clauses(&self, policy: &Policy) -> Vec<(&'static str, String)> {
        self.parts(policy, |clause| self.condition(clause))
    }

    /// The same with a line for each condition, to which `remark` adds.
    pub fn outline(
        &self,
        policy: &Policy,
        remark: &dyn Fn(Clause) -> String,
    ) -> Vec<(&'static str, String)> {
        self.parts(policy, |clause| self.indented(clause, remark))
    }

    fn indented(&self, clause: Clause, remark: &dyn Fn(Clause) -> String) -> String {
        let own = describe(clause.condition, &|group| self.groups.get(&group).cloned());
        let operands =
            clause.operands().map(|operand| format!("\n{}", self.indented(operand, remark)));
        own + &remark(clause) + &String::from_iter(operands).replace('\n', "\n  ")
    }

    fn parts(
        &self,
        policy: &Policy,
        text: impl Fn(Clause) -> String,
    ) -> Vec<(&'static str, String)> {
        let mut parts = vec![("what", what(policy))];
        if self.predates_seals {
            parts.extend(policy.clauses().map(|clause| (clause.topic().key(), text(clause))));
        } else {
            parts.extend(shown(policy).map(|clause| match clause.is_seal() {
                true => ("sealed", SEALED.into()),
                false => (clause.topic().key(), of_part(policy, clause, text(clause))),
            }));
        }
        parts.extend(policy.how.iter().map(|rule| ("how", describe_rule(rule))));
        parts.push(("uses", policy.uses.to_string()));
        parts.extend(policy.transfers.map(|left| ("transfers", left.to_string())));
        parts
    }
}

/// A public part has only the end of the month, which a guest must not take for their check-out.
fn of_part(policy: &Policy, clause: Clause, text: String) -> String {
    match clause.condition {
        Condition::Period { until: Some(end), .. } if policy.seal().is_some() => {
            format!("it ends by {} at the latest", format_time(*end))
        }
        _ => text,
    }
}

/// Leaves out the clause of a public part that only has the chain answer for groups and contracts.
fn shown(policy: &Policy) -> impl Iterator<Item = Clause<'_>> {
    let is_period = |clause: Clause| matches!(clause.condition, Condition::Period { .. });
    policy.clauses().filter(move |it| policy.seal().is_none() || !it.operands().any(is_period))
}

/// The JSON of a policy that was read from its seal.
pub fn opened_json(policy: Value) -> Value {
    merged(policy, json!({ "sealed": true, "readable": true }))
}

pub fn what(policy: &Policy) -> String {
    format!("{} {}", policy.what.action, policy.what.resource)
}

/// A policy file's warnings, as a list.
pub fn warnings_json(draft: &Draft) -> Value {
    let one = |Warning { key, message, line, column, .. }: &Warning| json!({ "key": key, "message": message, "place": { "line": line, "column": column } });
    draft.warnings().iter().map(one).collect()
}

/// A time in UTC and, if the policy has a zone, on that zone's clocks.
pub fn moment(time: Millis, policy: &Policy) -> String {
    let local = policy.conditions.iter().find_map(|condition| match condition {
        Condition::Weekly(Weekly { zone, .. }) => {
            Some(format!(" ({} in {})", format_time_in(time, zone), zone.name))
        }
        _ => None,
    });
    format_time(time) + &local.unwrap_or_default()
}
