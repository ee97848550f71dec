//! Users' values as the chain takes them, and the chain's tokoins and visits as JSON.

use serde::Deserialize;
use serde_json::{json, Value};
use tokoin_accumulator::Element;
use tokoin_policy::{GroupId, Millis, Name};
use tokoin_protocol::{
    bundle, group, rpc,
    storage::{self, quota},
    tokoin::{Ended, Ending, State, TokoinId, Urpo, Visit, CLAIM_WINDOW},
    AccountId, Hash,
};
use tokoin_words::json::hex;

use crate::{
    names::{words_for, Names},
    policy::{set, view},
    preview::{openings, Opening},
    values::{scale, Address, Place, Scale, Served, Text},
    Result,
};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Keys {
    Urpos(Vec<Text<TokoinId>>),
    Endings(Vec<Text<TokoinId>>),
    Trails(Vec<Text<TokoinId>>),
    GroupNames(Vec<Text<Name>>),
    Holdings(Address),
    BarredCounts(Vec<GroupId>),
    /// The group, its recent accumulators, and the member's bar.
    Membership(GroupId, Address),
    Now,
}

pub fn limits() -> Value {
    json!({
        "addedAtOnce": group::MAX_ADDED_AT_ONCE,
        "askedAtOnce": group::MAX_ASKED_AT_ONCE,
        "members": group::MAX_MEMBERS,
        "proofKeys": rpc::MAX_PROOF_KEYS,
        "proofBytes": bundle::MAX_BUNDLE_BYTES,
        "fileBytes": taco_core::evidence::MAX_BUNDLE_BYTES,
        "zones": tokoin_protocol::device::MAX_ZONES,
        "claimWindowMs": CLAIM_WINDOW,
        "rejected": rpc::REJECTED,
        "unavailable": rpc::UNAVAILABLE,
        "overRate": quota::OVER_RATE,
        "overBurst": quota::OVER_BURST,
    })
}

pub fn address(Address(account): Address) -> Result<String> {
    Ok(account.to_string())
}

pub fn address_of(Scale(account): Scale<AccountId>) -> Result<String> {
    Ok(account.to_string())
}

pub fn public_key_of(Address(account): Address) -> Result<String> {
    Ok(hex(account))
}

pub fn tokoin_id(Text(id): Text<TokoinId>) -> Result<String> {
    Ok(id.to_string())
}

/// A name's bytes, with no length before them.
pub fn name(Text(name): Text<Name>) -> Result<String> {
    Ok(hex(name.to_string()))
}

pub fn hash(Scale(hash): Scale<Hash>) -> Result<String> {
    Ok(hex(hash))
}

pub fn position(place: Place) -> Result<Value> {
    let position = place.fix()?.position;
    Ok(json!({ "latE7": position.lat_e7, "lonE7": position.lon_e7 }))
}

pub fn keys(keys: Keys) -> Result<Vec<String>> {
    fn each<T, V>(items: Vec<Text<T>>, key: fn(&T) -> storage::Key<V>) -> Vec<String> {
        items.iter().map(|Text(item)| hex(key(item).bytes())).collect()
    }
    Ok(match keys {
        Keys::Urpos(ids) => each(ids, storage::urpo),
        Keys::Endings(ids) => each(ids, storage::ended),
        Keys::Trails(ids) => each(ids, storage::trail),
        Keys::GroupNames(names) => each(names, storage::group_named),
        Keys::Holdings(Address(holder)) => vec![hex(storage::holdings(&holder).bytes())],
        Keys::BarredCounts(groups) => {
            groups.into_iter().map(|group| hex(storage::barred_count(group).bytes())).collect()
        }
        Keys::Membership(group, Address(member)) => vec![
            hex(storage::group(group).bytes()),
            hex(storage::recent_accumulators(group).bytes()),
            hex(storage::barred(group, &member).bytes()),
        ],
        Keys::Now => vec![hex(storage::now().bytes())],
    })
}

/// The tokoins in what follows the prefix of some holdings' keys.
pub fn held_ids(tails: Vec<Served>) -> Result<Vec<String>> {
    tails.iter().map(|tail| Ok(tail.decode::<([u8; 16], TokoinId)>()?.1.to_string())).collect()
}

pub fn urpos((urpos, names): (Vec<Served>, Names)) -> Result<Vec<Value>> {
    let urpos = urpos.iter().map(Served::decode).collect::<Result<Vec<Urpo>>>()?;
    let words = words_for(urpos.iter().map(|urpo| &urpo.policy), names)?;
    let tokoin = |urpo: &Urpo| {
        let state = match urpo.state {
            State::Held => "held",
            State::Presented => "presented",
            State::InUse { .. } => "in-use",
        };
        let mut tokoin = json!({
            "holder": urpo.holder, "state": state,
            "revoked": urpo.state == State::InUse { revoked: true },
            "usesLeft": urpo.uses_left(), "device": hex(urpo.device),
        });
        set(&mut tokoin, "policy", view(&urpo.policy, &words)?);
        Ok(tokoin)
    };
    urpos.iter().map(tokoin).collect()
}

/// When its holder, who is in these groups, can next redeem each URPO.
pub fn urpo_openings(
    (urpos, groups, now): (Vec<Served>, Vec<GroupId>, Millis),
) -> Result<Vec<Option<Opening>>> {
    let opening = |urpo: &Served| {
        let Urpo { policy, holder, .. } = urpo.decode()?;
        Ok(openings(policy, now, Some(&holder), Some(&groups)).next())
    };
    urpos.iter().map(opening).collect()
}

pub fn ending(served: Served) -> Result<Value> {
    let Ended { ending, last_holder } = served.decode()?;
    Ok(json!({
        "holder": last_holder, "state": ending.to_string(),
        "revoked": ending == Ending::Revoked, "usesLeft": 0, "device": null,
    }))
}

/// Less the barred accounts, if their count is given.
pub fn group_size((stored, barred): (Served, Option<Served>)) -> Result<u32> {
    let barred = barred.map_or(Ok(0), |count| count.decode::<u32>())?;
    Ok(stored.decode::<group::Group>()?.size().saturating_sub(barred))
}

/// Whether a proof of `member` against `fitted` counts in this group, given its recent accumulators.
pub fn proof_counts(
    (stored, recent, Scale(fitted), Address(member)): (
        Served,
        Option<Served>,
        Scale<Element>,
        Address,
    ),
) -> Result<bool> {
    let recent = recent.map(|recent| recent.decode::<group::Recent>()).transpose()?;
    Ok(stored.decode::<group::Group>()?.accumulator == fitted
        || recent.is_some_and(|recent| recent.has(&fitted, &member)))
}

pub fn visit(served: Served) -> Result<Value> {
    let visit: Visit = served.decode()?;
    Ok(json!({
        "tokoin": visit.id.tokoin.to_string(), "visit": visit.id.entry, "subject": visit.subject,
        "urpo": scale(&visit.urpo), "claimed": visit.claim.is_some(), "doorCode": visit.door_code,
        "deadline": visit.deadline,
    }))
}
