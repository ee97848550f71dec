//! Checks a WebAuthn assertion, as section 7.2 of that standard asks.
//!
//! The relying party is part of the key's address. The counter is not checked: synced passkeys keep
//! it at 0, and each text is good only once or for one visit.

use alloc::{string::String, vec::Vec};

use base64::prelude::{Engine, BASE64_URL_SAFE_NO_PAD};
use serde::Deserialize;
use sp_crypto_hashing::sha2_256;
use tokoin_protocol::account::challenge;

const USER_PRESENT: u8 = 1;
const USER_VERIFIED: u8 = 1 << 2;

/// Browsers add members of their own, in any order.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ClientData {
    r#type: String,
    challenge: String,
    origin: String,
    #[serde(default)]
    cross_origin: bool,
}

/// What the authenticator must have signed, if the rest of the assertion is one of `text`.
pub fn signed_bytes(text: &[u8], authenticator_data: &[u8], client_data: &[u8]) -> Option<Vec<u8>> {
    let (relying_party, &[flags, _, _, _, _, ..]) = authenticator_data.split_first_chunk()? else {
        return None;
    };
    let client: ClientData = serde_json::from_slice(client_data).ok()?;
    let is_valid = client.r#type == "webauthn.get"
        && client.challenge == BASE64_URL_SAFE_NO_PAD.encode(challenge(text))
        && !client.cross_origin
        && is_of(&client.origin, relying_party)
        && flags & (USER_PRESENT | USER_VERIFIED) == USER_PRESENT | USER_VERIFIED;
    is_valid.then(|| [authenticator_data, &sha2_256(client_data)].concat())
}

/// Only the site itself, on any port. A browser would also let each of its subdomains ask.
fn is_of(origin: &str, relying_party: &[u8; 32]) -> bool {
    let Some((scheme, place)) = origin.split_once("://") else { return false };
    let host = place.split_once(':').map_or(place, |(host, _)| host);
    let is_local = host == "localhost" || host.ends_with(".localhost");
    (scheme == "https" || scheme == "http" && is_local)
        && sha2_256(host.as_bytes()) == *relying_party
}
