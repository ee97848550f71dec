//! Makes the calls that set a sealed policy or pass one on.

use std::time::Duration;

use codec::Encode;
use rand_chacha::{rand_core::SeedableRng, ChaCha20Rng};
use tokoin_policy::{Policy, Position};
use tokoin_protocol::{
    audit::{Entry, Trail},
    invitation::InvitationSecret,
    rpc,
    seal::{Envelope, Reader, SealId, Sealed, SealedPolicy, SealingKey, Wrapped, MAX_ENVELOPES},
    storage,
    tokoin::{DoorCode, TokoinId, Urpo},
    AccountId, Hash,
};
use tokoin_seal::{wrap, ContentKey, Purpose, RngCore, SealingSecret, Topic};

use super::{
    opening::{open, sealed_refusal, Opened},
    readers::{account_keys, seal_keys, tokoin_keys, Parties, ReaderKeys, Readers, NO_DOOR_KEY},
    state::{changed, keys, State},
    Entropy, Keyring, Trust,
};
use crate::{
    door::Door,
    listing::served,
    node::{read, RETRY_PAUSE},
    Error, Node, Result,
};

/// How long a controller that has just started has to publish its sealing key.
const DOOR_PATIENCE: Duration = Duration::from_secs(3);

/// A call of pallet `Tokoin`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Planned {
    pub call: &'static str,
    /// In SCALE.
    pub arguments: Vec<u8>,
}

/// Plans one call of `author`. It remembers what it has read, so a new attempt needs a new one.
pub struct Sealer<'a, N> {
    pub(super) readers: Readers<'a, N>,
    pub(super) author: AccountId,
    rng: ChaCha20Rng,
}

impl Planned {
    pub(super) fn new(call: &'static str, arguments: impl Encode) -> Self {
        Planned { call, arguments: arguments.encode() }
    }
}

impl<'a, N: Node> Sealer<'a, N> {
    pub fn new(
        node: &'a N,
        (trust, keyring): (&'a Trust, &'a Keyring),
        author: AccountId,
        entropy: Entropy,
    ) -> Self {
        let readers = Readers::new(State::new(node, Some(trust)), keyring);
        Sealer { readers, author, rng: ChaCha20Rng::from_seed(entropy) }
    }

    pub async fn create(
        mut self,
        owner: &AccountId,
        policy: &Policy,
        holder: &AccountId,
    ) -> Result<Planned, N::Error> {
        let keys = self.first_readers(owner, policy, holder).await?;
        Ok(Planned::new("create_sealed", (owner, self.seal(owner, policy, keys).await?, holder)))
    }

    /// Each policy has a seal of its own, which the link opens.
    pub async fn invite(
        mut self,
        owner: &AccountId,
        policies: &[Policy],
        secret: &InvitationSecret,
    ) -> Result<Planned, N::Error> {
        let (link, mut sealed) = (SealingSecret::of_link(secret).key(), Vec::new());
        let doors = policies.iter().map(|it| storage::resource(owner, &it.what.resource));
        self.readers.state.load(doors.map(|key| key.bytes().to_vec()).collect()).await?;
        for policy in policies {
            let mut keys = self.first_readers(owner, policy, owner).await?;
            keys.push((Reader::Link, link));
            sealed.push(self.seal(owner, policy, keys).await?);
        }
        Ok(Planned::new("invite_sealed", (owner, sealed, secret.key(), link)))
    }

    /// `seen` is the hash of the URPO that the caller read.
    pub async fn modify(
        mut self,
        id: &TokoinId,
        policy: &Policy,
        seen: Hash,
    ) -> Result<Planned, N::Error> {
        self.readers.state.load(tokoin_keys(id)).await?;
        let urpo = self.readers.state.read(&storage::urpo(id)).await?;
        let urpo = urpo.filter(|urpo| urpo.hash() == seen).ok_or_else(changed)?;
        self.await_door(&id.owner, policy, &urpo.holder).await?;
        let keys = self.readers.of_tokoin(&urpo, &policy.what.resource).await?;
        Ok(Planned::new("modify_sealed", (id, self.seal(&id.owner, policy, keys).await?, seen)))
    }

