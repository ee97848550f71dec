//! Keys on disk: one file each, sealed under a passphrase and never overwritten.

use std::{
    fmt,
    fs::{self, DirBuilder, File},
    io::{self, ErrorKind, Read, Write},
    ops::RangeInclusive,
    os::unix::fs::DirBuilderExt,
    path::{Path, PathBuf},
    str::FromStr,
};

use crypto_secretbox::{aead::Aead, KeyInit, XSalsa20Poly1305};
use serde::{Deserialize, Serialize};
use tokoin_protocol::{seal::SealingKey, AccountId};
use zeroize::Zeroizing;

use crate::{printable, Error, Result, Secret, Signer};

const MAX_NAME_BYTES: usize = 32;
const MAX_FILE_BYTES: u64 = 16 * 1024;
/// Version 1 is an sr25519 secret in XSalsa20-Poly1305, under scrypt with r = 8 and p = 1.
const VERSION: u32 = 1;
/// The same with a P-256 secret.
const P256_VERSION: u32 = 2;
const COST: u8 = 17;
/// The upper end takes 1 GiB, so a damaged file cannot ask for all memory.
const READABLE_COSTS: RangeInclusive<u8> = COST..=20;

/// The name of a stored key: safe as a file name, and too short to be taken for an address.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyName(String);

/// A folder of keys.
pub struct Keystore {
    folder: PathBuf,
}

#[derive(Serialize, Deserialize)]
struct KeyFile {
    version: u32,
    address: AccountId,
    scrypt_log_n: u8,
    #[serde(with = "hex")]
    salt: [u8; 32],
    #[serde(with = "hex")]
    nonce: [u8; 24],
    #[serde(with = "hex")]
    sealed: Vec<u8>,
    /// The public half, in hex. A file of the first release has none.
    #[serde(default)]
    sealing_key: Option<String>,
}

impl FromStr for KeyName {
    type Err = Error;

    /// The error does not quote the text, which may be a secret given by mistake.
    fn from_str(text: &str) -> Result<Self> {
        let allowed = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
        if (1..=MAX_NAME_BYTES).contains(&text.len()) && text.chars().all(allowed) {
            return Ok(KeyName(text.into()));
        }
        Err(Error::bad_input(format!(
            "a key's name is 1 to {MAX_NAME_BYTES} letters, digits, `-` or `_`"
        )))
    }
}

impl fmt::Display for KeyName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl Keystore {
    /// The keys under `home`. Nothing is created until one is stored.
    pub fn at(home: &Path) -> Self {
        Keystore { folder: home.join("keys") }
    }

    /// Fails if a key has this name, so that nobody is asked for a secret in vain.
    pub fn check_unused(&self, name: &KeyName) -> Result<()> {
        match self.path(name).symlink_metadata() {
            Ok(_) => Err(taken(name)),
            Err(_) => Ok(()),
        }
    }

    /// Seals and stores a new key. The file appears whole or not at all.
    pub fn store(&self, name: &KeyName, secret: &Secret, passphrase: &str) -> Result<AccountId> {
        if passphrase.is_empty() {
            return Err(Error::bad_input("the passphrase is empty"));
        }
        let (salt, nonce): ([u8; 32], [u8; 24]) = rand::random();
        let sealed = cipher(passphrase, &salt, COST)?
            .encrypt(&nonce.into(), secret.expose().as_bytes())
            .map_err(|_| Error::bad_input("the secret cannot be sealed"))?;
        let signer = secret.signer()?;
        let (address, sealing_key) =
            (signer.account(), Some(hex::encode(signer.sealing_secret().key().0)));
        let version = if secret.is_p256() { P256_VERSION } else { VERSION };
        let file =
            KeyFile { version, address, scrypt_log_n: COST, salt, nonce, sealed, sealing_key };

        let path = self.path(name);
        let write = || -> io::Result<()> {
            DirBuilder::new().recursive(true).mode(0o700).create(&self.folder)?;
            // A temporary file has mode 0600 from the start.
            let mut draft = tempfile::NamedTempFile::new_in(&self.folder)?;
            writeln!(draft, "{}", serde_json::to_string_pretty(&file)?)?;
            draft.as_file().sync_all()?;
            draft.persist_noclobber(&path)?;
            File::open(&self.folder)?.sync_all()
        };
        write().map_err(|error| self.write_error(name, &error))?;
        Ok(file.address)
    }

