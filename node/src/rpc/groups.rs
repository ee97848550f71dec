//! Membership, witnesses and proofs of removal.

use jsonrpsee::{core::RpcResult, types::Params};
use serde::Deserialize;
use sp_core::Bytes;
use tokoin_policy::GroupId;
use tokoin_protocol::{group::MAX_ASKED_AT_ONCE, AccountId};

use super::{invalid, scale, unavailable};
use crate::groups::{Groups, Kind, Proof, Request};

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected an address or a list of addresses")]
enum Asked {
    One(String),
    Many(Vec<String>),
}

pub fn has(groups: &Groups, params: Params) -> RpcResult<Option<Bytes>> {
    let (group, asked): (GroupId, Asked) = params.parse()?;
    let addresses = match &asked {
        Asked::One(address) => std::slice::from_ref(address),
        Asked::Many(addresses) if addresses.len() <= MAX_ASKED_AT_ONCE => addresses,
        Asked::Many(_) => {
            return Err(invalid(format!("ask about up to {MAX_ASKED_AT_ONCE} addresses")));
        }
    };
    let accounts = addresses.iter().map(|text| account(text)).collect::<RpcResult<Vec<_>>>()?;
    let answers = groups.has(group, &accounts).map_err(unavailable)?;
    Ok(Some(match asked {
        Asked::One(_) => scale(answers == [true]),
        Asked::Many(_) => scale(answers),
    }))
}

pub fn prove(groups: &Groups, params: Params, kind: Kind) -> RpcResult<Option<Bytes>> {
    let (group, member): (GroupId, String) = params.parse()?;
    let request = Request { group, member: account(&member)?, kind };
    Ok(groups.prove(&request).map_err(unavailable)?.map(|proof| match proof {
        Proof::Witness(witness) => scale(witness),
        Proof::Removal(removal) => scale(removal),
    }))
}

fn account(address: &str) -> RpcResult<AccountId> {
    tokoin_policy::parse_address(address).map_err(invalid)
}
