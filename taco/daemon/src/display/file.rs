//! A file that holds the door's code, for whatever drives the display.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use taco_core::controller::CODE_DIGITS;

use crate::{
    failure::{Context, Failure, Result},
    state::{read_file, replace_as},
};

/// The display's program may run as another user of the folder's group.
const MODE: u32 = 0o640;

/// Dropping this takes the code away.
pub struct CodeFile {
    file: PathBuf,
    is_failing: bool,
}

impl CodeFile {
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
        Ok(CodeFile { file: file.into(), is_failing: false })
    }

    pub fn show(&mut self, digits: &str) -> Option<Failure> {
        let written = replace_as(&self.file, format!("{digits}\n").as_bytes(), MODE);
        let was_failing = std::mem::replace(&mut self.is_failing, written.is_err());
        written.err().filter(|_| !was_failing)
    }
}

impl Drop for CodeFile {
    fn drop(&mut self) {
        fs::remove_file(&self.file).ok();
    }
}
