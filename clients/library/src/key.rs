//! An account's sr25519 or P-256 key, and the secret text that it comes from.

use std::str::FromStr;

use p256::{pkcs8::DecodePrivateKey, SecretKey};
use rand::{rngs::OsRng, RngCore};
use sp_core::Pair;
use subxt_signer::{sr25519, SecretUri};
use tokoin_client_core::sealing::SealingSecret;
use tokoin_protocol::{
    account::{p256_address, KeyId, KeySignature},
    device::{DeviceKey, DeviceSignature, SigningKey},
    AccountId,
};
use zeroize::Zeroizing;

use crate::{Error, Result};

/// What stands before the 64 hex digits of a P-256 secret.
const P256: &str = "p256:0x";

/// A recovery phrase or `0x` seed with any derivation path, as Substrate's tools write them.
/// A path alone, such as `//Alice`, is a public development key. A P-256 key is `p256:0x…`, or in PEM.
pub struct Secret(Zeroizing<String>);

/// Signs for one account.
#[derive(Clone)]
pub struct Signer {
    key: Key,
    account: AccountId,
}

#[derive(Clone)]
enum Key {
    /// With the seed of its sealing key.
    Sr25519(Box<sr25519::Keypair>, Zeroizing<[u8; 32]>),
    P256(SigningKey),
}

impl Secret {
    /// The longest secret that is read.
    pub const MAX_BYTES: usize = 1024;

    /// A fresh phrase of twelve words.
    pub fn generate() -> Result<Self> {
        let mut entropy = Zeroizing::new([0; 16]);
        OsRng.fill_bytes(&mut *entropy);
        let phrase = bip39::Mnemonic::from_entropy(&*entropy).map_err(Error::bad_input)?;
        Ok(Secret(Zeroizing::new(phrase.to_string())))
    }

    /// A fresh P-256 key.
    pub fn generate_p256() -> Self {
        Self::of_p256(&SecretKey::random(&mut OsRng))
    }

    fn of_p256(key: &SecretKey) -> Self {
        Secret(Zeroizing::new(format!("{P256}{}", *Zeroizing::new(hex::encode(key.to_bytes())))))
    }

    /// Takes SEC 1 or PKCS #8, also after the parameters that OpenSSL writes first.
    fn from_pem(text: &str) -> Result<Self> {
        let key = text.rfind("-----BEGIN").and_then(|start| text.get(start..)).unwrap_or(text);
        let key =
            SecretKey::from_sec1_pem(key).ok().or_else(|| SecretKey::from_pkcs8_pem(key).ok());
        let other =
            || Error::bad_input("a key in PEM must be a private P-256 key with no password");
        key.as_ref().map(Self::of_p256).ok_or_else(other)
    }

    /// Whether it is a P-256 key.
    pub fn is_p256(&self) -> bool {
        self.0.starts_with(P256)
    }

    /// The text itself.
    pub fn expose(&self) -> &str {
        &self.0
    }

    /// Whether anyone can work this key out.
    pub fn is_public(&self) -> bool {
        self.0.starts_with('/') || self.0.starts_with(subxt_signer::DEV_PHRASE)
    }

    /// The key. No error quotes the secret.
    pub fn signer(&self) -> Result<Signer> {
        if let Some(digits) = self.0.strip_prefix(P256) {
            let bytes = hex::decode(digits).ok().map(Zeroizing::new).filter(|it| it.len() == 32);
            let key = bytes.and_then(|bytes| SigningKey::from_slice(&bytes).ok());
            let malformed =
                || Error::bad_input("a P-256 secret is p256:0x and 64 hexadecimal digits");
            return key.map(|key| Signer::of(Key::P256(key))).ok_or_else(malformed);
        }
        let unknown_form = || Error::bad_input("a secret is a recovery phrase or a 0x seed");
        let uri = SecretUri::from_str(&self.0).map_err(|_| unknown_form())?;
        let pair = sr25519::Keypair::from_uri(&uri).map_err(|error| match error {
            sr25519::Error::Phrase(bip39::Error::UnknownWord(index)) => Error::bad_input(format!(
                "word {} of the recovery phrase is not in the BIP-39 English list",
                index + 1
            )),
            sr25519::Error::Phrase(bip39::Error::BadWordCount(count)) => Error::bad_input(format!(
                "a recovery phrase has 12, 15, 18, 21 or 24 words, not {count}"
            )),
            sr25519::Error::Phrase(_) => {
                Error::bad_input("the recovery phrase fails its checksum: a word is wrong or moved")
            }
            sr25519::Error::Hex(_) => Error::bad_input("a seed is 0x and 64 hexadecimal digits"),
            _ => unknown_form(),
        })?;
        let seed = self.scalar().ok_or_else(unknown_form)?;
        Ok(Signer::of(Key::Sr25519(pair.into(), seed)))
    }

