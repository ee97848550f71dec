//! Where the log's segments are kept.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::PathBuf,
};

use crate::Error;

/// Numbered segments. `append` and `truncate` return only when the whole segment is durable.
pub trait Disk {
    /// Names a segment in an error.
    fn place(&self, segment: u64) -> String;
    fn segments(&self) -> io::Result<Vec<u64>>;
    fn read(&self, segment: u64) -> io::Result<Vec<u8>>;
    /// Creates the segment if it is missing.
    fn append(&mut self, segment: u64, bytes: &[u8]) -> io::Result<()>;
    fn truncate(&mut self, segment: u64, length: usize) -> io::Result<()>;
    fn remove(&mut self, segment: u64) -> io::Result<()>;
}

/// A directory of files named `<segment>.wal`.
pub struct Directory {
    path: PathBuf,
    open: Option<(u64, File)>,
}

impl Directory {
    /// Creates the directory if it is missing.
    pub fn open(path: PathBuf) -> Result<Self, Error> {
        fs::create_dir_all(&path)
            .and_then(|()| File::open(path.join(".."))?.sync_all())
            .map_err(|source| Error::LogIo { place: path.display().to_string(), source })?;
        Ok(Directory { path, open: None })
    }

    fn path_of(&self, segment: u64) -> PathBuf {
        self.path.join(format!("{segment}.wal"))
    }

    fn file(&mut self, segment: u64) -> io::Result<&File> {
        let file = match self.open.take() {
            Some((open, file)) if open == segment => file,
            _ => {
                let file = File::options().create(true).append(true).open(self.path_of(segment))?;
                // Sync the directory. A new file's name is durable only once its directory is.
                File::open(&self.path)?.sync_all()?;
                file
            }
        };
        Ok(&self.open.insert((segment, file)).1)
    }
}

impl Disk for Directory {
    fn place(&self, segment: u64) -> String {
        self.path_of(segment).display().to_string()
    }

    fn segments(&self) -> io::Result<Vec<u64>> {
        let mut segments = Vec::new();
        for entry in fs::read_dir(&self.path)? {
            let name = entry?.file_name();
            let number = name.to_str().and_then(|name| name.strip_suffix(".wal"));
            segments.extend(number.and_then(|number| number.parse::<u64>().ok()));
        }
        Ok(segments)
    }

    fn read(&self, segment: u64) -> io::Result<Vec<u8>> {
        fs::read(self.path_of(segment))
    }

    fn append(&mut self, segment: u64, bytes: &[u8]) -> io::Result<()> {
        let mut file = self.file(segment)?;
        file.write_all(bytes)?;
        file.sync_data().inspect_err(|_| {
            // Cut the failed write off. Linux now counts those pages as written, so a restart would
            // read them back and trust them.
            let length = file.metadata().map(|it| it.len().saturating_sub(bytes.len() as u64));
            let _ = length.and_then(|length| file.set_len(length));
        })
    }

    fn truncate(&mut self, segment: u64, length: usize) -> io::Result<()> {
        let file = self.file(segment)?;
        file.set_len(length as u64)?;
        file.sync_all()
    }

    fn remove(&mut self, segment: u64) -> io::Result<()> {
        fs::remove_file(self.path_of(segment))
    }
}
