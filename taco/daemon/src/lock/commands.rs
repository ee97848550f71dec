//! A lock that is worked by running programs.

use std::{path::PathBuf, time::Duration};

use super::{Fault, Lock, Opening};
use crate::program::Program;

pub struct CommandLock {
    pub unlock: Program,
    pub lock: Program,
    pub check: Option<Program>,
    pub folder: PathBuf,
    pub timeout: Duration,
}

impl Lock for CommandLock {
    fn check(&mut self) -> Result<(), Fault> {
        self.check.as_ref().map_or(Ok(()), |check| check.run(&self.folder, self.timeout))
    }

    fn unlock(&mut self, _: &Opening) -> Result<(), Fault> {
        self.unlock.run(&self.folder, self.timeout)
    }

    fn lock(&mut self) -> Result<(), Fault> {
        self.lock.run(&self.folder, self.timeout)
    }

    fn examine(&mut self) -> Result<String, Fault> {
        self.check()?;
        Ok(match self.check {
            Some(_) => "`lock.check` finds it within reach".into(),
            None => {
                "its programs are there; with `lock.check` the lock itself would be asked".into()
            }
        })
    }
}