    /// `from` is the seal that `policy` was read from. A node could have shown another tokoin's.
    pub async fn reissue(
        mut self,
        id: &TokoinId,
        policy: &Policy,
        from: SealId,
    ) -> Result<Planned, N::Error> {
        let state = &mut self.readers.state;
        state.load(keys![storage::trail(id), storage::ended(id), storage::urpo(id)]).await?;
        let trail = state.read(&storage::trail(id)).await?.unwrap_or_default();
        let entries: Vec<Entry> = served(state.node, rpc::AUDIT, id, 0..trail.entries).await?;
        let last =
            entries.iter().rev().find_map(|entry| entry.step.policy()).and_then(Policy::seal);
        let ended = state.read(&storage::ended(id)).await?.map(|ended| ended.last_holder);
        let holder = ended.or(state.read(&storage::urpo(id)).await?.map(|urpo| urpo.holder));
        let is_its_own = Trail::of(id, &entries) == trail && last == Some(from);
        let holder = holder.filter(|_| is_its_own).ok_or_else(changed)?;
        let keys = self.first_readers(&id.owner, policy, &holder).await?;
        Ok(Planned::new("reissue_sealed", (id, self.seal(&id.owner, policy, keys).await?)))
    }

    /// A sender who cannot read the terms still passes the tokoin on, but with no position.
    pub async fn transfer(
        mut self,
        id: &TokoinId,
        to: &AccountId,
        position: Option<Position>,
    ) -> Result<Planned, N::Error> {
        let first = [seal_keys(id), account_keys(to)].concat();
        self.readers.state.load(first).await?;
        let urpo = self.readers.state.read(&storage::urpo(id)).await?;
        // Send no envelope for a tokoin that is another's. The block would keep it all the same.
        let is_own = urpo.is_some_and(|urpo| urpo.holder == self.author);
        let Some((urpo, _, Opened { key, .. })) = self.open(id).await?.filter(|_| is_own) else {
            return match position {
                Some(_) if is_own => Err(sealed_refusal(id).into()),
                _ => Ok(Planned::new("transfer", (id, to, None::<Position>))),
            };
        };
        if urpo.policy.transfers == Some(0) || urpo.state != tokoin_protocol::tokoin::State::Held {
            return Ok(Planned::new("transfer", (id, to, None::<Position>)));
        }
        let seal = urpo.policy.seal().ok_or_else(changed)?;
        let keys = self.readers.of_account(to).await?;
        let envelopes = self.envelopes(&key, &id.owner, seal, keys);
        let mut nonce = [0; 12];
        self.rng.fill_bytes(&mut nonce);
        if position.is_some_and(|position| !position.is_on_earth()) {
            return Err(Error::refused("BadPosition", "the position is not on the earth").into());
        }
        let note =
            key.note(&Topic::Transfer { tokoin: id, from: &self.author, to }, &position, nonce);
        Ok(Planned::new("transfer_sealed", (id, to, seal, envelopes, note.ok_or_else(changed)?)))
    }

    /// A live sealed tokoin, if the keyring opens it.
    pub(super) async fn open(
        &mut self,
        id: &TokoinId,
    ) -> Result<Option<(Urpo, Sealed, Opened)>, N::Error> {
        let (state, keyring) = (&mut self.readers.state, self.readers.keyring);
        state.load(seal_keys(id)).await?;
        let urpo = state.read(&storage::urpo(id)).await?;
        let seal = state.read(&storage::seal(id)).await?;
        let sealed = seal.zip(state.read(&storage::envelopes(id)).await?);
        let sealed = sealed.map(|(seal, envelopes)| Sealed { seal, envelopes });
        Ok(urpo.zip(sealed).and_then(|(urpo, sealed)| {
            let Sealed { seal, envelopes } = &sealed;
            let opened = open(keyring, &state.node.genesis(), (id, &urpo.policy), seal, envelopes)?;
            Some((urpo, sealed, opened))
        }))
    }

