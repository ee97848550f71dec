//! A user's private labels for tokoins: one small file each, which never leaves their machine.

use std::{
    fs::{self, DirBuilder},
    io::{self, ErrorKind, Write},
    os::unix::fs::DirBuilderExt,
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;
use tokoin_client_core::search::{parse_label, MAX_LABEL_CHARS};
use tokoin_policy::text;
use tokoin_protocol::{tokoin::TokoinId, Hash};

use crate::{printable, Error, Result};

/// The version of the format, which is the name of a folder.
const VERSION: &str = "1";
/// Room for the widest characters, a byte-order mark and a line's end.
const MAX_FILE_BYTES: usize = 4 * MAX_LABEL_CHARS + 8;

/// The labels of one chain's tokoins.
pub struct Labels {
    folder: PathBuf,
}

/// A label that is safely on disk, and waits for its tokoin.
pub struct DraftLabel(NamedTempFile);

impl Labels {
    /// Those under `home`. Nothing is created until one is stored.
    pub fn at(home: &Path, genesis: Hash) -> Self {
        Labels { folder: home.join("labels").join(VERSION).join(format!("{genesis:x}")) }
    }

    pub fn get(&self, tokoin: &TokoinId) -> Result<Option<String>> {
        let path = self.path(tokoin);
        if !path.exists() {
            return Ok(None);
        }
        let text = text::read(&path, MAX_FILE_BYTES).map_err(Error::bad_input)?;
        let label = parse_label(&text);
        label
            .map(Some)
            .map_err(|flaw| Error::bad_input(format!("{}: {flaw}", printable(path.display()))))
    }

    /// Writes a label before its tokoin is minted, so that a full disk stops the minting.
    pub fn draft(&self, label: &str) -> Result<DraftLabel> {
        let label = parse_label(label)?;
        let write = || {
            DirBuilder::new().recursive(true).mode(0o700).create(&self.folder)?;
            // A temporary file has mode 0600 from the start.
            let mut draft = NamedTempFile::new_in(&self.folder)?;
            writeln!(draft, "{label}")?;
            draft.as_file().sync_all().map(|()| DraftLabel(draft))
        };
        write().map_err(|error| self.write_error(&error))
    }

    /// Puts the label in the place of any other, or with `None` removes it.
    pub fn set(&self, tokoin: &TokoinId, label: Option<DraftLabel>) -> Result<()> {
        let written = match label {
            Some(DraftLabel(draft)) => {
                draft.persist(self.path(tokoin)).map(drop).map_err(Into::into)
            }
            None if self.path(tokoin).exists() => fs::remove_file(self.path(tokoin)),
            None => Ok(()),
        };
        match written {
            Err(error) if error.kind() != ErrorKind::NotFound => Err(self.write_error(&error)),
            _ => Ok(()),
        }
    }

    fn path(&self, TokoinId { owner, number }: &TokoinId) -> PathBuf {
        self.folder.join(format!("{owner}-{number}.txt"))
    }

    fn write_error(&self, error: &io::Error) -> Error {
        let folder = printable(self.folder.display());
        Error::bad_input(format!("cannot store the label in {folder}: {}", error.kind()))
    }
}
