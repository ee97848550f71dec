//! Policy files in, and policies as JavaScript sees them out.

use std::collections::BTreeMap;

use codec::Decode;
use serde_json::{json, Value};
use tokoin_client_core::preview::Unminted;
use tokoin_policy::{
    reader::{self, Draft, MAX_POLICY_BYTES},
    Condition, Flaw, GroupId, Policy, Weekly,
};
use tokoin_words::{json::hex, warnings_json, Words};

use crate::{
    names::{words_for, Names},
    values::{scale, text_of},
    Failure, Result,
};

pub type GroupIds = BTreeMap<String, GroupId>;

pub fn text(file: &[u8]) -> Result<String> {
    text_of(file, MAX_POLICY_BYTES, "the policy")
}

fn draft(file: &[u8]) -> Result<Draft> {
    reader::read(&text(file)?, None).map_err(|error| Failure::BadPolicy {
        message: error.message,
        line: error.line,
        column: error.column,
    })
}

pub fn unminted(file: &[u8]) -> Result<Unminted> {
    draft(file).map(Unminted::new)
}

pub fn read(file: &[u8]) -> Result<Value> {
    let Unminted { policy, words } = unminted(file)?;
    view(&policy, &words)
}

pub fn warnings(file: &[u8]) -> Result<Value> {
    draft(file).map(|draft| warnings_json(&draft))
}

pub fn encode(file: &[u8], ids: GroupIds) -> Result<String> {
    let mut unknown = None;
    let policy = draft(file)?.resolve(|name| {
        ids.get(&name.to_string()).copied().unwrap_or_else(|| {
            unknown = Some(Failure::bad_input(format!("the group `{name}` has no id")));
            0
        })
    });
    unknown.map_or_else(|| Ok(scale(&policy)), Err)
}

/// An encoded policy, with the flat list of conditions that a chain evaluates.
pub fn decode(policy: Policy, names: Names) -> Result<Value> {
    policy.check().map_err(Failure::bad_input)?;
    let mut view = of(&policy, names)?;
    set(&mut view, "conditions", policy.conditions.iter().map(condition).collect());
    Ok(view)
}

pub fn of(policy: &Policy, names: Names) -> Result<Value> {
    view(policy, &words_for([policy].into_iter(), names)?)
}

fn condition(condition: &Condition) -> Value {
    match condition {
        Condition::Account(account) => json!({ "type": "account", "account": hex(account) }),
        Condition::Contract(contract) => json!({ "type": "contract", "account": hex(contract) }),
        Condition::Group(group) => json!({ "type": "group", "group": group }),
        Condition::Period { from, until } => {
            json!({ "type": "period", "from": from, "until": until })
        }
        Condition::Weekly(Weekly { from, until, .. }) => {
            json!({ "type": "weekly", "from": from, "until": until })
        }
        Condition::Circle { .. } | Condition::Area(_) => json!({ "type": "place" }),
        Condition::Presence => json!({ "type": "presence" }),
        Condition::All { operands } => json!({ "type": "all", "operands": operands }),
        Condition::Any { operands } => json!({ "type": "any", "operands": operands }),
        Condition::Not => json!({ "type": "not" }),
    }
}

/// The sentence for the payload of the pallet's `BadPolicy`.
pub fn flaw([_, payload @ ..]: [u8; 4]) -> Option<String> {
    Flaw::decode(&mut &payload[..]).ok().map(|flaw| flaw.to_string())
}

pub fn view(policy: &Policy, words: &Words) -> Result<Value> {
    let name_of = |id| words.groups.get(&id).cloned();
    let groups = policy.groups().map(|id| name_of(id).map(|name| name.to_string()));
    let groups = Option::<Vec<_>>::from_iter(groups);
    let groups = groups.ok_or_else(|| Failure::unproved("a group's name is missing"))?;
    let file = reader::write(policy, &|id| name_of(id).expect("each group has a name"));
    let parts = words.clauses(policy).into_iter();
    let mut view = json!({
        "resource": policy.what.resource.to_string(),
        "action": policy.what.action.to_string(),
        "uses": policy.uses,
        "transfers": policy.transfers,
        "groups": groups,
        "accounts": Vec::from_iter(policy.accounts()),
        "asksPresence": policy.asks_for_presence(),
        "visitMs": policy.visit_millis(),
        "stayIn": policy.stay_in().map(ToString::to_string),
        "expiresAt": policy.expires_at(),
    });
    let parts = parts.map(|(key, text)| Value::from_iter([("key", key.into()), ("text", text)]));
    set(&mut view, "words", parts.collect());
    set(&mut view, "file", serde_json::from_str(&file).map_err(Failure::bad_input)?);
    Ok(view)
}

/// Unlike `json!`, this moves the value, which counts in a list of thousands.
pub fn set(object: &mut Value, key: &str, value: Value) {
    if let Some(object) = object.as_object_mut() {
        object.insert(key.into(), value);
    }
}
