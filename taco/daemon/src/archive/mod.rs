//! The evidence on the device. Each file is named by a digest, and is checked against it when read.

mod damage;
mod reserve;
mod room;
mod trim;

use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
};

use codec::{DecodeAll, Encode};
use sp_crypto_hashing::blake2_256;
use taco_core::evidence::{Bundle, Evidence, Seal};
use tokoin_protocol::Hash;

pub use self::{
    damage::Damage,
    reserve::Reserve,
    room::{check_writable, Room},
    trim::Plan,
};
use crate::{
    camera::MAX_JPEG_BYTES,
    failure::{Context, Failure, Result},
    state::{read_file, replace, MAX_RECORD_BYTES},
};

const EVIDENCE: &str = "evidence";
const SEAL: &str = "seal";
const PICTURE: &str = "jpg";
/// An empty file in place of a picture that the cap took from a visit that stays.
const TRIMMED: &str = "trimmed";

pub struct Archive {
    folder: PathBuf,
    /// The size when the folder was last listed, and all that was written since. Listing is slow.
    tally: Option<u64>,
    /// The most that it has held when the disk was full.
    peak: u64,
}

/// A file of the archive.
struct Entry {
    path: PathBuf,
    room: Room,
}

impl Archive {
    pub fn new(state: &Path) -> Self {
        Archive { folder: state.join("evidence"), tally: None, peak: 0 }
    }

