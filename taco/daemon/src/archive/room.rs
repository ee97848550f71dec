//! Room on a disk. A disk is full when it runs out of either bytes or files.

use std::{fmt, io, iter::Sum, ops::Add, path::Path};

use rustix::fs::{access, statvfs, Access};

use crate::state::{allocated, cannot_write};

/// A small file takes up this much of a disk all the same.
const BLOCK_BYTES: u64 = 4096;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Room {
    pub bytes: u64,
    pub files: u64,
}

impl Room {
    pub fn of_file(length: u64) -> Self {
        Room { bytes: length.next_multiple_of(BLOCK_BYTES), files: 1 }
    }

    /// What it takes to give this file so many bytes.
    pub fn to_allocate(path: &Path, bytes: u64) -> Self {
        let has = allocated(path).map(|bytes| Room { bytes, files: 1 });
        Room::of_file(bytes).less(has.unwrap_or_default())
    }

    /// What is free on the disk of this path, or of the nearest folder above it that exists.
    pub fn free_at(path: &Path) -> io::Result<Self> {
        let disk = statvfs(nearest(path)).map_err(|error| cannot_write(path)(error.into()))?;
        // Some file systems have no limit on files.
        let files = if disk.f_files == 0 { u64::MAX } else { disk.f_favail };
        Ok(Room { bytes: disk.f_bavail.saturating_mul(disk.f_frsize), files })
    }

    pub fn less(self, other: Room) -> Self {
        Room {
            bytes: self.bytes.saturating_sub(other.bytes),
            files: self.files.saturating_sub(other.files),
        }
    }

    pub fn is_none(self) -> bool {
        self == Room::default()
    }
}

/// Leaves out the part of which there is none.
impl fmt::Display for Room {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inodes = if self.files == 1 { "inode" } else { "inodes" };
        match (self.bytes.div_ceil(1000), self.files) {
            (kilobytes, 0) => write!(f, "{kilobytes} kB"),
            (0, files) => write!(f, "{files} {inodes}"),
            (kilobytes, files) => write!(f, "{kilobytes} kB and {files} {inodes}"),
        }
    }
}

impl Add for Room {
    type Output = Room;

    fn add(self, other: Room) -> Room {
        Room {
            bytes: self.bytes.saturating_add(other.bytes),
            files: self.files.saturating_add(other.files),
        }
    }
}

impl Sum for Room {
    fn sum<I: Iterator<Item = Room>>(rooms: I) -> Room {
        rooms.fold(Room::default(), Room::add)
    }
}

/// Whether this path may be written or made. Writes nothing.
pub fn check_writable(path: &Path) -> io::Result<()> {
    let path = nearest(path);
    access(path, Access::WRITE_OK).map_err(|error| cannot_write(path)(error.into()))
}

fn nearest(path: &Path) -> &Path {
    path.ancestors().find(|path| path.exists()).unwrap_or(path)
}
