//! The folder that holds the key, the state and the evidence. A crash at any moment leaves each
//! file either as it was or whole.

use std::{
    fs::{self, DirBuilder, File, OpenOptions},
    io::{self, Read, Seek, SeekFrom, Write},
    os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt},
    path::{Path, PathBuf},
};

use codec::{Decode, DecodeAll, Encode};
use rand::rngs::OsRng;
use rustix::{
    fs::{
        fallocate, flock, renameat_with, FallocateFlags, FlockOperation, OFlags, RenameFlags, CWD,
    },
    io::Errno,
};
use sp_crypto_hashing::blake2_256;
use taco_core::controller::Stored;
use tokoin_policy::text;
use tokoin_protocol::{device::SigningKey, hash_of, Hash, Version};
use zeroize::Zeroizing;

use crate::failure::{Context, Failure, Result};

/// The most bytes of a state or evidence file.
pub const MAX_RECORD_BYTES: usize = 64 * 1024;

/// What a state file starts with, from format 2 on.
const STATE_MAGIC: &[u8] = b"taco-state\n";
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
        // Read twice if need be. A running controller may have reused the file meanwhile.
        self.read_state_once().or_else(|_| self.read_state_once())
    }

    fn read_state_once(&self) -> Result<Option<Stored>> {
        let path = self.state_file();
        let bytes = match read_file(&path, MAX_RECORD_BYTES) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            other => other.or_bad_input(format!("cannot read {path:?}"))?,
        };
        decode_state(&bytes).ok_or_else(|| {
            Failure::BadInput(format!(
                "{path:?} is damaged, or from a later version; to start from the checkpoint, move it away"
            ))
        })
    }

    /// Overwrites the spare file, and swaps it with the state. Neither step takes or frees room.
    pub fn write_state(&self, stored: Option<&Stored>) -> io::Result<()> {
        let [path, spare] = self.state_files();
        let write = || {
            let mut file = open_in_place(&spare)?;
            file.write_all(&encode_state(stored))?;
            file.sync_all()?;
            match renameat_with(CWD, &spare, CWD, &path, RenameFlags::EXCHANGE) {
                // There is no state yet, or the file system cannot swap.
                Err(Errno::NOENT | Errno::INVAL | Errno::NOSYS) => fs::rename(&spare, &path)?,
                swapped => swapped?,
            }
            sync_folder(&self.0)
        };
        write().map_err(cannot_write(&path))
    }

    /// Writes the state, and gives both its files room for any later one.
    pub fn reserve_state(&self, stored: Option<&Stored>) -> io::Result<()> {
        let [_, spare] = self.state_files();
        // Make the last swap durable. After a crash, the disk may still know the spare as the state.
        sync_folder(&self.0).map_err(cannot_write(&self.0))?;
        allocate(&spare, MAX_RECORD_BYTES as u64)?;
        self.write_state(stored)?;
        allocate(&spare, MAX_RECORD_BYTES as u64)
    }

    /// The state, and its spare.
    pub fn state_files(&self) -> [PathBuf; 2] {
        [self.state_file(), self.0.join("state.spare")]
    }
}

fn encode_state(stored: Option<&Stored>) -> Vec<u8> {
    let body = stored.encode();
    [STATE_MAGIC, &(Version::<2>, &body, hash_of(&body)).encode()].concat()
}

/// Format 1 is a state and its hash. Format 2 has a length, since old bytes may follow it.
fn decode_state(bytes: &[u8]) -> Option<Option<Stored>> {
    let Some(mut rest) = bytes.strip_prefix(STATE_MAGIC) else {
        let (mut body, checksum) = bytes.split_last_chunk()?;
        let is_sound = blake2_256(body) == *checksum;
        return Stored::decode_all(&mut body).ok().filter(|_| is_sound).map(Some);
    };
    let (_, body, checksum) = <(Version<2>, Vec<u8>, Hash)>::decode(&mut rest).ok()?;
    Option::decode_all(&mut &body[..]).ok().filter(|_| hash_of(&body) == checksum)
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
        sync_folder(std::path::absolute(path)?.parent().unwrap_or(path))
    };
    // Remove the draft if writing fails. Half a file must not keep the last room on a full disk.
    write()
        .inspect_err(|_| drop(fs::remove_file(&draft)))
        .or_out_of_reach(format!("cannot write {path:?}"))
}

pub fn make_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(path)
}

/// Makes the folder's names durable.
pub fn sync_folder(path: &Path) -> io::Result<()> {
    File::open(path)?.sync_all()
}

/// Opens or makes a file, to write over the blocks that it has. Follows no link, and waits for no pipe.
pub fn open_in_place(path: &Path) -> io::Result<File> {
    let flags = (OFlags::NOFOLLOW | OFlags::NONBLOCK).bits().cast_signed();
    OpenOptions::new()
        .write(true)
        .create(true)
        .truncate(false)
        .mode(0o600)
        .custom_flags(flags)
        .open(path)
}

/// Gives a file so many bytes of the disk, which no other program can then take.
pub fn allocate(path: &Path, bytes: u64) -> io::Result<()> {
    let grow = || {
        let mut file = open_in_place(path)?;
        if allocated(path).is_some_and(|has| has >= bytes) {
            return Ok(());
        }
        match fallocate(&file, FallocateFlags::empty(), 0, bytes) {
            Err(Errno::OPNOTSUPP) => {
                let length = file.seek(SeekFrom::End(0))?;
                io::copy(&mut io::repeat(0).take(bytes.saturating_sub(length)), &mut file)?;
            }
            other => other?,
        }
        file.sync_all()
    };
    grow().map_err(cannot_write(path))
}

/// How many bytes of the disk a file has, if it exists.
pub fn allocated(path: &Path) -> Option<u64> {
    path.metadata().ok().map(|file| file.blocks().saturating_mul(512))
}

/// Names the file in an error, and keeps the error's kind.
pub fn cannot_write(path: &Path) -> impl Fn(io::Error) -> io::Error + '_ {
    move |error| io::Error::new(error.kind(), format!("cannot write {path:?}: {error}"))
}
