//! A file of one line, by which a later start knows that something need not be done again.

use std::path::{Path, PathBuf};

use codec::Encode;
use tokoin_protocol::hash_of;

use crate::state::{read_file, replace, MAX_RECORD_BYTES};

pub struct Mark {
    path: PathBuf,
    line: String,
}

impl Mark {
    /// It holds only for this `subject`.
    pub fn new(folder: &Path, name: &str, subject: &impl Encode) -> Self {
        Mark { path: folder.join(name), line: format!("taco-{name}-1:{:x}\n", hash_of(subject)) }
    }

    pub fn is_set(&self) -> bool {
        read_file(&self.path, MAX_RECORD_BYTES).is_ok_and(|bytes| bytes == self.line.as_bytes())
    }

    /// Says whether it could be written.
    pub fn set(&self) -> bool {
        replace(&self.path, self.line.as_bytes()).is_ok()
    }
}
