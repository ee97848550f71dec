//! The keys of an account, and what they sign.
//!
//! Every key has an address of its own. An account starts with the one key whose address it has,
//! and keeps that address whatever keys it has later.

use alloc::{format, vec, vec::Vec};

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::ConstU32;
use sp_crypto_hashing::blake2_256;
use tokoin_policy::Millis;

use crate::{
    device::{DeviceKey, DeviceSignature},
    hash_of,
    seal::{SealingKey, MAX_SEALING_KEYS},
    AccountId, BoundedVec, Hash,
};

/// The most keys of one account.
pub const MAX_KEYS: u32 = 8;
/// The most guardians of one account.
pub const MAX_GUARDIANS: u32 = 8;
/// The longest authenticator data of a passkey.
pub const MAX_AUTHENTICATOR_BYTES: u32 = 256;
/// Its longest client data.
pub const MAX_CLIENT_BYTES: u32 = 1024;

/// The index of a [`KeySignature`] among a transaction's kinds of signature. Substrate's own are lower.
pub const KEYED: u8 = 128;

/// A key, by its own address.
pub type KeyId = AccountId;

/// The keys that sign for an account which has changed them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Keys {
    pub keys: BoundedVec<KeyId, ConstU32<MAX_KEYS>>,
    pub recovery: Option<Recovery>,
}

/// From `at` on, this key alone signs for the account.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Recovery {
    pub key: KeyId,
    pub at: Millis,
}

/// Who can give an account a new key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Guardians {
    pub accounts: BoundedVec<AccountId, ConstU32<MAX_GUARDIANS>>,
    /// How many of them must agree.
    pub threshold: u8,
    /// How long the account's keys then have to cancel it.
    pub delay_seconds: u32,
}

/// A signature of a text, with the public key that made it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum KeySignature {
    #[codec(index = 0)]
    Ed25519 { key: [u8; 32], signature: [u8; 64] },
    #[codec(index = 1)]
    Sr25519 { key: [u8; 32], signature: [u8; 64] },
    /// On secp256k1, over BLAKE2b-256.
    #[codec(index = 2)]
    Ecdsa { key: [u8; 33], signature: [u8; 65] },
    #[codec(index = 3)]
    P256 { key: DeviceKey, signature: DeviceSignature },
    /// A WebAuthn assertion whose challenge is the text's [`challenge`].
    #[codec(index = 4)]
    Passkey {
        key: DeviceKey,
        signature: DeviceSignature,
        authenticator_data: BoundedVec<u8, ConstU32<MAX_AUTHENTICATOR_BYTES>>,
        client_data: BoundedVec<u8, ConstU32<MAX_CLIENT_BYTES>>,
    },
}

/// The sealing keys that an account's keys have published, oldest first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct SealingKeys {
    /// That of the next publication, so that none can be replayed.
    pub serial: u32,
    pub published: BoundedVec<PublishedKey, ConstU32<MAX_SEALING_KEYS>>,
}

/// A sealing key. It counts for as long as the key that published it signs for the account.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct PublishedKey {
    pub key: KeyId,
    pub sealing_key: SealingKey,
    pub at: Millis,
}

/// A key's word that it reads with this sealing key.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct Publication {
    pub account: AccountId,
    pub serial: u32,
    pub sealing_key: SealingKey,
    /// Of [`sealing_text`].
    pub signature: KeySignature,
}

impl SealingKeys {
    /// Whether `key` has published this one.
    pub fn has(&self, key: &KeyId, sealing_key: &SealingKey) -> bool {
        self.published.iter().any(|it| it.key == *key && it.sealing_key == *sealing_key)
    }
}

impl Keys {
    /// The keys that sign for `account` at `now`, given what the chain stores for it.
    pub fn at(stored: Option<Keys>, account: &AccountId, now: Millis) -> Vec<KeyId> {
        match stored {
            None => vec![account.clone()],
            Some(Keys { recovery: Some(Recovery { key, at }), .. }) if at <= now => vec![key],
            Some(Keys { keys, .. }) => keys.into(),
        }
    }
}

impl KeySignature {
    /// The key that it names. This checks nothing.
    pub fn key(&self) -> KeyId {
        match self {
            Self::Ed25519 { key, .. } | Self::Sr25519 { key, .. } => (*key).into(),
            Self::Ecdsa { key, .. } => blake2_256(key).into(),
            Self::P256 { key, .. } => p256_address(key),
            Self::Passkey { key, authenticator_data, .. } => {
                passkey_address(key, authenticator_data.first_chunk().unwrap_or(&[0; 32]))
            }
        }
    }
}

/// The address of a plain P-256 key.
pub fn p256_address(key: &DeviceKey) -> KeyId {
    hash_of(&(b"tokoin/p256/1", key)).0.into()
}

/// The address of a passkey. It includes the SHA-256 of the site's name, so that no assertion for
/// another site counts.
pub fn passkey_address(key: &DeviceKey, relying_party: &[u8; 32]) -> KeyId {
    hash_of(&(b"tokoin/passkey/1", key, relying_party)).0.into()
}

/// Wallet extensions put these tags around any text that they sign, so that it cannot be taken for
/// a transaction.
pub(crate) fn text(purpose: &str, subject: &impl Encode) -> Vec<u8> {
    format!("<Bytes>tokoin-{purpose}-1:{:x}</Bytes>", hash_of(subject)).into_bytes()
}

/// What a key signs to send a transaction for `account`. Substrate's `payload` names no account,
/// and one key may sign for several.
pub fn transaction_text(account: &AccountId, payload: &[u8]) -> Vec<u8> {
    // Substrate hashes a long payload before any signer sees it, and polkadot.js only as it signs.
    let hash = (payload.len() > 256).then(|| blake2_256(payload));
    text("transaction", &(account, hash.as_ref().map_or(payload, |hash| hash)))
}

/// What a passkey is asked to sign for this text.
pub fn challenge(text: &[u8]) -> [u8; 32] {
    blake2_256(text)
}

/// What a key signs to agree that it becomes one of `account`'s. So nobody adds a mistyped key.
pub fn consent_text(genesis: &Hash, account: &AccountId) -> Vec<u8> {
    text("key", &(genesis, account))
}

/// What a key signs to publish a sealing key.
pub fn sealing_text(genesis: &Hash, account: &AccountId, serial: u32, key: &SealingKey) -> Vec<u8> {
    text("sealing", &(genesis, account, serial, key))
}

/// What a new key hands to the account's owner, or to its guardians.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct KeyRequest {
    pub account: AccountId,
    /// Of [`consent_text`].
    pub consent: KeySignature,
    /// Whoever adds the key publishes this, and can then share the account's sealed terms with it.
    /// `tokoin_client_core::sealing::publishing::request_text` gives its serial and the text to sign.
    pub publication: Option<Publication>,
}
