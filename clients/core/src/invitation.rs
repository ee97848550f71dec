//! An invitation's link, how the invitation stands, and its acceptance.

use std::{str::FromStr, time::Duration};

use codec::Encode;
use futures::future::try_join;
use rand_chacha::{rand_core::SeedableRng, ChaCha20Rng};
use serde_json::json;
use tokoin_policy::{Name, Policy};
use tokoin_protocol::{
    hash_of,
    invitation::{GuestReading, Invitation, InvitationId, InvitationSecret, MAX_INVITED},
    seal::{Reader, SealingKey},
    storage,
    tokoin::{State, TokoinId, Urpo},
    AccountId, BoundedVec,
};
use tokoin_words::json::hex;

use crate::{
    node::read,
    sealing::{open_all, readable, Entropy, Keyring, Opened, SealingSecret, Trust},
    storage::read_all,
    transaction::SILENCE,
    Error, Node, Result,
};

/// What follows a wallet's address in a link. It is in the fragment, which no server sees.
const ROUTE: &str = "#/invite/";
/// The longest text in which a link is looked for.
const MAX_TEXT_BYTES: usize = 4096;
/// A bare extrinsic of version 4, and the indices of `Tokoin.accept_invitation`.
const ACCEPTANCE_HEAD: [u8; 3] = [4, 12, 18];
/// The same for `Tokoin.accept_sealed_invitation`.
const SEALED_ACCEPTANCE_HEAD: [u8; 3] = [4, 12, 27];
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
        let mut standing = Standing { invitation, live };
        // Ask again. It may have been accepted between the two reads.
        if standing.state() == "over" && standing.invitation.guest.is_none() {
            let again = read(node, &storage::account::invitation(&id)).await?;
            standing.invitation.guest = again.and_then(|it| it.guest);
        }
        Ok((id, standing))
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

    /// The policies of a new invitation to all that is left of this one, and whether to seal them.
    pub async fn remainder<N: Node>(
        &self,
        node: &N,
        (trust, keyring): (&Trust, &Keyring),
    ) -> Result<(Vec<Policy>, bool), N::Error> {
        if self.is_sealed() {
            trust.check(node, &self.live).await?;
        }
        // Until it is accepted, each policy has one transfer for that.
        let kept = u32::from(self.invitation.guest.is_none());
        let mut rest = Vec::new();
        for urpo in self.live.iter().filter(|urpo| urpo.uses_left() > 0) {
            let policy = readable(node, keyring, &urpo.tokoin, &urpo.policy).await?;
            let transfers = policy.transfers.map(|left| left.saturating_sub(kept));
            rest.push(Policy { uses: urpo.uses_left(), transfers, ..policy });
        }
        Ok((Some(rest).filter(|it| !it.is_empty()).ok_or_else(over)?, self.is_sealed()))
    }

    /// Whether any of its live tokoins is.
    pub fn is_sealed(&self) -> bool {
        self.live.iter().any(|urpo| urpo.policy.seal().is_some())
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
/// With `reading`, that sealing key opens the sealed tokoins from then on.
pub async fn accept<N: Node>(
    node: &N,
    link: &Link,
    guest: &AccountId,
    reading: Option<(SealingKey, Entropy)>,
) -> Result<Standing, N::Error> {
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
            let (extrinsic, ()) = try_join(
                acceptance(node, link, guest, &standing, reading),
                check_parties(node, &link.invitation.owner, guest),
            )
            .await?;
            // Ignore a refusal. The pool may hold it already, and the chain will tell.
            let _ = node
                .request("author_submitExtrinsic", vec![json!(extrinsic)], node.timeout())
                .await;
            offered = Some(node.now());
        }
        node.pause(POLL).await;
    }
}

/// The extrinsic, in hex.
async fn acceptance<N: Node>(
    node: &N,
    Link { invitation, secret }: &Link,
    guest: &AccountId,
    standing: &Standing,
    reading: Option<(SealingKey, Entropy)>,
) -> Result<String, N::Error> {
    let (genesis, id) = (node.genesis(), invitation.clone());
    let Some((sealing_key, entropy)) = reading.filter(|_| standing.is_sealed()) else {
        return Ok(hex((ACCEPTANCE_HEAD, secret.accept(&genesis, id, guest.clone()))
            .encode()
            .encode()));
    };
    let keyring = Keyring::default();
    keyring.add(SealingSecret::of_link(secret), None);
    let wanted = Vec::from_iter(standing.live.iter().map(|urpo| (&urpo.tokoin, &urpo.policy)));
    let opened = open_all(node, &keyring, &wanted).await?;
    let envelope = |((_, policy), opened): (&(_, &Policy), Option<Opened>)| {
        let seal = policy.seal()?;
        // The same bytes each time, so that the pool knows an offer that is repeated.
        let mut rng = ChaCha20Rng::from_seed(hash_of(&(entropy, seal)).0);
        let reader = (Reader::Account(guest.clone()), &sealing_key);
        opened?.key.envelope((&genesis, &id.owner, seal), reader, &mut rng)
    };
    let envelopes =
        BoundedVec::truncate_from(wanted.iter().zip(opened).filter_map(envelope).collect());
    let sealed =
        secret.accept_sealed(&genesis, id, guest.clone(), GuestReading { sealing_key, envelopes });
    Ok(hex((SEALED_ACCEPTANCE_HEAD, sealed).encode().encode()))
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
