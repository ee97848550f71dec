//! The files that could not be read, so that one of them hides no other.

use std::collections::BTreeSet;

use crate::failure::{Failure, Result};

/// Each fault once: visits share their pattern's picture.
#[derive(Default)]
pub struct Damage(BTreeSet<String>);

impl Damage {
    /// Takes a damaged file as a missing one, and remembers why.
    pub fn note<T>(&mut self, read: Result<Option<T>>) -> Option<T> {
        read.unwrap_or_else(|fault| {
            self.add(fault.to_string());
            None
        })
    }

    pub fn add(&mut self, fault: String) {
        self.0.insert(fault);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// One error that names them all.
    pub fn into_result(self) -> Result<()> {
        match self.is_empty() {
            true => Ok(()),
            false => Err(Failure::BadInput(Vec::from_iter(self.0).join("; "))),
        }
    }
}
