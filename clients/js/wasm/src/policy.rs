//! Policy files in, and policies as JavaScript sees them out.

use std::collections::BTreeMap;

use codec::Decode;
use serde_json::{json, Value};
use tokoin_client_core::preview::Unminted;
use tokoin_policy::{
    reader::{self, Draft, File, MAX_POLICY_BYTES},
    Condition, Flaw, GroupId, Policy, Weekly,
};
use tokoin_words::{json::hex, warnings_json, Words, OPENED};

use crate::{
    names::{words_for, Names},
    values::{scale, text_of},
    Failure, Result,
};

pub type GroupIds = BTreeMap<String, GroupId>;

pub fn text(file: &[u8]) -> Result<String> {
    text_of(file, MAX_POLICY_BYTES, "the policy")
}

fn fault(error: reader::Error) -> Failure {
    Failure::BadPolicy { message: error.message, line: error.line, column: error.column }
}

fn parse(file: &[u8]) -> Result<File> {
    reader::read_file(&text(file)?, None).map_err(fault)
}

pub fn unminted(file: &[u8]) -> Result<Unminted> {
    parse(file).map(|file| Unminted::new(file.draft))
}

pub fn read(file: &[u8]) -> Result<Value> {
    let File { draft, is_sealed } = parse(file)?;
    let Unminted { policy, words } = Unminted::new(draft);
    view(&policy, &words, is_sealed)
}

pub fn warnings(file: &[u8]) -> Result<Value> {
    parse(file).map(|file| warnings_json(&file.draft))
}

/// Refuses a sealed file.
pub fn encode(file: &[u8], ids: GroupIds) -> Result<String> {
    resolve(&reader::read(&text(file)?, None).map_err(fault)?, ids)
}

/// The whole policy, which the caller must seal if the file says so.
pub fn encode_whole(file: &[u8], ids: GroupIds) -> Result<String> {
    resolve(&parse(file)?.draft, ids)
}

fn resolve(draft: &Draft, ids: GroupIds) -> Result<String> {
    let mut unknown = None;
    let policy = draft.resolve(|name| {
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
    let mut view = of(&policy, names, false)?;
    set(&mut view, "conditions", policy.conditions.iter().map(condition).collect());
    Ok(view)
}

pub fn of(policy: &Policy, names: Names, is_opened: bool) -> Result<Value> {
    view(policy, &words_for([policy].into_iter(), names)?, is_opened)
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

/// `is_opened` says that it is the whole of a sealed policy.
pub fn view(policy: &Policy, words: &Words, is_opened: bool) -> Result<Value> {
    let name_of = |id| words.groups.get(&id).cloned();
    let groups = policy.groups().map(|id| name_of(id).map(|name| name.to_string()));
    let groups = Option::<Vec<_>>::from_iter(groups);
    let groups = groups.ok_or_else(|| Failure::unproved("a group's name is missing"))?;
    let file =
        reader::write_file(policy, is_opened, &|id| name_of(id).expect("each group has a name"));
    let is_readable = policy.seal().is_none();
    let note = (is_opened && is_readable).then(|| ("sealed", OPENED.into()));
    let parts = words.clauses(policy).into_iter().chain(note);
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
        "sealed": is_opened || !is_readable,
        "readable": is_readable,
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
