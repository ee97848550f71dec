//! Accounts' keys: their signatures, their requests, and who holds them.

use p256::ecdsa::{Signature, VerifyingKey};
use serde::{Deserialize, Serialize};
use serde_json::{json, Value};
use tokoin_client_core::keys::{self, Custody};
use tokoin_protocol::{
    account::{passkey_address, KeyRequest, KeySignature},
    device::{DeviceKey, DeviceSignature, SigningKey},
    ticket::{Ticket, MAX_TICKET_BYTES},
    AccountId,
};
use tokoin_words::json::hex;
use tsify::Tsify;

use crate::{
    boundary::Thrown,
    node::Connection,
    values::{bytes_of, scale, text_of, Hex},
    Failure, Result,
};

/// The length of an uncompressed point, with which a P-256 key's `SubjectPublicKeyInfo` ends.
const POINT_BYTES: usize = 65;

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct PublicPasskey {
    public_key: Hex,
    key: String,
}

#[derive(Serialize, Tsify)]
pub struct ReadRequest {
    account: String,
    key: String,
    consent: Hex,
    /// Of its sealing key, for `publish`.
    publication: Option<Hex>,
}

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Scheme {
    Ed25519,
    Sr25519,
    Ecdsa,
}

pub fn text(bytes: Vec<u8>) -> String {
    String::from_utf8_lossy(&bytes).into()
}

pub fn sign_p256(secret: &SigningKey, text: &str) -> Hex {
    let (key, signature) = (DeviceKey::of(secret), DeviceSignature::new(secret, text.as_bytes()));
    scale(&KeySignature::P256 { key, signature })
}

pub fn of_pair(scheme: Scheme, key: &[u8], signature: &[u8]) -> Result<Hex> {
    let signed = || {
        Some(match scheme {
            Scheme::Ed25519 => KeySignature::Ed25519 {
                key: key.try_into().ok()?,
                signature: signature.try_into().ok()?,
            },
            Scheme::Sr25519 => KeySignature::Sr25519 {
                key: key.try_into().ok()?,
                signature: signature.try_into().ok()?,
            },
            Scheme::Ecdsa => KeySignature::Ecdsa {
                key: key.try_into().ok()?,
                signature: signature.try_into().ok()?,
            },
        })
    };
    signed()
        .as_ref()
        .map(scale)
        .ok_or_else(|| Failure::bad_input("the pair's key or signature has a wrong length"))
}

pub fn of_assertion(
    key: DeviceKey,
    authenticator_data: Vec<u8>,
    client_data: Vec<u8>,
    der: &[u8],
) -> Result<Hex> {
    let signed = || {
        let (authenticator_data, client_data) =
            (authenticator_data.try_into().ok()?, client_data.try_into().ok()?);
        Some(KeySignature::Passkey {
            key,
            signature: DeviceSignature::from_der(der)?,
            authenticator_data,
            client_data,
        })
    };
    signed().as_ref().map(scale).ok_or_else(malformed)
}

pub fn new_passkey(public_key_info: &[u8], authenticator_data: &[u8]) -> Result<PublicPasskey> {
    let point = public_key_info.last_chunk::<POINT_BYTES>().ok_or_else(malformed)?;
    let key = VerifyingKey::from_sec1_bytes(point)
        .map_err(|_| Failure::bad_input("the passkey is not on P-256"))?;
    public(&key, authenticator_data)
}

/// An assertion names no public key, but fits only two. `signed` is its authenticator data and its client data's hash.
pub fn passkeys_of(signed: &[u8], der: &[u8]) -> Result<Vec<PublicPasskey>> {
    let signature = Signature::from_der(der).map_err(|_| malformed())?;
    let recovered =
        |id: u8| VerifyingKey::recover_from_msg(signed, &signature, id.try_into().ok()?).ok();
    (0..2).filter_map(recovered).map(|key| public(&key, signed)).collect()
}

fn public(key: &VerifyingKey, authenticator_data: &[u8]) -> Result<PublicPasskey> {
    let key = DeviceKey(key.to_encoded_point(true).as_bytes().try_into().map_err(|_| malformed())?);
    let relying_party = authenticator_data.first_chunk().ok_or_else(malformed)?;
    Ok(PublicPasskey {
        public_key: hex(key.0),
        key: passkey_address(&key, relying_party).to_string(),
    })
}

fn malformed() -> Failure {
    Failure::bad_input("the authenticator's answer is malformed, or too long")
}

pub fn secret(text: &str) -> Result<SigningKey> {
    let bytes = bytes_of(text.strip_prefix("p256:").unwrap_or(text)).filter(|it| it.len() == 32);
    let key = bytes.and_then(|bytes| SigningKey::from_slice(&bytes).ok());
    key.ok_or_else(|| Failure::bad_input("a P-256 secret is 0x and 64 hexadecimal digits"))
}

pub fn read_request(file: &[u8]) -> Result<ReadRequest> {
    let text = text_of(file, MAX_TICKET_BYTES, "the key's request")?;
    let KeyRequest { account, consent, publication } =
        KeyRequest::from_ticket(&text).map_err(Failure::bad_input)?;
    Ok(ReadRequest {
        account: account.to_string(),
        key: consent.key().to_string(),
        consent: scale(&consent),
        publication: publication.as_ref().map(scale),
    })
}

pub async fn custody(node: &Connection, account: &AccountId) -> std::result::Result<Value, Thrown> {
    let Custody { keys, guardians, backings, recovery } = keys::custody(node, account).await?;
    Ok(json!({
        "keys": keys,
        "guardians": guardians.map(|it| json!({
            "accounts": it.accounts.to_vec(), "threshold": it.threshold,
            "delayMs": u64::from(it.delay_seconds) * 1000,
        })),
        "backings": Vec::from_iter(backings.iter().map(|(by, key)| json!({ "guardian": by, "key": key }))),
        "recovery": recovery.map(|it| json!({ "key": it.key, "at": it.at })),
    }))
}
