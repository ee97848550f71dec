//! Audit entries as JavaScript sees them.

use serde_json::{json, Value};
use tokoin_client_core::{story::Told, visit::code, visit_facts::VisitFacts};
use tokoin_protocol::{audit::Step, listing::Recorded, passage::Passage};
use tokoin_words::{
    json::merged,
    terms::{passage_json, passage_text},
    Words,
};

use crate::{
    door::terms_view,
    policy::{set, view},
    Result,
};

/// The command's keys that have another name here, or none.
const RENAMED: [(&str, Option<&str>); 6] = [
    ("terms_named", Some("termsNamed")),
    ("follows_terms", Some("followsTerms")),
    ("reissued_as", Some("reissuedAs")),
    ("reissue_of", Some("reissueOf")),
    ("signed_by", Some("signedBy")),
    ("terms_changed", None),
];

/// Only what the entry itself holds.
pub fn bare(recorded: &Recorded, words: &Words) -> Result<Value> {
    completed(words.describe(recorded).0, recorded, words, false)
}

/// The entry in its setting.
pub fn told(told: &Told, words: &Words) -> Result<Value> {
    let is_opened = told.sealed.as_ref().is_some_and(|it| it.is_opened);
    let mut entry = completed(renamed(words.tell(told).0), &told.recorded, words, is_opened)?;
    if let Some(recorded) = told.terms.as_ref().filter(|_| told.states_terms()) {
        set(&mut entry, "terms", terms_view(&recorded.terms));
    }
    let facts = VisitFacts { terms: told.terms.clone(), ..VisitFacts::default() };
    if let Some(code) = facts.code().filter(|_| told.is_disagreement()) {
        set(&mut entry, "code", code.into());
    }
    if entry.get("passage").is_some() {
        set(&mut entry, "passage", told.passage.map(passage_view).into());
    }
    Ok(entry)
}

pub fn passage_view(passage: Passage) -> Value {
    merged(passage_json(passage), json!({ "text": passage_text(passage) }))
}

/// The command's JSON, with JavaScript's names.
pub fn renamed(mut json: Value) -> Value {
    for (theirs, ours) in RENAMED {
        let value = json.as_object_mut().and_then(|object| object.remove(theirs));
        ours.into_iter().zip(value).for_each(|(key, value)| set(&mut json, key, value));
    }
    json
}

fn completed(
    mut json: Value,
    Recorded { entry, .. }: &Recorded,
    words: &Words,
    is_opened: bool,
) -> Result<Value> {
    set(&mut json, "time", entry.time.into());
    if let Some(policy) = entry.step.policy() {
        set(&mut json, "policy", view(policy, words, is_opened)?);
    }
    if let Step::Refused { refusal, .. } = entry.step {
        set(&mut json, "code", code(refusal).into());
    }
    Ok(json)
}
