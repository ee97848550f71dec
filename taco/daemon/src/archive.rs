//! The evidence on the device, under a cap on its size. Each file is named by a digest.

use std::{
    cell::Cell,
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
};

use codec::{DecodeAll, Encode};
use taco_core::evidence::{Evidence, Seal};
use tokoin_protocol::{message::Verdict, Hash};

use crate::{
    camera::MAX_JPEG_BYTES,
    failure::{Context, Failure, Result},
    state::{make_folder, read_file, replace, MAX_RECORD_BYTES},
};

const EVIDENCE: &str = "evidence";
const SEAL: &str = "seal";
const PICTURE: &str = "jpg";
/// A small file takes up this much of a disk all the same.
const BLOCK_BYTES: u64 = 4096;

pub struct Archive {
    folder: PathBuf,
    /// The size when the folder was last listed, and all that was written since. Listing is slow.
    tally: Cell<Option<u64>>,
}

impl Archive {
    pub fn new(state: &Path) -> Self {
        Archive { folder: state.join("evidence"), tally: Cell::new(None) }
    }

    pub fn keep(&self, evidence: &Evidence, seal: &Seal) -> Result<()> {
        self.write(&evidence.digest(), SEAL, &seal.encode())?;
        self.write(&evidence.digest(), EVIDENCE, &evidence.encode())
    }

    pub fn keep_picture(&self, digest: &Hash, jpeg: &[u8]) -> Result<()> {
        match self.path(digest, PICTURE).exists() {
            true => Ok(()),
            false => self.write(digest, PICTURE, jpeg),
        }
    }

    /// Every visit whose file can be read, oldest first.
    pub fn visits(&self) -> Result<Vec<Evidence>> {
        let files = self.sizes()?.into_keys().filter(|path| has_extension(path, EVIDENCE));
        let mut visits: Vec<_> = files.filter_map(|path| read_evidence(&path).ok()).collect();
        visits.sort_by_key(|evidence| (evidence.time, evidence.block));
        Ok(visits)
    }

    /// `None` for evidence that was kept with no seal.
    pub fn seal(&self, evidence: &Evidence) -> Result<Option<Seal>> {
        let path = self.path(&evidence.digest(), SEAL);
        let seal = read_if_there(&path, MAX_RECORD_BYTES)?;
        let seal = seal.map(|bytes| Seal::decode_all(&mut &bytes[..])).transpose();
        seal.or_bad_input(format!("{path:?} is damaged"))
    }

    /// Those that are still there.
    pub fn pictures(&self, evidence: &Evidence) -> Result<Vec<Vec<u8>>> {
        let read = |digest| read_if_there(&self.path(&digest, PICTURE), MAX_JPEG_BYTES).transpose();
        evidence.pictures().into_iter().filter_map(read).collect()
    }

    /// Once over the cap, deletes down to nine tenths of it, and yields how many visits went. Those
    /// with no violation go first, oldest first. The `newest` loses at most its pictures.
    pub fn trim(&self, max_bytes: u64, newest: &Evidence) -> Result<usize> {
        if self.tally.get().is_some_and(|tally| tally <= max_bytes) {
            return Ok(0);
        }
        let mut sizes = self.sizes()?;
        let mut total: u64 = sizes.values().sum();
        self.tally.set(Some(total));
        if total <= max_bytes {
            return Ok(0);
        }
        let mut visits = self.visits()?;
        // Keep all pictures if any evidence is unreadable. A file that cannot be read may name any
        // picture.
        let knows_all =
            visits.len() == sizes.keys().filter(|it| has_extension(it, EVIDENCE)).count();
        visits.retain(|visit| visit != newest);
        visits.sort_by_key(|it| !matches!(it.verdict(), Verdict::Success | Verdict::NotOpened));
        let mut uses = BTreeMap::<PathBuf, usize>::new();
        for digest in visits.iter().chain([newest]).flat_map(Evidence::pictures) {
            *uses.entry(self.path(&digest, PICTURE)).or_default() += 1;
        }
        let pictures = sizes.keys().filter(|path| knows_all && has_extension(path, PICTURE));
        let unnamed: Vec<_> = pictures.filter(|path| !uses.contains_key(*path)).cloned().collect();
        let mut delete = |total: &mut u64, path: &Path| {
            let Some(size) = sizes.remove(path) else { return Ok(()) };
            *total -= size;
            fs::remove_file(path).or_out_of_reach(format!("cannot delete {path:?}"))
        };
        unnamed.iter().try_for_each(|path| delete(&mut total, path))?;

        let mut deleted = 0;
        for visit in &visits {
            if total <= max_bytes / 10 * 9 {
                break;
            }
            deleted += 1;
            for extension in [EVIDENCE, SEAL] {
                delete(&mut total, &self.path(&visit.digest(), extension))?;
            }
            for path in visit.pictures().iter().map(|digest| self.path(digest, PICTURE)) {
                let uses = uses.entry(path.clone()).and_modify(|uses| *uses -= 1).or_default();
                if *uses == 0 {
                    delete(&mut total, &path)?;
                }
            }
        }
        for digest in newest.pictures() {
            if total > max_bytes {
                delete(&mut total, &self.path(&digest, PICTURE))?;
            }
        }
        self.tally.set(Some(total));
        Ok(deleted)
    }

    /// The files that are the archive's own.
    fn sizes(&self) -> Result<BTreeMap<PathBuf, u64>> {
        let entries = match fs::read_dir(&self.folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(BTreeMap::new()),
            other => other.or_out_of_reach(format!("cannot list {:?}", self.folder))?,
        };
        let size = |entry: fs::DirEntry| {
            let (path, size) = (entry.path(), entry.metadata().ok()?.len());
            path.file_stem()?.to_str()?.parse::<Hash>().ok()?;
            Some((path, size.next_multiple_of(BLOCK_BYTES)))
        };
        Ok(entries.flatten().filter_map(size).collect())
    }

    fn path(&self, digest: &Hash, extension: &str) -> PathBuf {
        self.folder.join(format!("{digest:x}.{extension}"))
    }

    fn write(&self, digest: &Hash, extension: &str, bytes: &[u8]) -> Result<()> {
        make_folder(&self.folder).or_out_of_reach(format!("cannot make {:?}", self.folder))?;
        let size = (bytes.len() as u64).next_multiple_of(BLOCK_BYTES);
        self.tally.set(self.tally.get().map(|tally| tally + size));
        replace(&self.path(digest, extension), bytes)
    }
}

pub fn decode_evidence(path: &Path, mut bytes: &[u8]) -> Result<Evidence> {
    (Evidence::decode_all(&mut bytes)).map_err(|_| {
        Failure::BadInput(format!("{path:?} is no evidence file that this version reads"))
    })
}

fn read_evidence(path: &Path) -> Result<Evidence> {
    decode_evidence(path, &read_if_there(path, MAX_RECORD_BYTES)?.unwrap_or_default())
}

fn read_if_there(path: &Path, max_bytes: usize) -> Result<Option<Vec<u8>>> {
    match read_file(path, max_bytes) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some).or_bad_input(format!("cannot read {path:?}")),
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|its| its == extension)
}
