//! Opens sealed policies. A public part names its seal by hash, so the node can only hold one back.

use std::collections::{BTreeMap, BTreeSet};

use futures::future::{try_join, try_join_all};
use tokoin_policy::Policy;
use tokoin_protocol::{
    record::TrailRecord,
    rpc,
    seal::{Envelope, Seal, SealId, SealPart, Sealed},
    storage,
    tokoin::TokoinId,
    Hash,
};
use tokoin_seal::ContentKey;

use super::Keyring;
use crate::{listing::served, node::read, storage::read_all, Error, Node, Result};

/// How many trails' records are read together.
const ARCHIVES_AT_ONCE: usize = 16;

/// A sealed policy, with the key that also opens its notes.
#[derive(Clone, Debug)]
pub struct Opened {
    pub key: ContentKey,
    pub policy: Policy,
}

/// Each seal and envelope that the records beside one trail have.
#[derive(Default)]
pub(super) struct Archive {
    parts: BTreeMap<SealId, Vec<u8>>,
    pub envelopes: Vec<Envelope>,
}

impl Archive {
    pub fn of<'a>(records: impl IntoIterator<Item = &'a TrailRecord>) -> Self {
        let mut archive = Archive::default();
        for TrailRecord { record, .. } in records {
            if let Some(SealPart { seal, bytes }) = record.read() {
                archive.parts.entry(seal).or_default().extend(bytes);
            }
            archive.envelopes.extend(record.read::<Envelope>());
        }
        archive
    }

    pub async fn read<N: Node>(node: &N, id: &TokoinId) -> Result<Self, N::Error> {
        let count = read(node, &storage::trail_records(id)).await?.unwrap_or_default().entries;
        let records: Vec<TrailRecord> = served(node, rpc::AUDIT_RECORDS, id, 0..count).await?;
        Ok(Archive::of(&records))
    }

    pub async fn read_each<'a, N: Node>(
        node: &N,
        ids: &[&'a TokoinId],
    ) -> Result<BTreeMap<&'a TokoinId, Self>, N::Error> {
        let mut archives = BTreeMap::new();
        for ids in ids.chunks(ARCHIVES_AT_ONCE) {
            let readings = Vec::from_iter(ids.iter().map(|id| Archive::read(node, id)));
            let read = try_join_all(readings).await?;
            archives.extend(ids.iter().copied().zip(read));
        }
        Ok(archives)
    }

    pub fn seal(&self, id: SealId) -> Option<Seal> {
        Seal::from_parts(id, self.parts.get(&id)?)
    }

    pub fn open(
        &self,
        keyring: &Keyring,
        genesis: &Hash,
        (id, public_part): (&TokoinId, &Policy),
    ) -> Option<Opened> {
        let seal = self.seal(public_part.seal()?)?;
        open(keyring, genesis, (id, public_part), &seal, &self.envelopes)
    }
}

pub(super) fn open(
    keyring: &Keyring,
    genesis: &Hash,
    (id, public_part): (&TokoinId, &Policy),
    seal: &Seal,
    envelopes: &[Envelope],
) -> Option<Opened> {
    keyring.open((genesis, &id.owner, public_part.seal()?), envelopes, |key| {
        Some(Opened { policy: key.unseal(public_part, seal)?, key: key.clone() })
    })
}

/// The present seal of each, with its envelopes.
pub(super) async fn read_sealed<N: Node>(
    node: &N,
    ids: &[TokoinId],
) -> Result<Vec<Option<Sealed>>, N::Error> {
    let seals = Vec::from_iter(ids.iter().map(storage::seal));
    let envelopes = Vec::from_iter(ids.iter().map(storage::envelopes));
    let (seals, envelopes) = try_join(read_all(node, &seals), read_all(node, &envelopes)).await?;
    let sealed = |(seal, envelopes): (Option<_>, Option<_>)| {
        Some(Sealed { seal: seal?, envelopes: envelopes? })
    };
    Ok(seals.into_iter().zip(envelopes).map(sealed).collect())
}

/// For each policy, past or present, `None` if it is plain or the keyring cannot open it.
pub async fn open_all<N: Node>(
    node: &N,
    keyring: &Keyring,
    wanted: &[(&TokoinId, &Policy)],
) -> Result<Vec<Option<Opened>>, N::Error> {
    let is_asked = |policy: &Policy| policy.seal().is_some() && !keyring.is_empty();
    let asked = wanted.iter().filter(|(_, policy)| is_asked(policy));
    let ids = Vec::from_iter(asked.map(|(id, _)| (*id).clone()));
    let (mut stored, genesis) = (read_sealed(node, &ids).await?.into_iter(), node.genesis());
    let (mut unopened, mut opened) = (BTreeSet::new(), Vec::new());
    for &(id, policy) in wanted {
        if !is_asked(policy) {
            opened.push(None);
            continue;
        }
        let present = stored.next().flatten().filter(|it| policy.seal() == Some(it.seal.id()));
        let found =
            present.and_then(|it| open(keyring, &genesis, (id, policy), &it.seal, &it.envelopes));
        unopened.extend(found.is_none().then_some(id));
        opened.push(found);
    }
    // The state has only the present seal, and drops the envelopes of past holders.
    let unopened = Vec::from_iter(unopened);
    let archives = Archive::read_each(node, &unopened).await?;
    for (&(id, policy), found) in wanted.iter().zip(&mut opened).filter(|(_, it)| it.is_none()) {
        *found = archives.get(id).and_then(|it| it.open(keyring, &genesis, (id, policy)));
    }
    Ok(opened)
}

/// The whole policy, of which this may be the public part.
pub async fn readable<N: Node>(
    node: &N,
    keyring: &Keyring,
    id: &TokoinId,
    policy: &Policy,
) -> Result<Policy, N::Error> {
    if policy.seal().is_none() {
        return Ok(policy.clone());
    }
    let opened = open_all(node, keyring, &[(id, policy)]).await?.pop().flatten();
    Ok(opened.ok_or_else(|| sealed_refusal(id))?.policy)
}

/// For what cannot be done without a tokoin's sealed terms.
pub fn sealed_refusal(id: &TokoinId) -> Error {
    Error::refused("Sealed", format!("the terms of {id} are sealed, and this key cannot read them"))
}
