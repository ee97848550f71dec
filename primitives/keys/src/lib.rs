//! Checks the signatures of accounts' keys, alike on the chain and at a web service's gate.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod passkey;

use sp_core::{ecdsa, ed25519, sr25519};
use tokoin_protocol::{
    account::KeySignature,
    device::{DeviceKey, DeviceSignature},
};

/// The arithmetic, which a runtime leaves to its node.
pub trait Curves {
    fn ed25519(key: &ed25519::Public, message: &[u8], signature: &ed25519::Signature) -> bool;
    fn sr25519(key: &sr25519::Public, message: &[u8], signature: &sr25519::Signature) -> bool;
    fn ecdsa(key: &ecdsa::Public, message: &[u8], signature: &ecdsa::Signature) -> bool;
    fn p256(key: &DeviceKey, message: &[u8], signature: &DeviceSignature) -> bool;
}

/// Whether the key that `signature` names has signed `text`.
pub fn has_signed<C: Curves>(signature: &KeySignature, text: &[u8]) -> bool {
    match signature {
        KeySignature::Ed25519 { key, signature } => {
            C::ed25519(&(*key).into(), text, &(*signature).into())
        }
        KeySignature::Sr25519 { key, signature } => {
            C::sr25519(&(*key).into(), text, &(*signature).into())
        }
        KeySignature::Ecdsa { key, signature } => {
            C::ecdsa(&(*key).into(), text, &(*signature).into())
        }
        KeySignature::P256 { key, signature } => C::p256(key, text, signature),
        KeySignature::Passkey { key, signature, authenticator_data, client_data } => {
            passkey::signed_bytes(text, authenticator_data, client_data)
                .is_some_and(|message| C::p256(key, &message, signature))
        }
    }
}

/// Does the arithmetic itself.
#[cfg(feature = "std")]
pub struct Native;

#[cfg(feature = "std")]
impl Curves for Native {
    fn ed25519(key: &ed25519::Public, message: &[u8], signature: &ed25519::Signature) -> bool {
        <ed25519::Pair as sp_core::Pair>::verify(signature, message, key)
    }

    fn sr25519(key: &sr25519::Public, message: &[u8], signature: &sr25519::Signature) -> bool {
        <sr25519::Pair as sp_core::Pair>::verify(signature, message, key)
    }

    fn ecdsa(key: &ecdsa::Public, message: &[u8], signature: &ecdsa::Signature) -> bool {
        <ecdsa::Pair as sp_core::Pair>::verify(signature, message, key)
    }

    fn p256(key: &DeviceKey, message: &[u8], signature: &DeviceSignature) -> bool {
        key.has_signed(message, signature)
    }
}