    /// The sr25519 secret as polkadot.js has it. subxt's pair keeps its own to itself.
    fn scalar(&self) -> Option<Zeroizing<[u8; 32]>> {
        let pair = sp_core::sr25519::Pair::from_string(&self.0, None).ok()?;
        let secret = Zeroizing::new(pair.as_ref().secret.to_ed25519_bytes());
        secret.first_chunk().copied().map(Zeroizing::new)
    }
}

impl FromStr for Secret {
    type Err = Error;

    /// Forgives the case and spacing of the phrase. The path and its password are taken as written.
    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        // Refuse empty text. To the parser below, no text at all means the public development
        // phrase.
        if text.is_empty() {
            return Err(Error::bad_input("the secret is empty"));
        }
        if text.len() > Self::MAX_BYTES {
            return Err(Error::bad_input(format!("a secret is at most {} bytes", Self::MAX_BYTES)));
        }
        if text.starts_with("-----BEGIN") {
            return Self::from_pem(text);
        }
        let (phrase, path) = text.split_at(text.find('/').unwrap_or(text.len()));
        if path.chars().any(char::is_control) {
            return Err(Error::bad_input("nothing may follow the secret's derivation path"));
        }
        let mut tidy = Zeroizing::new(phrase.split_whitespace().collect::<Vec<_>>().join(" "));
        tidy.make_ascii_lowercase();
        tidy.push_str(path);
        let secret = Secret(tidy);
        secret.signer()?;
        Ok(secret)
    }
}

impl Signer {
    /// The key of a [`Secret`]'s text, such as `//Alice`.
    pub fn from_uri(text: &str) -> Result<Self> {
        text.parse::<Secret>()?.signer()
    }

    /// The account that this key signs for.
    pub fn account(&self) -> AccountId {
        self.account.clone()
    }

    /// The key's own address. It signs for that account, unless [`Signer::for_account`] names another.
    pub fn key(&self) -> KeyId {
        self.key.address()
    }

    /// The same key, as one of another account's.
    #[must_use]
    pub fn for_account(self, account: AccountId) -> Self {
        Signer { account, ..self }
    }

    /// Signs one of the protocol's texts.
    pub fn sign_text(&self, text: &[u8]) -> KeySignature {
        match &self.key {
            Key::Sr25519(pair, _) => {
                KeySignature::Sr25519 { key: pair.public_key().0, signature: pair.sign(text).0 }
            }
            Key::P256(secret) => KeySignature::P256 {
                key: DeviceKey::of(secret),
                signature: DeviceSignature::new(secret, text),
            },
        }
    }

    /// What opens the sealed terms that are wrapped for this key. The SDK works out the same.
    pub fn sealing_secret(&self) -> SealingSecret {
        match &self.key {
            Key::P256(secret) => SealingSecret::of_p256(secret),
            Key::Sr25519(_, seed) => SealingSecret::from_seed(&seed[..]),
        }
    }

    /// The key, if it signs as on any Substrate chain, which every release takes.
    pub(crate) fn plain(&self) -> Option<&sr25519::Keypair> {
        match &self.key {
            Key::Sr25519(pair, _) if self.account == self.key() => Some(pair),
            _ => None,
        }
    }

    fn of(key: Key) -> Self {
        Signer { account: key.address(), key }
    }
}

impl Key {
    fn address(&self) -> KeyId {
        match self {
            Key::Sr25519(pair, _) => pair.public_key().0.into(),
            Key::P256(secret) => p256_address(&DeviceKey::of(secret)),
        }
    }
}
