//! An owner's changes of a tokoin: a new policy, and a later end.

use codec::Encode;
use serde::Serialize;
use tokoin_client_core::{
    extension::{self, Extension},
    sealing::Planned,
    widening::{self, widenings},
};
use tokoin_policy::{Millis, Policy};
use tokoin_protocol::tokoin::{TokoinId, Urpo};
use tokoin_words::json::hex;
use tsify::Tsify;

use crate::{
    boundary::Thrown,
    names::{words_for, Names},
    node::Connection,
    sealing::{Author, Plan},
    values::{Hex, Served},
    Result,
};

/// What a new policy does to one URPO.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Modification {
    /// Its hash.
    urpo: Hex,
    holder: String,
    is_sealed: bool,
    widens: Vec<String>,
}

/// The call that extends a tokoin.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Extending {
    plan: Plan,
    is_reissue: bool,
}

/// `opened` is the same URPO with its whole policy.
pub fn modification(
    urpo: Served,
    opened: Option<Served>,
    policy: &Policy,
    names: Names,
) -> Result<Modification> {
    let (old, urpo): (Urpo, Urpo) = (opened.as_ref().unwrap_or(&urpo).decode()?, urpo.decode()?);
    let widens = match old.policy.seal() {
        Some(_) => vec![widening::UNKNOWN.into()],
        None => widenings(&old.policy, policy, &words_for([&old.policy].into_iter(), names)?),
    };
    let (holder, is_sealed) = (urpo.holder.to_string(), urpo.policy.seal().is_some());
    Ok(Modification { urpo: hex(urpo.hash()), holder, is_sealed, widens })
}

pub async fn extending(
    node: &Connection,
    author: Author,
    id: &TokoinId,
    until: Millis,
) -> std::result::Result<Extending, Thrown> {
    let extension = extension::plan(node, node.keyring(), id, until).await?;
    let is_reissue = matches!(extension, Extension::Reissue { .. });
    let planned = match extension {
        Extension::Modify { policy, urpo, seal: None } => {
            Planned { call: "modify_if_unchanged", arguments: (id, policy, urpo).encode() }
        }
        Extension::Modify { policy, urpo, seal: Some(_) } => {
            node.sealer(author).modify(id, &policy, urpo).await?
        }
        Extension::Reissue { policy, seal: None } => {
            Planned { call: "reissue", arguments: (id, policy).encode() }
        }
        Extension::Reissue { policy, seal: Some(seal) } => {
            node.sealer(author).reissue(id, &policy, seal).await?
        }
    };
    Ok(Extending { plan: planned.into(), is_reissue })
}
