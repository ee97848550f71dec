//! Policies, as sentences and as JSON.

use std::collections::{btree_map::Entry, BTreeMap};

use serde_json::{json, Value};
use tokoin::{Client, Result};
use tokoin_policy::{
    reader::{describe_clause, describe_rule},
    Clause, Condition, GroupId, Name, Policy,
};

use super::Words;

/// The names of the groups that policies refer to.
pub type Groups = BTreeMap<GroupId, Name>;

impl Words {
    /// Looks up the names of a policy's groups.
    pub async fn learn(&mut self, client: &Client, policy: &Policy) -> Result<()> {
        for group in policy.groups() {
            if let Entry::Vacant(unknown) = self.groups.entry(group) {
                unknown.insert(client.group(group).await?.name);
            }
        }
        Ok(())
    }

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

    /// Each part of a policy under its key in the policy file. The outermost clauses follow `what`.
    pub fn clauses(&self, policy: &Policy) -> Vec<(&'static str, String)> {
        let mut clauses = vec![("what", what(policy))];
        clauses.extend(policy.clauses().map(|each| (each.topic().key(), self.condition(each))));
        clauses.extend(policy.how.iter().map(|rule| ("how", describe_rule(rule))));
        clauses.push(("uses", policy.uses.to_string()));
        clauses.extend(policy.transfers.map(|left| ("transfers", left.to_string())));
        clauses
    }
}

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
