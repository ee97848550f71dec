//! The calls that wait, on disk: in SCALE the format's version, each call's id and body, and a hash of
//! all that. With no call waiting there is no file.

use std::{
    fs,
    io::ErrorKind,
    path::{Path, PathBuf},
};

use codec::{DecodeAll, Encode};
use tokoin_protocol::{hash_of, Hash, Version};

use super::{Call, MAX_WAITING_CALLS};
use crate::state::{read_file, replace};

/// Several times the longest event for each call.
const MAX_BYTES: usize = MAX_WAITING_CALLS * 8 * 1024;

type Content = (Version<1>, Vec<Call>);

#[derive(Clone)]
pub(super) struct QueueFile(PathBuf);

impl QueueFile {
    pub fn in_folder(state: &Path) -> Self {
        QueueFile(state.join("webhook"))
    }

    /// A file that cannot be read is moved aside, so that the next call does not replace it.
    pub fn load(&self) -> Result<Vec<Call>, String> {
        let cause = match read_file(&self.0, MAX_BYTES) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            Err(error) => error.to_string(),
            Ok(bytes) => match <(Content, Hash)>::decode_all(&mut &bytes[..]) {
                Ok((content, checksum)) if hash_of(&content) == checksum => return Ok(content.1),
                _ => "it is damaged, or from a later version".into(),
            },
        };
        let aside = self.0.with_added_extension("unread");
        let kept = fs::rename(&self.0, &aside).map(|()| format!("; it is kept as {aside:?}"));
        Err(format!("cannot read {:?}: {cause}{}", self.0, kept.unwrap_or_default()))
    }

    pub fn save(&self, calls: Vec<Call>) -> Result<(), String> {
        if calls.is_empty() {
            let fault =
                fs::remove_file(&self.0).err().filter(|it| it.kind() != ErrorKind::NotFound);
            return fault
                .map_or(Ok(()), |fault| Err(format!("cannot remove {:?}: {fault}", self.0)));
        }
        let content: Content = (Version, calls);
        replace(&self.0, &(&content, hash_of(&content)).encode()).map_err(|fault| fault.to_string())
    }
}