    /// The folder in which this file lies.
    pub fn around(file: &Path) -> Self {
        Archive { folder: file.with_file_name(""), tally: None, peak: 0 }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn keep(&mut self, evidence: &Evidence, seal: &Seal, reserve: &Reserve) -> io::Result<()> {
        self.write(&evidence.digest(), SEAL, &seal.encode(), Some(reserve))?;
        self.write(&evidence.digest(), EVIDENCE, &evidence.encode(), Some(reserve))
    }

    pub fn keep_picture(
        &mut self,
        digest: &Hash,
        jpeg: &[u8],
        reserve: Option<&Reserve>,
    ) -> io::Result<()> {
        self.write(digest, PICTURE, jpeg, reserve)
    }

    /// Of every evidence file, sound or not.
    pub fn digests(&self) -> Result<Vec<Hash>> {
        Ok(self.entries()?.keys().filter_map(|name| digest_in(name, EVIDENCE)).collect())
    }

    /// Every visit whose evidence file is sound, oldest first.
    pub fn visits(&self, damage: &mut Damage) -> Result<Vec<Evidence>> {
        let digests = self.digests()?;
        let mut visits =
            Vec::from_iter(digests.iter().filter_map(|it| damage.note(self.evidence(it))));
        visits.sort_by_key(|evidence| (evidence.time, evidence.block));
        Ok(visits)
    }

    pub fn evidence(&self, digest: &Hash) -> Result<Option<Evidence>> {
        let path = self.path(digest, EVIDENCE);
        let bytes = read_if_there(&path, MAX_RECORD_BYTES)?;
        bytes.map(|bytes| decode_evidence(&path, &bytes)).transpose()
    }

    /// `None` for evidence that was kept with no seal.
    pub fn seal(&self, evidence: &Evidence) -> Result<Option<Seal>> {
        let path = self.path(&evidence.digest(), SEAL);
        let Some(bytes) = read_if_there(&path, MAX_RECORD_BYTES)? else { return Ok(None) };
        let seal = Seal::decode_all(&mut &bytes[..]).ok();
        match seal.and_then(|seal| Bundle::new(evidence.clone(), seal, Vec::new()).ok()) {
            Some(bundle) => Ok(Some(bundle.seal)),
            None => Err(damaged(&path, "it is no signature on its evidence")),
        }
    }

    /// `None` if it is no longer there.
    pub fn picture(&self, digest: &Hash) -> Result<Option<Vec<u8>>> {
        let path = self.path(digest, PICTURE);
        let jpeg = read_if_there(&path, MAX_JPEG_BYTES)?;
        jpeg.map(|jpeg| check_digest(&path, digest, &jpeg).map(|()| jpeg)).transpose()
    }

    /// Reads a visit's seal and pictures.
    pub fn check(&self, evidence: &Evidence, damage: &mut Damage) {
        damage.note(self.seal(evidence));
        for digest in evidence.pictures() {
            damage.note(self.picture(&digest));
        }
    }

    /// The pictures of a visit that are gone, and that trimming did not take.
    pub fn lost_pictures(&self, evidence: &Evidence) -> Vec<PathBuf> {
        let mut lost = evidence.pictures();
        lost.retain(|digest| !self.has(digest, PICTURE) && !self.has(digest, TRIMMED));
        // A running controller may have trimmed the whole visit since it was read.
        lost.retain(|_| self.has(&evidence.digest(), EVIDENCE));
        lost.iter().map(|digest| self.path(digest, PICTURE)).collect()
    }

    /// The digest of each seal whose evidence file is gone, and a sentence that says so.
    pub fn lost_visits(&self) -> Result<Vec<(Hash, String)>> {
        let entries = self.entries()?;
        let sealed = entries.keys().filter_map(|name| digest_in(name, SEAL));
        let lost = sealed.filter(|digest| !self.has(digest, EVIDENCE) && self.has(digest, SEAL));
        let fault = |digest| {
            let path = self.path(&digest, EVIDENCE);
            (digest, format!("{path:?} is missing, though its seal is there"))
        };
        Ok(lost.map(fault).collect())
    }

    /// How much of the disk it takes up, without the reserve.
    pub fn size(&self) -> Result<u64> {
        Ok(self.entries()?.values().map(|entry| entry.room.bytes).sum())
    }

    /// The files that are the archive's own, by name.
    fn entries(&self) -> Result<BTreeMap<String, Entry>> {
        let list = |folder: &Path| list(folder).or_out_of_reach(format!("cannot list {folder:?}"));
        Ok(list(&self.folder)?.into_iter().chain(list(&reserve::folder(&self.folder))?).collect())
    }

    fn has(&self, digest: &Hash, extension: &str) -> bool {
        self.path(digest, extension).exists()
    }

    /// A file stays in the reserve's folder while the archive's has no room for its name.
    fn path(&self, digest: &Hash, extension: &str) -> PathBuf {
        let name = name(digest, extension);
        let stranded = reserve::folder(&self.folder).join(&name);
        if stranded.exists() {
            stranded
        } else {
            self.folder.join(name)
        }
    }

    /// Also mends a damaged file. Draws on the reserve only if no new file can be written.
    fn write(
        &mut self,
        digest: &Hash,
        extension: &str,
        bytes: &[u8],
        reserve: Option<&Reserve>,
    ) -> io::Result<()> {
        let path = self.path(digest, extension);
        if read_file(&path, bytes.len()).is_ok_and(|there| there == bytes) {
            return Ok(());
        }
        self.tally = self.tally.map(|tally| tally + Room::of_file(bytes.len() as u64).bytes);
        replace(&path, bytes).or_else(|fault| match reserve {
            Some(reserve) => reserve.write(&name(digest, extension), bytes),
            None => Err(io::Error::other(fault)),
        })
    }
}

/// A file that is named by a digest must have that digest.
pub fn decode_evidence(path: &Path, mut bytes: &[u8]) -> Result<Evidence> {
    let name = path.file_name().and_then(|name| name.to_str());
    if let Some(digest) = name.and_then(|name| digest_in(name, EVIDENCE)) {
        check_digest(path, &digest, bytes)?;
    }
    (Evidence::decode_all(&mut bytes)).map_err(|_| {
        Failure::BadInput(format!("{path:?} is no evidence file that this version reads"))
    })
}

fn check_digest(path: &Path, digest: &Hash, bytes: &[u8]) -> Result<()> {
    match blake2_256(bytes) == digest.0 {
        true => Ok(()),
        false => Err(damaged(path, "it does not have the digest in its name")),
    }
}

fn damaged(path: &Path, cause: &str) -> Failure {
    Failure::BadInput(format!("{path:?} is damaged: {cause}"))
}

fn read_if_there(path: &Path, max_bytes: usize) -> Result<Option<Vec<u8>>> {
    match read_file(path, max_bytes) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some).or_bad_input(format!("cannot read {path:?}")),
    }
}

/// The files of one folder whose names start with a digest.
fn list(folder: &Path) -> io::Result<Vec<(String, Entry)>> {
    let files = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        other => other?.collect::<io::Result<Vec<_>>>()?,
    };
    let entry = |file: fs::DirEntry| {
        let name = file.file_name().into_string().ok()?;
        name.split_once('.')?.0.parse::<Hash>().ok()?;
        let room = Room::of_file(file.metadata().map_or(0, |it| it.len()));
        Some((name, Entry { path: file.path(), room }))
    };
    Ok(files.into_iter().filter_map(entry).collect())
}

fn name(digest: &Hash, extension: &str) -> String {
    format!("{digest:x}.{extension}")
}

fn digest_in(name: &str, extension: &str) -> Option<Hash> {
    name.split_once('.').filter(|(_, its)| *its == extension)?.0.parse().ok()
}
