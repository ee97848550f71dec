//! Gives a sealed tokoin's key to the readers who lack it: a new key, manager, holder or controller.

use tokoin_protocol::{
    audit::Entry,
    rpc,
    seal::{Envelope, MAX_ENVELOPES},
    storage::{self, account},
    tokoin::TokoinId,
    AccountId,
};

use super::{
    opening::{open, read_sealed, Archive},
    readers::{account_keys, seal_keys, tokoin_keys, ReaderKeys, Readers},
    state::State,
    Keyring, Planned, Sealer,
};
use crate::{listing::served, node::read, storage::keys_under, Node, Result};

/// The reason of a `SealUnopened` refusal, once the holder has given the door its envelope.
pub const REDEEM_AGAIN: &str =
    "the door could not open the sealed terms; it can now, so redeem again";
/// How many tokoins are looked at together.
const TOKOINS_AT_ONCE: usize = 250;

/// Which envelopes to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    /// For each key that has none.
    Lacking,
    /// For every key, since nobody else can tell that an envelope is spoilt.
    Afresh,
    /// For each of the owner's keys that has none, of every seal that the tokoin has ever had.
    Past,
}

impl<N: Node> Sealer<'_, N> {
    /// The calls that share these tokoins. It passes over any that the keyring cannot open.
    pub async fn share(
        mut self,
        ids: &[TokoinId],
        sharing: Sharing,
    ) -> Result<Vec<Planned>, N::Error> {
        let past = Vec::from_iter(ids.iter().filter(|_| sharing == Sharing::Past));
        let (archives, mut all) =
            (Archive::read_each(self.readers.state.node, &past).await?, Vec::new());
        for id in ids {
            let envelopes = match archives.get(id) {
                Some(archive) => self.past_envelopes(id, archive).await?,
                None => self.present_envelopes(id, sharing).await?,
            };
            all.extend(envelopes.into_iter().map(|envelope| (id, envelope)));
        }
        let calls = all.chunks(MAX_ENVELOPES as usize).map(|it| Planned::new("share", it));
        Ok(calls.collect())
    }

    async fn present_envelopes(
        &mut self,
        id: &TokoinId,
        sharing: Sharing,
    ) -> Result<Vec<Envelope>, N::Error> {
        let first = [tokoin_keys(id), seal_keys(id)].concat();
        self.readers.state.load(first).await?;
        let Some((urpo, sealed, opened)) = self.open(id).await? else { return Ok(Vec::new()) };
        let mut keys = self.readers.of_tokoin(&urpo, &urpo.policy.what.resource).await?;
        if sharing == Sharing::Lacking {
            keys = without_envelope(keys, sealed.envelopes.iter());
        }
        Ok(self.envelopes(&opened.key, &id.owner, sealed.seal.id(), keys))
    }

    /// The trail is on the node's word. That is safe, since each key goes only to its reader's own account.
    async fn past_envelopes(
        &mut self,
        id: &TokoinId,
        archive: &Archive,
    ) -> Result<Vec<Envelope>, N::Error> {
        let (node, keyring, mut envelopes) =
            (self.readers.state.node, self.readers.keyring, Vec::new());
        if id.owner != self.author || archive.envelopes.is_empty() {
            return Ok(envelopes);
        }
        let count = read(node, &storage::trail(id)).await?.unwrap_or_default().entries;
        let entries: Vec<Entry> = served(node, rpc::AUDIT, id, 0..count).await?;
        let own = self.readers.of_account(&id.owner).await?;
        for public_part in entries.iter().filter_map(|entry| entry.step.policy()) {
            let opened = archive.open(keyring, &node.genesis(), (id, public_part));
            let Some((opened, seal)) = opened.zip(public_part.seal()) else { continue };
            let its_own = archive.envelopes.iter().filter(|it| it.seal == seal);
            let keys = without_envelope(own.clone(), its_own);
            envelopes.extend(self.envelopes(&opened.key, &id.owner, seal, keys));
        }
        Ok(envelopes)
    }
}

fn without_envelope<'a>(
    mut keys: ReaderKeys,
    envelopes: impl Iterator<Item = &'a Envelope> + Clone,
) -> ReaderKeys {
    keys.retain(|(reader, key)| {
        let to = key.digest();
        !envelopes.clone().any(|it| it.to == to && it.reader == *reader)
    });
    keys
}

/// The live tokoins that `account` owns, manages or holds, which the keyring opens and some reader's
/// key does not. It takes the node's word, which only says where to look.
pub async fn lacking<N: Node>(
    node: &N,
    keyring: &Keyring,
    account: &AccountId,
) -> Result<Vec<TokoinId>, N::Error> {
    let held = keys_under(node, &storage::holdings(account), None).await?;
    let mut ids = Vec::from_iter(held.into_iter().map(|(id, _): (TokoinId, _)| id));
    let managed = keys_under(node, &account::managed_owners(account), None).await?;
    for owner in
        managed.into_iter().map(|(owner, _): (AccountId, _)| owner).chain([account.clone()])
    {
        let newest = read(node, &storage::minted(&owner)).await?.unwrap_or(0);
        ids.extend((1..=newest).map(|number| TokoinId { owner: owner.clone(), number }));
    }
    ids.sort();
    ids.dedup();

    let (mut readers, mut found) = (Readers::new(State::new(node, None), keyring), Vec::new());
    for ids in ids.chunks(TOKOINS_AT_ONCE) {
        let seals = read_sealed(node, ids).await?;
        let sealed = Vec::from_iter(ids.iter().zip(seals).filter_map(|(id, it)| Some((id, it?))));
        readers.state.load(sealed.iter().flat_map(|(id, _)| tokoin_keys(id)).collect()).await?;
        let mut live = Vec::new();
        for (id, sealed) in sealed {
            live.extend(readers.state.read(&storage::urpo(id)).await?.map(|urpo| (urpo, sealed)));
        }
        readers
            .state
            .load(live.iter().flat_map(|(it, _)| account_keys(&it.holder)).collect())
            .await?;
        for (urpo, sealed) in live {
            let keys = readers.of_tokoin(&urpo, &urpo.policy.what.resource).await?;
            let wanted = (&urpo.tokoin, &urpo.policy);
            if !without_envelope(keys, sealed.envelopes.iter()).is_empty()
                && open(keyring, &node.genesis(), wanted, &sealed.seal, &sealed.envelopes).is_some()
            {
                found.push(urpo.tokoin);
            }
        }
    }
    Ok(found)
}
