//! A policy file's value on facts that the user supposes.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{json, Value};
use tokoin_client_core::preview::{self, Opening, Unminted};
use tokoin_policy::{parse_address, reader::Supposed, GroupId, Millis, Name};
use tsify::Tsify;

use crate::{
    policy::unminted,
    values::{Address, Place, Text},
    Failure, Result,
};

const MAX_OPENINGS: usize = 1000;

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Given {
    at: Millis,
    #[tsify(optional)]
    subject: Option<Address>,
    #[serde(default)]
    member_of: Vec<Text<Name>>,
    #[tsify(optional)]
    position: Option<Place>,
    #[serde(default)]
    present: bool,
    #[serde(default)]
    contracts: BTreeMap<String, bool>,
}

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Asked {
    from: Millis,
    limit: usize,
    #[tsify(optional)]
    subject: Option<Address>,
    #[tsify(optional)]
    member_of: Option<Vec<Text<Name>>>,
}

pub fn check(file: &[u8], given: Given) -> Result<Value> {
    let unminted = unminted(file)?;
    let answers = given.contracts.iter().map(|(contract, answer)| {
        Ok((parse_address(contract).map_err(Failure::bad_input)?, *answer))
    });
    let preview = unminted.preview(&Supposed {
        subject: given.subject.map(|Address(subject)| subject),
        groups: groups(&unminted, given.member_of),
        answers: answers.collect::<Result<_>>()?,
        present: given.present,
        now: given.at,
        fix: given.position.as_ref().map(Place::fix).transpose()?,
    });
    let denial = preview.denial();
    Ok(json!({
        "allowed": denial.is_none(), "reason": denial, "nextOpening": preview.next_opening(),
        "clauses": preview.clauses(),
    }))
}

pub fn openings(file: &[u8], asked: Asked) -> Result<Vec<Opening>> {
    if asked.limit > MAX_OPENINGS {
        return Err(Failure::bad_input(format!("at most {MAX_OPENINGS} openings are listed")));
    }
    let unminted = unminted(file)?;
    let groups = asked.member_of.map(|names| groups(&unminted, names));
    let subject = asked.subject.map(|Address(subject)| subject);
    let all = preview::openings(unminted.policy, asked.from, subject.as_ref(), groups.as_deref());
    Ok(all.take(asked.limit).collect())
}

pub fn opening_after_refusal(file: &[u8], now: Millis) -> Result<Option<Millis>> {
    Ok(preview::opening_after_refusal(&unminted(file)?.policy, now))
}

fn groups(unminted: &Unminted, names: Vec<Text<Name>>) -> Vec<GroupId> {
    unminted.groups(&Vec::from_iter(names.into_iter().map(|Text(name)| name)))
}
