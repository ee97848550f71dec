//! Policies.

use serde_json::{json, Value};
use tokoin_policy::{
    reader::{
        describe, describe_clause, describe_rule, format_time, format_time_in, Draft, Warning,
    },
    Clause, Condition, Millis, Policy, Weekly,
};

use crate::Words;

impl Words {
    /// A clause on one line, with its operands.
    pub fn condition(&self, clause: Clause) -> String {
        describe_clause(clause, &|group| self.groups.get(&group).cloned())
    }

    pub fn policy_json(&self, policy: &Policy) -> Value {
        json!({
            "resource": policy.what.resource.to_string(),
            "action": policy.what.action.to_string(),
            "conditions": Vec::from_iter(policy.clauses().map(|clause| self.condition(clause))),
            "how": Vec::from_iter(policy.how.iter().map(describe_rule)),
            "uses": policy.uses,
            "transfers": policy.transfers,
        })
    }

    /// Each part of a policy under its key in the policy file, with a clause on one line.
    pub fn clauses(&self, policy: &Policy) -> Vec<(&'static str, String)> {
        parts(policy, |clause| self.condition(clause))
    }

    /// The same with a line for each condition, to which `remark` adds.
    pub fn outline(
        &self,
        policy: &Policy,
        remark: &dyn Fn(Clause) -> String,
    ) -> Vec<(&'static str, String)> {
        parts(policy, |clause| self.indented(clause, remark))
    }

    fn indented(&self, clause: Clause, remark: &dyn Fn(Clause) -> String) -> String {
        let own = describe(clause.condition, &|group| self.groups.get(&group).cloned());
        let operands =
            clause.operands().map(|operand| format!("\n{}", self.indented(operand, remark)));
        own + &remark(clause) + &String::from_iter(operands).replace('\n', "\n  ")
    }
}

fn parts(policy: &Policy, text: impl Fn(Clause) -> String) -> Vec<(&'static str, String)> {
    let mut parts = vec![("what", what(policy))];
    parts.extend(policy.clauses().map(|clause| (clause.topic().key(), text(clause))));
    parts.extend(policy.how.iter().map(|rule| ("how", describe_rule(rule))));
    parts.push(("uses", policy.uses.to_string()));
    parts.extend(policy.transfers.map(|left| ("transfers", left.to_string())));
    parts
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
