//! The stays that have invitations, in one private file for each calendar.

use std::{
    fs::{DirBuilder, File},
    io::{self, Write},
    os::unix::fs::DirBuilderExt,
    path::PathBuf,
};

use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;
use tokoin::Result;
use tokoin_calendar::Stay;
use tokoin_protocol::Hash;

use crate::input;

const VERSION: u32 = 1;
const MAX_BYTES: usize = 16 << 20;

#[derive(Clone, Serialize, Deserialize)]
pub struct Invited {
    #[serde(flatten)]
    pub stay: Stay,
    #[serde(with = "hex")]
    pub secret: [u8; 16],
    pub minting: Minting,
    /// The hash of the path or address that it was read from.
    #[serde(default)]
    pub source: Option<Hash>,
}

/// The secret is stored first, so that a run which is cut short loses no link and doubles none.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Minting {
    /// If the invitation exists, its number is above this one.
    After(u32),
    Number(u32),
    /// The owner has reissued it under this number, with a secret that only they have.
    Reissued(u32),
}

#[derive(Serialize, Deserialize)]
struct Stored<T> {
    version: u32,
    stays: T,
}

pub struct StayFile(pub PathBuf);

impl StayFile {
    pub fn read(&self) -> Result<Vec<Invited>> {
        if !self.0.exists() {
            return Ok(Vec::new());
        }
        let bytes = input::bytes(&self.0, MAX_BYTES)?;
        let damaged = |cause| input::in_file(&self.0, format!("it is damaged: {cause}"));
        match serde_json::from_slice(&bytes).map_err(damaged)? {
            Stored { version: VERSION, stays } => serde_json::from_value(stays).map_err(damaged),
            Stored { version, .. } => {
                Err(input::in_file(&self.0, format!("format {version} needs a newer tokoin")))
            }
        }
    }

    /// The file changes whole or not at all.
    pub fn write(&self, stays: Vec<&Invited>) -> Result<()> {
        let write = || -> io::Result<()> {
            let folder = self.0.parent().ok_or(io::ErrorKind::NotFound)?;
            DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
            // A temporary file has mode 0600 from the start.
            let mut draft = NamedTempFile::new_in(folder)?;
            writeln!(draft, "{}", serde_json::to_string(&Stored { version: VERSION, stays })?)?;
            draft.as_file().sync_all()?;
            draft.persist(&self.0)?;
            File::open(folder)?.sync_all()
        };
        write()
            .map_err(|error| input::in_file(&self.0, format!("cannot write it: {}", error.kind())))
    }
}
