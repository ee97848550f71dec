//! An owner's changes of a tokoin: a new policy, and a later end.

use serde::Serialize;
use tokoin_client_core::{
    extension::{self, Extension},
    widening::widenings,
};
use tokoin_policy::{Millis, Policy};
use tokoin_protocol::tokoin::{TokoinId, Urpo};
use tokoin_words::json::hex;
use tsify::Tsify;

use crate::{
    boundary::Thrown,
    names::{words_for, Names},
    node::Connection,
    values::{scale, Hex, Served},
    Result,
};

/// What a new policy does to one URPO.
#[derive(Serialize, Tsify)]
pub struct Modification {
    /// Its hash.
    urpo: Hex,
    widens: Vec<String>,
}

/// The arguments of the call that extends a tokoin.
#[derive(Serialize, Tsify)]
pub struct Extending {
    policy: Hex,
    /// The hash of the URPO to modify. With none, the tokoin is to be reissued.
    urpo: Option<Hex>,
}

pub fn modification(urpo: Served, policy: &Policy, names: Names) -> Result<Modification> {
    let urpo: Urpo = urpo.decode()?;
    let words = words_for([&urpo.policy].into_iter(), names)?;
    Ok(Modification { urpo: hex(urpo.hash()), widens: widenings(&urpo.policy, policy, &words) })
}

pub async fn extending(
    node: &Connection,
    id: &TokoinId,
    until: Millis,
) -> std::result::Result<Extending, Thrown> {
    let (policy, urpo) = match extension::plan(node, id, until).await? {
        Extension::Modify { policy, urpo } => (policy, Some(hex(urpo))),
        Extension::Reissue { policy } => (policy, None),
    };
    Ok(Extending { policy: scale(&policy), urpo })
}
