//! A file that holds the door's code, for whatever drives the display.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use taco_core::controller::CODE_DIGITS;
use tokoin_protocol::tokoin::DoorCode;

use crate::{
    failure::{Context, Failure, Result},
    state::{read_file, replace_as},
};

/// The display's program may run as another user of the folder's group.
const MODE: u32 = 0o640;

/// Dropping this takes the code away.
pub struct Display {
    file: PathBuf,
    is_failing: bool,
}

impl Display {
    /// Blanks the file, unless it holds anything but a code: a slip in the path must cost no file.
    pub fn open(file: &Path) -> Result<Self> {
        match read_file(file, CODE_DIGITS + 1) {
            Ok(bytes) if bytes.trim_ascii().iter().all(u8::is_ascii_digit) => {}
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            _ => {
                return Err(Failure::BadInput(format!(
                    "`display.file`: {file:?} is there already, and is no file with a door code"
                )))
            }
        }
        replace_as(file, b"", MODE).or_bad_input("`display.file`")?;
        Ok(Display { file: file.into(), is_failing: false })
    }

    /// Yields a failure only when the last code was shown, so that it is told once.
    pub fn show(&mut self, code: DoorCode) -> Option<Failure> {
        let written = replace_as(&self.file, format!("{code:0CODE_DIGITS$}\n").as_bytes(), MODE);
        let was_failing = std::mem::replace(&mut self.is_failing, written.is_err());
        written.err().filter(|_| !was_failing)
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        fs::remove_file(&self.file).ok();
    }
}
