//! A key of each kind, with a passkey as an authenticator and a browser would make it.

use base64::prelude::{Engine, BASE64_URL_SAFE_NO_PAD};
use codec::Encode;
use sp_core::{ecdsa, ed25519, sr25519, Pair};
use sp_io::hashing::{blake2_256, sha2_256};
use sp_runtime::{generic::SignedPayload, transaction_validity::*, ApplyExtrinsicResult};
use tokoin_protocol::{
    account::{consent_text, transaction_text, KeyId, KeySignature},
    device::{DeviceKey, DeviceSignature, SigningKey},
};
use tokoin_runtime::*;

use crate::{chain::*, door::list};

pub const BAD_PROOF: ApplyExtrinsicResult = invalid(InvalidTransaction::BadProof);
pub const DONE: ApplyExtrinsicResult = Ok(Ok(()));

pub const fn invalid(cause: InvalidTransaction) -> ApplyExtrinsicResult {
    Err(TransactionValidityError::Invalid(cause))
}

/// Each has its seed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key {
    Ed25519(u8),
    Sr25519(u8),
    Ecdsa(u8),
    P256(u8),
    Passkey(u8),
}

pub const KINDS: [Key; 5] =
    [Key::Ed25519(1), Key::Sr25519(2), Key::Ecdsa(3), Key::P256(4), Key::Passkey(5)];

pub struct Assertion {
    pub site: &'static str,
    pub flags: u8,
    /// With `CHALLENGE` in the challenge's place.
    pub client_data: &'static str,
}

pub const ASSERTION: Assertion = Assertion {
    site: "tap.example",
    flags: 0b101,
    client_data: r#"{"type":"webauthn.get","challenge":"CHALLENGE","origin":"https://tap.example"}"#,
};

fn p256(seed: u8, message: &[u8]) -> (DeviceKey, DeviceSignature) {
    let secret = SigningKey::from_slice(&[seed; 32]).unwrap();
    (DeviceKey::of(&secret), DeviceSignature::new(&secret, message))
}

impl Assertion {
    pub fn sign(&self, seed: u8, text: &[u8]) -> KeySignature {
        let challenge = BASE64_URL_SAFE_NO_PAD.encode(blake2_256(text));
        let client = self.client_data.replace("CHALLENGE", &challenge).into_bytes();
        let data = [&sha2_256(self.site.as_bytes())[..], &[self.flags, 0, 0, 0, 0]].concat();
        let (key, signature) = p256(seed, &[&data[..], &sha2_256(&client)].concat());
        KeySignature::Passkey {
            key,
            signature,
            authenticator_data: list(data),
            client_data: list(client),
        }
    }
}

impl Key {
    pub fn sign(self, text: &[u8]) -> KeySignature {
        match self {
            Key::Ed25519(seed) => {
                let pair = ed25519::Pair::from_seed(&[seed; 32]);
                KeySignature::Ed25519 { key: pair.public().0, signature: pair.sign(text).0 }
            }
            Key::Sr25519(seed) => {
                let pair = sr25519::Pair::from_seed(&[seed; 32]);
                KeySignature::Sr25519 { key: pair.public().0, signature: pair.sign(text).0 }
            }
            Key::Ecdsa(seed) => {
                let pair = ecdsa::Pair::from_seed(&[seed; 32]);
                KeySignature::Ecdsa { key: pair.public().0, signature: pair.sign(text).0 }
            }
            Key::P256(seed) => {
                let (key, signature) = p256(seed, text);
                KeySignature::P256 { key, signature }
            }
            Key::Passkey(seed) => ASSERTION.sign(seed, text),
        }
    }

    pub fn address(self) -> KeyId {
        self.sign(b"").key()
    }

    pub fn consent(self, account: &AccountId) -> KeySignature {
        self.sign(&consent_text(&GENESIS, account))
    }

    pub fn send(self, account: &AccountId, call: impl Into<RuntimeCall>) -> ApplyExtrinsicResult {
        apply(keyed(account, call, |payload| self.sign(&transaction_text(account, payload))))
    }
}

pub fn keyed(
    account: &AccountId,
    call: impl Into<RuntimeCall>,
    sign: impl FnOnce(&[u8]) -> KeySignature,
) -> UncheckedExtrinsic {
    let nonce = System::account_nonce(account);
    let payload = SignedPayload::new(call.into(), extensions(nonce)).unwrap();
    let signature = AccountSignature::Keyed(payload.using_encoded(sign));
    let (call, extensions, _) = payload.deconstruct();
    UncheckedExtrinsic::new_signed(call, account.clone().into(), signature, extensions)
}

pub fn remark() -> RuntimeCall {
    frame_system::Call::remark { remark: vec![] }.into()
}