    /// The names of the stored keys, in order.
    pub fn names(&self) -> Result<Vec<KeyName>> {
        let files = match fs::read_dir(&self.folder) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            listing => listing.and_then(Iterator::collect::<io::Result<Vec<_>>>),
        };
        let mut names: Vec<KeyName> = (files.map_err(|error| at_path(&self.folder, error))?.iter())
            .filter_map(|file| file.file_name().to_str()?.strip_suffix(".json")?.parse().ok())
            .collect();
        names.sort();
        Ok(names)
    }

    /// A stored key's account, which needs no passphrase.
    pub fn account(&self, name: &KeyName) -> Result<AccountId> {
        Ok(self.read(name)?.address)
    }

    /// A stored key's public sealing key, if its file has it. That needs no passphrase either.
    pub fn sealing_key(&self, name: &KeyName) -> Result<Option<SealingKey>> {
        let bytes = self.read(name)?.sealing_key.and_then(|digits| hex::decode(digits).ok());
        Ok(bytes.and_then(|bytes| bytes.try_into().ok()).map(SealingKey))
    }

    /// Opens a stored key.
    pub fn unlock(&self, name: &KeyName, passphrase: &str) -> Result<Signer> {
        let file = self.read(name)?;
        let secret = cipher(passphrase, &file.salt, file.scrypt_log_n)?
            .decrypt(&file.nonce.into(), file.sealed.as_slice())
            .map(Zeroizing::new)
            .map_err(|_| {
                Error::bad_input(format!("wrong passphrase for `{name}`, or its file is damaged"))
            })?;
        let signer = std::str::from_utf8(&secret).ok().and_then(|uri| Signer::from_uri(uri).ok());
        signer
            .filter(|signer| signer.account() == file.address)
            .ok_or_else(|| at_path(&self.path(name), "the address is not that of the sealed key"))
    }

    fn path(&self, name: &KeyName) -> PathBuf {
        self.folder.join(format!("{name}.json"))
    }

    fn write_error(&self, name: &KeyName, error: &io::Error) -> Error {
        match (error.kind(), self.check_unused(name)) {
            (ErrorKind::AlreadyExists, Err(taken)) => taken,
            _ => at_path(&self.path(name), error),
        }
    }

    fn read(&self, name: &KeyName) -> Result<KeyFile> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }

        let path = self.path(name);
        let mut bytes = Vec::new();
        File::open(&path)
            .and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes))
            .map_err(|error| match error.kind() {
                ErrorKind::NotFound => Error::bad_input(format!(
                    "there is no key named `{name}` in {}",
                    printable(self.folder.display())
                )),
                _ => at_path(&path, error),
            })?;

        let damaged = |cause| at_path(&path, format!("not a key file: {cause}"));
        let Versioned { version } = serde_json::from_slice(&bytes).map_err(damaged)?;
        if ![VERSION, P256_VERSION].contains(&version) {
            return Err(at_path(&path, format!("key format {version} needs a newer tokoin")));
        }
        let file: KeyFile = serde_json::from_slice(&bytes).map_err(damaged)?;
        if !READABLE_COSTS.contains(&file.scrypt_log_n) {
            return Err(at_path(&path, format!("scrypt_log_n is outside {READABLE_COSTS:?}")));
        }
        Ok(file)
    }
}

fn cipher(passphrase: &str, salt: &[u8], log_n: u8) -> Result<XSalsa20Poly1305> {
    // Normalise it. Keyboards differ in how they compose an accented letter.
    let mut passphrase = passphrase.into();
    bip39::Mnemonic::normalize_utf8_cow(&mut passphrase);
    let passphrase = Zeroizing::new(passphrase.into_owned());

    let mut key = Zeroizing::new([0; 32]);
    let params = scrypt::Params::new(log_n, 8, 1, key.len()).map_err(Error::bad_input)?;
    scrypt::scrypt(passphrase.as_bytes(), salt, &params, &mut *key).map_err(Error::bad_input)?;
    Ok(XSalsa20Poly1305::new((&*key).into()))
}

fn taken(name: &KeyName) -> Error {
    Error::bad_input(format!("a key named `{name}` exists, and is never overwritten"))
}

fn at_path(path: &Path, cause: impl fmt::Display) -> Error {
    Error::bad_input(format!("{}: {}", printable(path.display()), printable(cause)))
}
