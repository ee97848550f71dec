//! A pass: the subject's signature of one visit.

use base64::prelude::{Engine, BASE64_STANDARD};
use sp_core::{ed25519, sr25519, Pair};
use tokoin_protocol::AccountId;

pub struct Pass([u8; 64]);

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
        hex::decode(text.trim().trim_start_matches("0x")).ok()?.try_into().ok().map(Pass)
    }

    pub fn is_for(&self, subject: &AccountId, payload: &[u8]) -> bool {
        let key: [u8; 32] = subject.clone().into();
        sr25519::Pair::verify(&self.0.into(), payload, &key.into())
            || ed25519::Pair::verify(&self.0.into(), payload, &key.into())
    }
}
