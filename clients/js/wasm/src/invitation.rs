//! Invitations as JavaScript sees them.

use serde::{Deserialize, Serialize};
use tokoin_client_core::{
    invitation::{accept, Link, Standing},
    sealing::{Entropy, SealingSecret},
};
use tokoin_protocol::{invitation::InvitationId, seal::SealingKey, tokoin::TokoinId};
use tsify::Tsify;

use crate::{
    boundary::Thrown,
    node::Connection,
    values::{scale, Address, Hex, Scale},
};

type Result<T> = std::result::Result<T, Thrown>;

#[derive(Serialize, Tsify)]
pub struct Invited {
    id: String,
    #[tsify(type = "'waiting' | 'accepted' | 'over'")]
    state: &'static str,
    guest: Option<String>,
    tokoins: Vec<String>,
}

/// What is left of an invitation, for a new one.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Remainder {
    id: String,
    policies: Vec<Hex>,
    is_sealed: bool,
}

/// Who accepts a link, and the key with which they then read sealed terms.
#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Guest {
    account: Address,
    #[tsify(type = "Hex | null")]
    sealing_key: Option<Scale<SealingKey>>,
    #[tsify(type = "Hex")]
    entropy: Scale<Entropy>,
}

pub fn view((id, standing): (InvitationId, Standing)) -> Invited {
    Invited {
        id: id.to_string(),
        state: standing.state(),
        guest: standing.invitation.guest.as_ref().map(ToString::to_string),
        tokoins: standing.invitation.tokoins(&id).map(|it| it.to_string()).collect(),
    }
}

pub async fn remainder(node: &Connection, tokoin: &TokoinId) -> Result<Remainder> {
    let (id, standing) = Standing::read(node, tokoin).await?;
    let (policies, is_sealed) =
        standing.remainder(node, (&node.sealing.trust, node.keyring())).await?;
    Ok(Remainder { id: id.to_string(), policies: policies.iter().map(scale).collect(), is_sealed })
}

/// With no guest, the link stays unused. Its key joins the keyring if it may open anything.
pub async fn open(node: &Connection, link: &str, guest: Option<Guest>) -> Result<Invited> {
    let link: Link = link.parse()?;
    let standing = match guest {
        Some(Guest { account, sealing_key, entropy }) => {
            accept(node, &link, &account.0, sealing_key.map(|key| (key.0, entropy.0))).await?
        }
        None => Standing::of_link(node, &link).await?,
    };
    if standing.is_sealed() || standing.state() == "over" {
        node.keyring().add(SealingSecret::of_link(&link.secret), None);
    }
    Ok(view((link.invitation, standing)))
}
