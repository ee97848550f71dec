//! The key that signs a webhook's calls.

use std::str::FromStr;

use base64::prelude::{Engine, BASE64_STANDARD};
use hmac::{Hmac, Mac};
use sha2::Sha256;

#[derive(Clone)]
pub struct Secret(Hmac<Sha256>);

impl Secret {
    /// The value of the `webhook-signature` header.
    pub fn sign(&self, id: &str, time: i64, body: &str) -> String {
        let mac = self.0.clone().chain_update(format!("{id}.{time}.{body}")).finalize();
        format!("v1,{}", BASE64_STANDARD.encode(mac.into_bytes()))
    }
}

impl FromStr for Secret {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        (BASE64_STANDARD.decode(text.strip_prefix("whsec_").unwrap_or(text)).ok())
            .filter(|key| (24..=64).contains(&key.len()))
            .and_then(|key| Hmac::new_from_slice(&key).ok())
            .map(Secret)
            .ok_or("a secret is 24 to 64 bytes in base64, as `openssl rand -base64 32` prints")
    }
}
