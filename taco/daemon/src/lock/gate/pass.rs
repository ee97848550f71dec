//! A pass: a signature of one visit, by one of the subject's keys.

use base64::prelude::{Engine, BASE64_STANDARD};
use codec::DecodeAll;
use sp_core::ecdsa;
use tokoin_keys::{has_signed, Native};
use tokoin_protocol::{
    account::{KeyId, KeySignature},
    AccountId,
};

pub enum Pass {
    /// By the sr25519 or ed25519 key whose address the subject has.
    Bare([u8; 64]),
    BareEcdsa([u8; 65]),
    Keyed(KeySignature),
}

impl Pass {
    /// Takes an `Authorization` header's bearer token, or its password under any name.
    pub fn read(authorization: &str) -> Option<Self> {
        let (scheme, value) = authorization.split_once(' ')?;
        let text = match scheme.to_ascii_lowercase().as_str() {
            "bearer" => value.into(),
            "basic" => {
                let login = String::from_utf8(BASE64_STANDARD.decode(value.trim()).ok()?).ok()?;
                login.split_once(':')?.1.to_owned()
            }
            _ => return None,
        };
        let bytes = &hex::decode(text.trim().trim_start_matches("0x")).ok()?[..];
        (bytes.try_into().map(Pass::Bare).ok())
            .or_else(|| bytes.try_into().map(Pass::BareEcdsa).ok())
            .or_else(|| KeySignature::decode_all(&mut &*bytes).map(Pass::Keyed).ok())
    }

    /// The key that has signed `payload`, if any has. The caller checks that it is the subject's.
    pub fn signer(&self, subject: &AccountId, payload: &[u8]) -> Option<KeyId> {
        let key = subject.clone().into();
        let candidates = match *self {
            Pass::Bare(signature) => {
                vec![
                    KeySignature::Sr25519 { key, signature },
                    KeySignature::Ed25519 { key, signature },
                ]
            }
            Pass::BareEcdsa(signature) => {
                let key = ecdsa::Signature::from(signature).recover(payload)?.0;
                vec![KeySignature::Ecdsa { key, signature }]
            }
            Pass::Keyed(ref signature) => vec![signature.clone()],
        };
        candidates.iter().find(|it| has_signed::<Native>(it, payload)).map(KeySignature::key)
    }
}
