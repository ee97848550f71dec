//! The sealing keys that a client has.

use std::{
    collections::BTreeMap,
    sync::{Mutex, MutexGuard, PoisonError},
};

use tokoin_protocol::{
    account::KeyId,
    seal::{Envelope, SealId, SealingKey},
    AccountId, Hash,
};
use tokoin_seal::{ContentKey, SealingSecret};

/// How many content keys are remembered.
const MAX_OPENED: usize = 65_536;

/// Opens envelopes with any of its secrets.
#[derive(Default)]
pub struct Keyring(Mutex<Contents>);

#[derive(Default)]
struct Contents {
    /// By the digest of the public half.
    secrets: BTreeMap<Hash, SealingSecret>,
    known: Vec<(KeyId, SealingKey)>,
    opened: BTreeMap<(AccountId, SealId), ContentKey>,
}

impl Keyring {
    /// `key` is the signing key that it belongs to. A link's belongs to none.
    pub fn add(&self, secret: SealingSecret, key: Option<KeyId>) {
        key.into_iter().for_each(|key| self.know(key, secret.key()));
        self.contents().secrets.insert(secret.key().digest(), secret);
    }

    /// Takes the user's word that `key` reads with this sealing key, though it may not be published.
    pub fn know(&self, key: KeyId, sealing_key: SealingKey) {
        let (pair, known) = ((key, sealing_key), &mut self.contents().known);
        if !known.contains(&pair) {
            known.push(pair);
        }
    }

    /// Forgets every secret, and all that they have opened.
    pub fn clear(&self) {
        *self.contents() = Contents::default();
    }

    /// Whether it can open nothing.
    pub fn is_empty(&self) -> bool {
        self.contents().secrets.is_empty()
    }

    pub(super) fn known_of(&self, keys: &[KeyId]) -> Vec<SealingKey> {
        let known = &self.contents().known;
        known.iter().filter(|(key, _)| keys.contains(key)).map(|(_, it)| *it).collect()
    }

    /// The first key in these envelopes that `unseal` takes. Anyone can write an envelope that
    /// opens to a wrong one.
    pub(super) fn open<'a, T>(
        &self,
        (genesis, owner, seal): (&Hash, &AccountId, SealId),
        envelopes: impl IntoIterator<Item = &'a Envelope>,
        unseal: impl Fn(&ContentKey) -> Option<T>,
    ) -> Option<T> {
        let (contents, id) = (&mut *self.contents(), (owner.clone(), seal));
        if let Some(key) = contents.opened.get(&id) {
            return unseal(key);
        }
        let (key, unsealed) =
            envelopes.into_iter().filter(|it| it.seal == seal).find_map(|it| {
                let key = contents.secrets.get(&it.to)?.open(genesis, owner, it)?;
                unseal(&key).map(|unsealed| (key, unsealed))
            })?;
        if contents.opened.len() >= MAX_OPENED {
            contents.opened.clear();
        }
        contents.opened.insert(id, key);
        Some(unsealed)
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
