//! `[contact]`.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::values::Between;
use crate::pin::Pin;

#[derive(Clone, Deserialize)]
#[serde(try_from = "ContactKeys")]
pub struct Contact {
    pub pin: Pin,
    pub is_high_when_open: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ContactKeys {
    file: Option<PathBuf>,
    line: Option<u32>,
    chip: Option<PathBuf>,
    open: Between<0, 1>,
}

impl Contact {
    pub(super) fn locate(&mut self, folder: &Path) {
        self.pin.locate(folder);
    }
}

impl TryFrom<ContactKeys> for Contact {
    type Error = &'static str;

    fn try_from(keys: ContactKeys) -> Result<Self, Self::Error> {
        let pin = Pin::new(keys.file, keys.line, keys.chip)?;
        Ok(Contact { pin, is_high_when_open: keys.open.0 == 1 })
    }
}
