//! The keys that sign for each account. Only `store_keys` writes them.

use alloc::vec::Vec;

use frame_support::{dispatch::DispatchResult, ensure, traits::Time};
use sp_core::{ecdsa, ed25519, sr25519};
use sp_runtime::{traits::Verify, BoundedVec};
use tokoin_keys::Curves;
use tokoin_protocol::{
    account::{consent_text, KeyId, KeySignature, Keys},
    device::{DeviceKey, DeviceSignature},
    AccountId,
};

use crate::{AccountGuardians, AccountKeys, Backings, Config, Error, Event, KeyAccounts, Pallet};

/// The least delay of a recovery by guardians who were named before a key was removed.
const DELAY_AFTER_REMOVAL_SECONDS: u32 = 86_400;

/// Leaves the arithmetic to the node.
struct Host;

impl Curves for Host {
    fn ed25519(key: &ed25519::Public, message: &[u8], signature: &ed25519::Signature) -> bool {
        signature.verify(message, key)
    }

    fn sr25519(key: &sr25519::Public, message: &[u8], signature: &sr25519::Signature) -> bool {
        signature.verify(message, key)
    }

    fn ecdsa(key: &ecdsa::Public, message: &[u8], signature: &ecdsa::Signature) -> bool {
        signature.verify(message, key)
    }

    fn p256(key: &DeviceKey, message: &[u8], signature: &DeviceSignature) -> bool {
        tokoin_host::device::has_signed(*key, message, *signature)
    }
}

impl<T: Config> Pallet<T> {
    /// Whether `key` signs for `account` now.
    pub fn signs_for(key: &KeyId, account: &AccountId) -> bool {
        match AccountKeys::<T>::get(account) {
            // Spare most transactions the reading of the time.
            None => key == account,
            stored => Keys::at(stored, account, T::Clock::now()).contains(key),
        }
    }

    /// Whether one of `account`'s keys has signed `text`.
    pub fn has_signed(account: &AccountId, text: &[u8], signature: &KeySignature) -> bool {
        Self::signs_for(&signature.key(), account)
            && tokoin_keys::has_signed::<Host>(signature, text)
    }

    pub(crate) fn do_add_key(account: AccountId, consent: &KeySignature) -> DispatchResult {
        let (key, mut keys) = (Self::consenting(&account, consent)?, Self::keys_of(&account));
        ensure!(!named(&keys).contains(&key), Error::<T>::KeyAlreadyAdded);
        keys.keys.try_push(key.clone()).map_err(|_| Error::<T>::TooManyKeys)?;
        Self::store_keys(&account, keys);
        Self::deposit_event(Event::KeyAdded { account, key });
        Ok(())
    }

    pub(crate) fn do_remove_key(account: AccountId, key: KeyId) -> DispatchResult {
        let mut keys = Self::keys_of(&account);
        ensure!(keys.keys.contains(&key), Error::<T>::UnknownKey);
        ensure!(keys.keys.len() > 1, Error::<T>::LastKey);
        keys.keys.retain(|each| *each != key);
        Self::store_keys(&account, keys);
        // Whoever had the key may have named guardians, and had them back another.
        Self::stop_recovery(&account);
        AccountGuardians::<T>::mutate(&account, |guardians| {
            if let Some(it) = guardians {
                it.delay_seconds = it.delay_seconds.max(DELAY_AFTER_REMOVAL_SECONDS);
            }
        });
        Self::deposit_event(Event::KeyRemoved { account, key });
        Ok(())
    }

    /// The key that agrees to sign for `account`.
    pub(crate) fn consenting(
        account: &AccountId,
        consent: &KeySignature,
    ) -> Result<KeyId, Error<T>> {
        let text = consent_text(&Self::genesis(), account);
        ensure!(tokoin_keys::has_signed::<Host>(consent, &text), Error::<T>::BadConsent);
        Ok(consent.key())
    }

    /// The keys as they are now. A recovery whose time has come is done.
    pub(crate) fn keys_of(account: &AccountId) -> Keys {
        let (stored, now) = (AccountKeys::<T>::get(account), T::Clock::now());
        let recovery = stored.as_ref().and_then(|it| it.recovery.clone()).filter(|it| now < it.at);
        Keys { keys: BoundedVec::truncate_from(Keys::at(stored, account, now)), recovery }
    }

    pub(crate) fn store_keys(account: &AccountId, keys: Keys) {
        let before = AccountKeys::<T>::get(account).as_ref().map(named).unwrap_or_default();
        before.iter().for_each(|key| KeyAccounts::<T>::remove(key, account));
        named(&keys).iter().for_each(|key| KeyAccounts::<T>::insert(key, account, ()));
        Self::keep_sealing_keys_of(account, &keys.keys);
        AccountKeys::<T>::insert(account, keys);
    }

    /// Says whether a recovery was under way, or backed by any guardian.
    pub(crate) fn stop_recovery(account: &AccountId) -> bool {
        let (keys, was_backed) = (Self::keys_of(account), !Backings::<T>::take(account).is_empty());
        let was_started = keys.recovery.is_some();
        if was_started {
            Self::store_keys(account, Keys { recovery: None, ..keys });
        }
        if was_started || was_backed {
            Self::deposit_event(Event::RecoveryCancelled { account: account.clone() });
        }
        was_started || was_backed
    }
}

/// Each key that signs, or will.
pub(crate) fn named(Keys { keys, recovery }: &Keys) -> Vec<KeyId> {
    keys.iter().chain(recovery.iter().map(|it| &it.key)).cloned().collect()
}
