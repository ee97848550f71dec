//! The TOML file that names a new chain and lists its members.

use std::{fmt::Display, num::NonZeroU32, path::Path, str::FromStr};

use sc_network::config::MultiaddrWithPeerId;
use serde::{de::Error, Deserialize, Deserializer};
use sp_core::{crypto::DEV_PHRASE, ed25519, sr25519, Pair};
use sp_keyring::{Ed25519Keyring, Sr25519Keyring};
use tokoin_policy::{parse_address, text, Name};
use tokoin_protocol::{
    finality::{ValidatorKey, VoteSignature, MAX_VALIDATORS},
    storage::consortium::ProvenKey,
    AccountId,
};

use super::Result;

const MAX_BYTES: usize = 256 << 10;
const VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Charter {
    version: u32,
    #[serde(deserialize_with = "parsed")]
    pub name: Name,
    #[serde(default, rename = "member")]
    pub members: Vec<Member>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Member {
    #[serde(deserialize_with = "parsed")]
    pub name: Name,
    pub weight: NonZeroU32,
    #[serde(deserialize_with = "address")]
    pub account: AccountId,
    #[serde(deserialize_with = "bytes")]
    pub consensus_key: ValidatorKey,
    #[serde(deserialize_with = "bytes")]
    proof: VoteSignature,
    pub address: Option<MultiaddrWithPeerId>,
}

impl Charter {
    pub fn read(path: &Path) -> Result<Self> {
        let text = text::read(path, MAX_BYTES).map_err(|error| error.to_string())?;
        let charter: Charter = toml::from_str(&text).map_err(|error| {
            let line = text::line_at(text.as_bytes(), error.span().unwrap_or_default().start);
            format!("{path:?}, line {line}: {}", error.message().replace('\n', ": ").escape_debug())
        })?;
        charter.check().map_err(|cause| format!("{path:?}: {cause}"))?;
        Ok(charter)
    }

    fn check(&self) -> Result<()> {
        if self.version != VERSION {
            return Err(format!("this release reads version {VERSION}, not {}", self.version));
        }
        if !(1..=MAX_VALIDATORS as usize).contains(&self.members.len()) {
            return Err(format!("list 1 to {MAX_VALIDATORS} members, each under [[member]]"));
        }
        // Allow only plain characters. The name becomes a folder's.
        if !self.name.to_string().bytes().all(|it| it.is_ascii_alphanumeric() || it == b'-') {
            return Err("a chain's name has only ASCII letters, digits and hyphens".into());
        }
        let public = development_keys();
        for (index, member) in self.members.iter().enumerate() {
            let mut earlier = self.members.iter().take(index);
            if let Some(cause) = earlier.find_map(|other| member.clash(other)) {
                return Err(cause);
            }
            member.check(&public).map_err(|cause| format!("member {}: {cause}", member.name))?;
        }
        Ok(())
    }
}

impl Member {
    fn check(&self, public: &[[u8; 32]]) -> Result<()> {
        if public.contains(self.account.as_ref()) || public.contains(&self.consensus_key) {
            return Err("it has a development key, with which anyone can sign".into());
        }
        let key = ProvenKey { key: self.consensus_key, proof: self.proof };
        if !key.belongs_to(&self.account) {
            return Err("`proof` is not this consensus key's signature for this account".into());
        }
        Ok(())
    }

    fn clash(&self, other: &Member) -> Option<String> {
        // Refuse an address that is given twice. Substrate refuses to start if two boot nodes claim
        // one address.
        let is_same_place = (self.address.as_ref().zip(other.address.as_ref()))
            .is_some_and(|(one, two)| one.multiaddr == two.multiaddr && one.peer_id != two.peer_id);
        let shared = [
            ("name", self.name == other.name),
            ("account", self.account == other.account),
            ("consensus key", self.consensus_key == other.consensus_key),
            ("host and port", is_same_place),
        ];
        let (what, _) = shared.into_iter().find(|(_, is_shared)| *is_shared)?;
        Some(format!("members {} and {} have the same {what}", other.name, self.name))
    }
}

/// The well-known keys. No list could have all that derive from the development phrase.
fn development_keys() -> Vec<[u8; 32]> {
    let roots = [
        sr25519::Pair::from_string(DEV_PHRASE, None).map(|pair| pair.public().0),
        ed25519::Pair::from_string(DEV_PHRASE, None).map(|pair| pair.public().0),
    ];
    (Sr25519Keyring::iter().map(|key| key.public().0))
        .chain(Ed25519Keyring::iter().map(|key| key.public().0))
        .chain(roots.into_iter().flatten())
        .collect()
}

type Parsed<'de, T, D> = std::result::Result<T, <D as Deserializer<'de>>::Error>;

fn parsed<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(input: D) -> Parsed<'de, T, D> {
    String::deserialize(input)?.parse().map_err(D::Error::custom)
}

fn address<'de, D: Deserializer<'de>>(input: D) -> Parsed<'de, AccountId, D> {
    parse_address(&String::deserialize(input)?).map_err(D::Error::custom)
}

fn bytes<'de, D: Deserializer<'de>, const N: usize>(input: D) -> Parsed<'de, [u8; N], D> {
    let text = String::deserialize(input)?;
    let digits = text.trim().trim_start_matches("0x");
    let mut bytes = [0; N];
    hex::decode_to_slice(digits, &mut bytes)
        .map_err(|_| D::Error::custom(format!("expected 0x and {} hexadecimal digits", 2 * N)))?;
    Ok(bytes)
}
