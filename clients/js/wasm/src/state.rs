//! Users' values as the chain takes them, and the chain's tokoins and visits as JSON.

use serde::{Deserialize, Serialize};
use serde_json::{json, Value};
use taco_core::door::WrongCodes;
use tokoin_client_core::{
    groups,
    preview::{openings, Opening},
    transaction,
};
use tokoin_policy::{GroupId, Millis};
use tokoin_protocol::{
    device, group, rpc, storage,
    tokoin::{Ended, Ending, State, TokoinId, Urpo, Visit, CLAIM_WINDOW},
};
use tokoin_words::json::hex;
use tsify::Tsify;

use crate::{
    names::{words_for, Names},
    policy::{set, view},
    values::{scale, Address, Hex, Place, Served, Text},
    Result,
};

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub enum Keys {
    Urpos(Vec<Text<TokoinId>>),
    Endings(Vec<Text<TokoinId>>),
    InvitationsOf(Vec<Text<TokoinId>>),
    Records(Vec<Text<TokoinId>>),
    Holdings(Address),
    BarredCounts(Vec<GroupId>),
}

/// The protocol's constants.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Limits {
    added_at_once: u32,
    group_attempts: usize,
    zones: u32,
    claim_window_ms: Millis,
    transaction_life: u64,
    transaction_silence_ms: u64,
    rejected: i32,
    unavailable: i32,
}

#[derive(Default, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct CodeWait {
    ms: Millis,
    was_ignored: bool,
}

/// A position as the chain takes it.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Coordinates {
    lat_e7: i32,
    lon_e7: i32,
}

pub fn limits() -> Limits {
    Limits {
        added_at_once: group::MAX_ADDED_AT_ONCE,
        group_attempts: groups::ATTEMPTS,
        zones: device::MAX_ZONES,
        claim_window_ms: CLAIM_WINDOW,
        transaction_life: transaction::LIFE,
        transaction_silence_ms: transaction::SILENCE.as_millis() as u64,
        rejected: rpc::REJECTED,
        unavailable: rpc::UNAVAILABLE,
    }
}

/// How long a door takes no code after the last of these wrong ones.
pub fn door_code_wait(times: Vec<Millis>) -> CodeWait {
    let (mut wrong, mut last) = (WrongCodes::default(), CodeWait::default());
    for time in times {
        let was_ignored = wrong.wait(time) > 0;
        if !was_ignored {
            wrong = wrong.and_one_more(time);
        }
        last = CodeWait { ms: wrong.wait(time), was_ignored };
    }
    last
}

pub fn is_sealed(urpo: &Served) -> Result<bool> {
    Ok(urpo.decode::<Urpo>()?.policy.seal().is_some())
}

pub fn position(place: &Place) -> Result<Coordinates> {
    let position = place.fix()?.position;
    Ok(Coordinates { lat_e7: position.lat_e7, lon_e7: position.lon_e7 })
}

pub fn keys(keys: Keys) -> Vec<Hex> {
    fn each<T, V>(items: Vec<Text<T>>, key: fn(&T) -> storage::Key<V>) -> Vec<String> {
        items.iter().map(|Text(item)| hex(key(item).bytes())).collect()
    }
    match keys {
        Keys::Urpos(ids) => each(ids, storage::urpo),
        Keys::Endings(ids) => each(ids, storage::ended),
        Keys::InvitationsOf(ids) => each(ids, storage::account::invitation_of),
        Keys::Records(ids) => each(ids, storage::trail_records),
        Keys::Holdings(Address(holder)) => vec![hex(storage::holdings(&holder).bytes())],
        Keys::BarredCounts(groups) => {
            groups.into_iter().map(|group| hex(storage::barred_count(group).bytes())).collect()
        }
    }
}

/// The tokoins in what follows the prefix of some holdings' keys.
pub fn held_ids(tails: Vec<Served>) -> Result<Vec<String>> {
    tails.iter().map(|tail| Ok(tail.decode::<([u8; 16], TokoinId)>()?.1.to_string())).collect()
}

/// `are_opened` says that each has the whole of its sealed policy.
pub fn urpos(urpos: Vec<Served>, names: Names, are_opened: bool) -> Result<Vec<Value>> {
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
        set(&mut tokoin, "policy", view(&urpo.policy, &words, are_opened)?);
        Ok(tokoin)
    };
    urpos.iter().map(tokoin).collect()
}

/// When its holder, who is in these groups, can next redeem each URPO.
pub fn urpo_openings(
    urpos: Vec<Served>,
    groups: Vec<GroupId>,
    now: Millis,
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
        "terms": null, "stranded": null,
    }))
}

/// Less the barred accounts, if their count is given.
pub fn group_size(stored: Served, barred: Option<Served>) -> Result<u32> {
    let barred = barred.map_or(Ok(0), |count| count.decode::<u32>())?;
    Ok(stored.decode::<group::Group>()?.size().saturating_sub(barred))
}

pub fn visit(served: Served) -> Result<Value> {
    let visit: Visit = served.decode()?;
    Ok(json!({
        "tokoin": visit.id.tokoin.to_string(), "visit": visit.id.entry, "subject": visit.subject,
        "urpo": scale(&visit.urpo), "claimed": visit.claim.is_some(), "doorCode": visit.door_code,
        "deadline": visit.deadline,
    }))
}
