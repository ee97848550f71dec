//! Invitations as JavaScript sees them.

use serde::Serialize;
use tokoin_client_core::invitation::{Link, Standing};
use tokoin_protocol::invitation::InvitationId;
use tsify::Tsify;

use crate::{
    values::{scale, Hex},
    Result,
};

#[derive(Serialize, Tsify)]
pub struct Invited {
    id: String,
    #[tsify(type = "'waiting' | 'accepted' | 'over'")]
    state: &'static str,
    guest: Option<String>,
    tokoins: Vec<String>,
    /// The policies of a new invitation to what is left.
    remainder: Vec<Hex>,
}

pub fn view((id, standing): (InvitationId, Standing)) -> Invited {
    Invited {
        id: id.to_string(),
        state: standing.state(),
        guest: standing.invitation.guest.as_ref().map(ToString::to_string),
        tokoins: standing.invitation.tokoins(&id).map(|it| it.to_string()).collect(),
        remainder: standing.remainder().unwrap_or_default().iter().map(scale).collect(),
    }
}

pub fn link(text: &str) -> Result<Link> {
    Ok(text.parse()?)
}