    /// Passes over a key that is no point on the curve.
    pub(super) fn envelopes(
        &mut self,
        key: &ContentKey,
        owner: &AccountId,
        seal: SealId,
        readers: ReaderKeys,
    ) -> Vec<Envelope> {
        let genesis = self.readers.state.node.genesis();
        let envelope =
            |(reader, to)| key.envelope((&genesis, owner, seal), (reader, &to), &mut self.rng);
        readers.into_iter().filter_map(envelope).collect()
    }

    async fn first_readers(
        &mut self,
        owner: &AccountId,
        policy: &Policy,
        holder: &AccountId,
    ) -> Result<ReaderKeys, N::Error> {
        self.await_door(owner, policy, holder).await?;
        let minter = Some(self.author.clone());
        self.readers.of(&Parties { owner, door: &policy.what.resource, holder, minter }).await
    }

    /// Fails unless the policy's door has a sealing key. It also fetches what the readers will need.
    async fn await_door(
        &mut self,
        owner: &AccountId,
        policy: &Policy,
        holder: &AccountId,
    ) -> Result<(), N::Error> {
        let (node, door) = (self.readers.state.node, &policy.what.resource);
        let start = node.now();
        loop {
            let keys = self.readers.of(&Parties { owner, door, holder, minter: None }).await?;
            if keys.iter().any(|(reader, _)| *reader == Reader::Door) {
                return Ok(());
            }
            let unknown = || {
                Error::refused(
                    "UnknownResource",
                    "the owner has registered no resource of this name",
                )
            };
            let device = self
                .readers
                .state
                .read(&storage::resource(owner, door))
                .await?
                .ok_or_else(unknown)?;
            if node.now().saturating_sub(start) >= DOOR_PATIENCE {
                let reason = format!(
                    "`{door}` has published no sealing key, so nothing can be sealed for it; start its controller, or update it"
                );
                return Err(Error::refused(NO_DOOR_KEY, reason).into());
            }
            self.readers.state.forget(&storage::description(&device));
            node.pause(5 * RETRY_PAUSE).await;
        }
    }

    async fn seal(
        &mut self,
        owner: &AccountId,
        policy: &Policy,
        readers: ReaderKeys,
    ) -> Result<SealedPolicy, N::Error> {
        if policy.seal().is_some() {
            let reason =
                "the policy is only the public part of a sealed one, without its times and places";
            return Err(Error::refused("SealMissing", reason).into());
        }
        // The chain sees only the month.
        let now = self.readers.state.read(&storage::now()).await?.unwrap_or(0);
        if policy.expires_at().is_some_and(|end| end <= now) {
            return Err(Error::refused("PeriodOver", "the policy's period is already over").into());
        }
        let sealed = ContentKey::seal(policy, &self.author, &mut self.rng);
        let (key, seal, public_part) = sealed.map_err(|flaw| Error::refused("BadPolicy", flaw))?;
        let envelopes =
            self.envelopes(&key, owner, seal.id(), readers).try_into().map_err(|_| {
                Error::refused(
                    "TooManyReaders",
                    format!("a sealed tokoin is read by at most {MAX_ENVELOPES} keys"),
                )
            })?;
        Ok(SealedPolicy { public_part, sealed: Sealed { seal, envelopes } })
    }
}

/// A door's code for that door and this subject alone, unless the door has no sealing key. It takes the
/// node's word for the key: a code lasts a minute, and a redemption must not wait for an anchor.
pub async fn seal_code<N: Node>(
    node: &N,
    id: &TokoinId,
    subject: &AccountId,
    code: DoorCode,
    entropy: Entropy,
) -> Result<Option<Wrapped>, N::Error> {
    let Some(urpo) = read(node, &storage::urpo(id)).await? else { return Ok(None) };
    let description = Door::of(node, urpo.device).await?.and_then(|door| door.description);
    let Some(key) = description.as_ref().and_then(SealingKey::of) else { return Ok(None) };
    let purpose = Purpose::code(&node.genesis(), id, subject);
    let sealed = wrap(&key, &purpose, &code.encode(), &mut ChaCha20Rng::from_seed(entropy));
    Ok(Some(sealed.ok_or_else(|| Error::bad_answer("the door's sealing key is no key"))?))
}
