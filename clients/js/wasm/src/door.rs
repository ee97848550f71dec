//! What doors offer their tokoins, and what a change of a door does to those.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{json, Value};
use tokoin_client_core::door::{self, Change, Consequence, Door, Offer};
use tokoin_protocol::{device::SignedRegistration, terms::Terms, tokoin::Urpo, Hash};
use tokoin_words::{json::hex, terms::terms_json};
use tsify::Tsify;

use crate::{
    boundary::Thrown,
    node::Connection,
    policy::set,
    values::{scale, Hex, Scale, Served},
    Result,
};

/// Each device with its door from [`read`].
pub type Doors = Vec<(Scale<Hash>, Option<Served>)>;

/// What a live tokoin is good for.
#[derive(Serialize, Tsify)]
pub struct Offered {
    /// The one that it opens, which its URPO may not name yet after a replacement.
    device: Hex,
    #[tsify(type = "Data.Terms | null")]
    terms: Option<Value>,
    stranded: Option<String>,
}

/// Each device's door in SCALE, or `None` if its tokoins end with it.
pub async fn read(
    node: &Connection,
    devices: Vec<Scale<Hash>>,
) -> std::result::Result<Vec<Option<Hex>>, Thrown> {
    let doors = Door::of_each(node, &Vec::from_iter(devices.iter().map(|it| it.0))).await?;
    Ok(doors.iter().map(|door| door.as_ref().map(scale)).collect())
}

/// `None` for a URPO that is as good as revoked.
pub fn offers(urpos: Vec<Served>, doors: Doors) -> Result<Vec<Option<Offered>>> {
    let doors = doors.iter().filter_map(|(Scale(device), door)| Some((*device, door.as_ref()?)));
    let doors = doors.map(|(device, door)| Ok((device, door.decode()?)));
    let doors = doors.collect::<Result<BTreeMap<Hash, Door>>>()?;
    let offered = |urpo: Urpo| {
        let door = doors.get(&urpo.device)?;
        let (terms, stranded) = match Offer::of(&urpo.policy, Some(door)) {
            Offer::Terms(terms) => (Some(terms_view(&terms)), None),
            Offer::Stranded(reason) => (None, Some(reason)),
            Offer::Revoked => return None,
        };
        Some(Offered { device: hex(door.registration.device), terms, stranded })
    };
    urpos.iter().map(|urpo| urpo.decode().map(offered)).collect()
}

/// With no request, the device's tokoins end.
pub async fn consequences(
    node: &Connection,
    device: Hash,
    request: Option<Scale<SignedRegistration>>,
) -> std::result::Result<Vec<Value>, Thrown> {
    let change = request.as_ref().map_or(Change::End, |it| Change::Become(&it.0.registration));
    let view = |Consequence { tokoin, holder, fate, reason, is_in_use }| {
        json!({
            "tokoin": tokoin.to_string(), "holder": holder, "fate": fate.name(), "reason": reason,
            "inUse": is_in_use,
        })
    };
    Ok(door::consequences(node, device, change).await?.into_iter().map(view).collect())
}

/// The command's JSON, with the limits in milliseconds.
pub fn terms_view(terms: &Terms) -> Value {
    let (mut view, judging) = (terms_json(terms), terms.judging);
    view.as_object_mut().and_then(|view| view.shift_remove("seconds"));
    let limits = json!({
        "visitMs": terms.within, "openMs": judging.map(|it| it.open),
        "heldMs": judging.map(|it| it.held), "quietMs": judging.map(|it| it.quiet),
    });
    set(&mut view, "limits", limits);
    view
}
