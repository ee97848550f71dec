//! The folder that holds the key, the state and the evidence. A crash at any moment leaves each
//! file either as it was or whole.

use std::{
    fs::{self, DirBuilder, File, OpenOptions},
    io::{self, Write},
    os::unix::fs::{DirBuilderExt, OpenOptionsExt, PermissionsExt},
    path::{Path, PathBuf},
};

use codec::{DecodeAll, Encode};
use rand::rngs::OsRng;
use rustix::fs::{flock, FlockOperation};
use taco_core::controller::Stored;
use tokoin_policy::text;
use tokoin_protocol::{device::SigningKey, hash_of, Hash};
use zeroize::Zeroizing;

use crate::failure::{Context, Failure, Result};

/// The most bytes of a state or evidence file.
pub const MAX_RECORD_BYTES: usize = 64 * 1024;

const MAX_KEY_BYTES: usize = 256;
const DEVICE_KEY: KeyFile = KeyFile { name: "device", prefix: "taco-p256-secret-1:" };

/// A file `NAME.key` of one line: the prefix, which names the curve and the format, and a secret in hex.
pub struct KeyFile {
    pub name: &'static str,
    pub prefix: &'static str,
}

pub struct StateFolder(PathBuf);

impl StateFolder {
    pub fn new(path: &Path) -> Self {
        StateFolder(path.into())
    }

    pub fn state_file(&self) -> PathBuf {
        self.0.join("state")
    }

    fn key_file(&self, key: &KeyFile) -> PathBuf {
        self.0.join(key.name).with_extension("key")
    }

    /// Keeps other processes out for as long as the result lives.
    pub fn occupy(&self) -> Result<File> {
        let folder = File::open(&self.0)
            .or_bad_input(format!("run `taco init` first; cannot open {:?}", self.0))?;
        match flock(&folder, FlockOperation::NonBlockingLockExclusive) {
            Ok(()) => Ok(folder),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                Err(Failure::BadInput(format!("another `taco` is using {:?}", self.0)))
            }
            Err(error) => Err(error).or_out_of_reach(format!("cannot lock {:?}", self.0)),
        }
    }

    /// Makes a key unless there is one.
    pub fn ensure_key(&self) -> Result<()> {
        self.ensure_secret(&DEVICE_KEY, || SigningKey::random(&mut OsRng).to_bytes().into())
    }

    pub fn read_key(&self) -> Result<SigningKey> {
        self.read_secret(&DEVICE_KEY, |secret| SigningKey::from_slice(secret).ok())
    }

    pub fn ensure_secret(&self, key: &KeyFile, draw: impl FnOnce() -> [u8; 32]) -> Result<()> {
        let path = self.key_file(key);
        if path.symlink_metadata().is_ok() {
            return Ok(());
        }
        make_folder(&self.0).or_bad_input(format!("cannot make {:?}", self.0))?;
        let _alone = self.occupy()?;
        if path.symlink_metadata().is_ok() {
            return Ok(());
        }
        let secret = Zeroizing::new(hex::encode(Zeroizing::new(draw())));
        replace(&path, Zeroizing::new([key.prefix, &secret, "\n"].concat()).as_bytes())
    }

    pub fn read_secret<Key>(
        &self,
        key: &KeyFile,
        parse: impl FnOnce(&[u8]) -> Option<Key>,
    ) -> Result<Key> {
        let path = self.key_file(key);
        let metadata = fs::metadata(&path)
            .or_bad_input(format!("run `taco init` first; cannot read {path:?}"))?;
        if metadata.permissions().mode() & 0o077 != 0 {
            return Err(Failure::BadInput(format!(
                "others may read {path:?}: run `chmod 600` on it"
            )));
        }
        let line = Zeroizing::new(text::read(&path, MAX_KEY_BYTES).map_err(Failure::bad_input)?);
        let mut secret = Zeroizing::new([0; 32]);
        (line.trim().strip_prefix(key.prefix))
            .and_then(|digits| hex::decode_to_slice(digits, &mut *secret).ok())
            .and_then(|()| parse(&*secret))
            .ok_or_else(|| {
                Failure::BadInput(format!("{path:?} is damaged, or is no {} key", key.name))
            })
    }

    pub fn read_state(&self) -> Result<Option<Stored>> {
        let path = self.state_file();
        let bytes = match read_file(&path, MAX_RECORD_BYTES) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            other => other.or_bad_input(format!("cannot read {path:?}"))?,
        };
        match <(Stored, Hash)>::decode_all(&mut &bytes[..]) {
            Ok((stored, checksum)) if hash_of(&stored) == checksum => Ok(Some(stored)),
            _ => Err(Failure::BadInput(format!(
                "{path:?} is damaged, or from a later version; to start from the checkpoint, move it away"
            ))),
        }
    }

    pub fn write_state(&self, stored: &Stored) -> Result<()> {
        replace(&self.state_file(), &(stored, hash_of(stored)).encode())
    }
}

/// Reads a regular file of at most `max_bytes`.
pub fn read_file(path: &Path, max_bytes: usize) -> io::Result<Vec<u8>> {
    // Take only a regular file. Opening a pipe would wait for ever.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    text::read_bytes(File::open(path)?, max_bytes).map_err(|problem| match problem {
        text::Problem::Io(error) => error,
        other => io::Error::other(other),
    })
}

/// A slip in a name that the user types must cost no file.
pub fn refuse_existing(path: &Path) -> Result<()> {
    match path.symlink_metadata() {
        Ok(_) => Err(Failure::BadInput(format!("{path:?} exists already"))),
        Err(_) => Ok(()),
    }
}

/// Writes a file that must be new.
pub fn create(path: &Path, bytes: &[u8]) -> Result<()> {
    refuse_existing(path).and_then(|()| replace(path, bytes))
}

/// Puts `bytes` at `path` atomically and durably, for the owner's eyes only.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    replace_as(path, bytes, 0o600)
}

/// Likewise, with these permissions.
pub fn replace_as(path: &Path, bytes: &[u8], mode: u32) -> Result<()> {
    let draft = path.with_added_extension("new");
    let write = || {
        // Remove an old draft. One that a crash left behind, or somebody planted, keeps neither its
        // mode nor its target.
        fs::remove_file(&draft).ok();
        let mut file = OpenOptions::new().write(true).create_new(true).mode(mode).open(&draft)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(&draft, path)?;
        File::open(std::path::absolute(path)?.parent().unwrap_or(path))?.sync_all()
    };
    // Remove the draft if writing fails. Half a file must not keep the last room on a full disk.
    write()
        .inspect_err(|_| drop(fs::remove_file(&draft)))
        .or_out_of_reach(format!("cannot write {path:?}"))
}

pub fn make_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(path)
}
