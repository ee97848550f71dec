//! An account's sr25519 key, and the secret text that it comes from.

use std::str::FromStr;

use rand::{rngs::OsRng, RngCore};
use subxt_signer::{sr25519, SecretUri};
use tokoin_protocol::AccountId;
use zeroize::Zeroizing;

use crate::{Error, Result};

/// A recovery phrase or `0x` seed with any derivation path, as Substrate's tools write them.
/// A path alone, such as `//Alice`, is a public development key.
pub struct Secret(Zeroizing<String>);

/// Signs for one account.
#[derive(Clone)]
pub struct Signer(pub(crate) sr25519::Keypair);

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
        let unknown_form = || Error::bad_input("a secret is a recovery phrase or a 0x seed");
        let uri = SecretUri::from_str(&self.0).map_err(|_| unknown_form())?;
        sr25519::Keypair::from_uri(&uri).map(Signer).map_err(|error| match error {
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
        })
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
        self.0.public_key().0.into()
    }
}
