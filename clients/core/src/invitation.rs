//! An invitation's link, how the invitation stands, and its acceptance.

use std::{str::FromStr, time::Duration};

use codec::Encode;
use serde_json::json;
use tokoin_policy::{Name, Policy};
use tokoin_protocol::{
    invitation::{Invitation, InvitationId, InvitationSecret, MAX_INVITED},
    storage,
    tokoin::{State, TokoinId, Urpo},
    AccountId,
};
use tokoin_words::json::hex;

use crate::{node::read, storage::read_all, transaction::SILENCE, Error, Node, Result};

/// What follows a wallet's address in a link. It is in the fragment, which no server sees.
const ROUTE: &str = "#/invite/";
/// The longest text in which a link is looked for.
const MAX_TEXT_BYTES: usize = 4096;
/// A bare extrinsic of version 4, and the indices of `Tokoin.accept_invitation`.
const ACCEPTANCE_HEAD: [u8; 3] = [4, 12, 18];
const POLL: Duration = Duration::from_millis(50);

/// All that a guest needs.
#[derive(Clone, PartialEq, Eq)]
pub struct Link {
    pub invitation: InvitationId,
    pub secret: InvitationSecret,
}

/// An invitation as the chain holds it now.
pub struct Standing {
    pub invitation: Invitation,
    /// Those of its tokoins that have not ended.
    pub live: Vec<Urpo>,
}

impl Link {
    /// The link into the wallet at this address. Without one, it serves only programs.
    pub fn at(&self, wallet: Option<&str>) -> String {
        let wallet = wallet.unwrap_or("tokoin:");
        let wallet = wallet.split_once('#').map_or(wallet, |(page, _)| page);
        format!("{wallet}{ROUTE}{}/{}", self.invitation, hex::encode(self.secret.0))
    }
}

impl FromStr for Link {
    type Err = Error;

    /// Takes a link with any text around it. No error quotes it, since it holds a secret.
    fn from_str(text: &str) -> Result<Self> {
        let read = || {
            let (_, rest) = text.split_once(ROUTE).filter(|_| text.len() <= MAX_TEXT_BYTES)?;
            let route = rest.split(|it: char| !it.is_ascii_alphanumeric() && it != '/').next()?;
            let (id, digits) = route.trim_end_matches('/').rsplit_once('/')?;
            let secret = InvitationSecret(hex::decode(digits).ok()?.try_into().ok()?);
            Some(Link { invitation: id.parse().ok()?, secret })
        };
        read().ok_or_else(|| Error::bad_input("this is no invitation link, or only a part of one"))
    }
}

impl Standing {
    /// That of the invitation which has this tokoin.
    pub async fn read<N: Node>(node: &N, id: &TokoinId) -> Result<(InvitationId, Self), N::Error> {
        let unknown = || Error::refused("UnknownInvitation", format!("{id} is in no invitation"));
        let number = read(node, &storage::account::invitation_of(id)).await?.ok_or_else(unknown)?;
        let id = TokoinId { number, ..id.clone() };
        let invitation = read(node, &storage::account::invitation(&id)).await?;
        let invitation = invitation.filter(|it| it.tokoins <= MAX_INVITED).ok_or_else(unknown)?;
        let keys = Vec::from_iter(invitation.tokoins(&id).map(|it| storage::urpo(&it)));
        let urpos = read_all(node, &keys).await?.into_iter().flatten();
        let live = urpos.filter(|it| it.state != State::InUse { revoked: true }).collect();
        Ok((id, Standing { invitation, live }))
    }

    /// The same, if the link's secret is the invitation's.
    pub async fn of_link<N: Node>(node: &N, link: &Link) -> Result<Self, N::Error> {
        let (id, standing) = Standing::read(node, &link.invitation).await?;
        let is_its = id == link.invitation && standing.invitation.key == link.secret.key();
        let altered = "the link is altered, or is for another chain";
        Ok(is_its.then_some(standing).ok_or_else(|| Error::refused("BadLink", altered))?)
    }

