//! Asks a node for the names of the groups that a result mentions.

use std::collections::btree_map::Entry;

use serde_json::Value;
use tokoin::{audit::Told, Client, Recorded, Result};
use tokoin_policy::Policy;
use tokoin_words::Words;

pub async fn learn_groups(words: &mut Words, client: &Client, policy: &Policy) -> Result<()> {
    for group in policy.groups() {
        if let Entry::Vacant(unknown) = words.groups.entry(group) {
            unknown.insert(client.group(group).await?.name);
        }
    }
    Ok(())
}

/// An audit entry as JSON, and as a line for people.
pub async fn describe_served(
    words: &mut Words,
    client: &Client,
    recorded: &Recorded,
) -> Result<(Value, String)> {
    if let Some(policy) = recorded.entry.step.policy() {
        learn_groups(words, client, policy).await?;
    }
    Ok(words.describe(recorded))
}

/// The same for an entry in its setting.
pub async fn tell_served(
    words: &mut Words,
    client: &Client,
    told: &Told,
) -> Result<(Value, String)> {
    if let Some(policy) = told.recorded.entry.step.policy() {
        learn_groups(words, client, policy).await?;
    }
    Ok(words.tell(told))
}

/// The name of a resource or a zone, as an argument.
pub fn name(text: &str) -> Result<tokoin_policy::Name, String> {
    text.parse().map_err(|flaw| format!("{flaw}"))
}
