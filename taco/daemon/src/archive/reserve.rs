//! Blank files that hold the room for one visit's evidence. Each is written in place and then
//! renamed, so another program never gets a chance to take that room.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::{check_writable, digest_in, list, Archive, Room, PICTURE};
use crate::state::{allocate, cannot_write, make_folder, open_in_place, sync_folder};

/// The pattern, three key frames, and three kinds of violation.
const PICTURES: usize = 7;
/// The evidence and its seal.
const RECORDS: usize = 2;
/// Over four times the longest evidence.
const RECORD_BYTES: u64 = 16 * 1024;

pub struct Reserve {
    archive: PathBuf,
    folder: PathBuf,
    blanks: Vec<Blank>,
}

struct Blank {
    path: PathBuf,
    bytes: u64,
    is_for_picture: bool,
}

pub(super) fn folder(archive: &Path) -> PathBuf {
    archive.join("reserve")
}

impl Reserve {
    /// `picture_bytes` is `None` at a door with no camera.
    pub fn new(archive: &Archive, picture_bytes: Option<u64>) -> Self {
        let folder = folder(&archive.folder);
        let records = [(RECORD_BYTES, false); RECORDS];
        let pictures = picture_bytes.into_iter().flat_map(|bytes| [(bytes, true); PICTURES]);
        let blank = |(number, (bytes, is_for_picture))| Blank {
            path: folder.join(format!("blank-{number}")),
            bytes,
            is_for_picture,
        };
        let blanks = (1..).zip(records.into_iter().chain(pictures)).map(blank).collect();
        Reserve { archive: archive.folder.clone(), folder, blanks }
    }

    pub fn check_writable(&self) -> io::Result<()> {
        check_writable(&self.archive).and_then(|()| check_writable(&self.folder))
    }

    /// Takes all the room that it lacks.
    pub fn fill(&self) -> io::Result<()> {
        make_folder(&self.folder).map_err(cannot_write(&self.folder))?;
        self.check_writable()?;
        for (name, _) in list(&self.folder).map_err(cannot_write(&self.folder))? {
            self.hand_over(&name).map_err(cannot_write(&self.archive.join(name)))?;
        }
        self.blanks.iter().try_for_each(|blank| allocate(&blank.path, blank.bytes))
    }

    /// The room that it has yet to take.
    pub fn lack(&self) -> Room {
        let folders = [&self.archive, &self.folder].into_iter().filter(|folder| !folder.exists());
        let blanks = self.blanks.iter().map(|blank| Room::to_allocate(&blank.path, blank.bytes));
        blanks.chain(folders.map(|_| Room::of_file(1))).sum()
    }

    /// Turns a blank into the archive's file of this name.
    pub(super) fn write(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let is_picture = digest_in(name, PICTURE).is_some();
        let fits = |blank: &&Blank| blank.is_for_picture == is_picture && blank.path.exists();
        let write = || {
            let blank = self.blanks.iter().find(fits).ok_or(io::ErrorKind::StorageFull)?;
            let mut file = open_in_place(&blank.path)?;
            file.write_all(bytes)?;
            file.set_len(bytes.len() as u64)?;
            file.sync_all()?;
            fs::rename(&blank.path, self.folder.join(name))?;
            // A name in the archive's large folder may need a new block. Until `fill` finds one,
            // the file is read from here.
            self.hand_over(name).or_else(|_| sync_folder(&self.folder))
        };
        write().map_err(cannot_write(&self.archive.join(name)))
    }

    fn hand_over(&self, name: &str) -> io::Result<()> {
        fs::rename(self.folder.join(name), self.archive.join(name))?;
        sync_folder(&self.archive).and_then(|()| sync_folder(&self.folder))
    }
}