    /// `waiting`, `accepted` or `over`.
    pub fn state(&self) -> &'static str {
        let is_with_owner = |urpo: &Urpo| urpo.holder == urpo.tokoin.owner;
        match &self.invitation.guest {
            Some(_) if !self.live.is_empty() => "accepted",
            None if self.live.iter().any(is_with_owner) => "waiting",
            _ => "over",
        }
    }

    /// The policies of a new invitation to all that is left of this one.
    pub fn remainder(&self) -> Result<Vec<Policy>> {
        // Until it is accepted, each policy has one transfer for that.
        let kept = u32::from(self.invitation.guest.is_none());
        let rest = self.live.iter().filter(|urpo| urpo.uses_left() > 0).map(|urpo| {
            let transfers = urpo.policy.transfers.map(|left| left.saturating_sub(kept));
            Policy { uses: urpo.uses_left(), transfers, ..urpo.policy.clone() }
        });
        Some(Vec::from_iter(rest)).filter(|it| !it.is_empty()).ok_or_else(over)
    }
}

/// Checks the address at which a wallet is hosted.
pub fn parse_wallet(text: &str) -> Result<String> {
    let is_page = ["https://", "http://"].iter().any(|scheme| text.starts_with(scheme));
    let is_plain = text.len() <= 512 && text.bytes().all(|byte| byte.is_ascii_graphic());
    let other = || Error::bad_input("expected a wallet's address, such as https://tap.example/");
    (is_page && is_plain).then(|| text.into()).ok_or_else(other)
}

/// The same policy at each of these doors, or only at its own if there are none.
pub fn at_doors(policy: &Policy, doors: &[Name]) -> Result<Vec<Policy>> {
    if doors.len() > MAX_INVITED as usize {
        return Err(Error::bad_input(format!("an invitation has at most {MAX_INVITED} doors")));
    }
    let mut policies = Vec::new();
    for door in Some(doors)
        .filter(|it| !it.is_empty())
        .unwrap_or(std::slice::from_ref(&policy.what.resource))
    {
        let mut policy = policy.clone();
        policy.what.resource = door.clone();
        if !policies.contains(&policy) {
            policies.push(policy);
        }
    }
    Ok(policies)
}

/// Gives the invitation to `guest`, and waits until that is final. Doing it again does no harm.
pub async fn accept<N: Node>(
    node: &N,
    link: &Link,
    guest: &AccountId,
) -> Result<Standing, N::Error> {
    let acceptance = link.secret.accept(&node.genesis(), link.invitation.clone(), guest.clone());
    let extrinsic = hex((ACCEPTANCE_HEAD, acceptance).encode().encode());
    let (start, mut offered) = (node.now(), None::<Duration>);
    loop {
        let standing = Standing::of_link(node, link).await?;
        match &standing.invitation.guest {
            Some(bound) if bound == guest => return Ok(standing),
            Some(_) => {
                let reason = "somebody else has accepted this invitation: ask for a new one";
                return Err(Error::refused("AlreadyAccepted", reason).into());
            }
            None if standing.state() == "over" => return Err(over().into()),
            None => {}
        }
        if node.now().saturating_sub(start) >= node.timeout() {
            let late = "the acceptance is not final yet; it may still take effect";
            return Err(Error::Unreachable(late.into()).into());
        }
        if offered.is_none_or(|at| node.now().saturating_sub(at) >= SILENCE) {
            check_parties(node, &link.invitation.owner, guest).await?;
            // Ignore a refusal. The pool may hold it already, and the chain will tell.
            let _ = node
                .request("author_submitExtrinsic", vec![json!(extrinsic)], node.timeout())
                .await;
            offered = Some(node.now());
        }
        node.pause(POLL).await;
    }
}

async fn check_parties<N: Node>(
    node: &N,
    owner: &AccountId,
    guest: &AccountId,
) -> Result<(), N::Error> {
    let suspended = read_all(node, &[owner, guest].map(storage::account::is_suspended)).await?;
    let (name, reason) = match suspended[..] {
        _ if owner == guest => {
            ("ReceiverIsHolder", "this is your own invitation: send it to your guest")
        }
        [Some(true), _] => ("OwnerSuspended", "the owner is suspended"),
        [_, Some(true)] => ("NotParticipant", "the guest's account is suspended"),
        _ => return Ok(()),
    };
    Err(Error::refused(name, reason).into())
}

fn over() -> Error {
    Error::refused("InvitationOver", "the invitation was cancelled, or has run out")
}
