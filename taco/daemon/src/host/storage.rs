//! What the controller writes to its disk: the state, and each visit's evidence.

use taco_core::{
    controller::Stored,
    evidence::{Evidence, Seal},
};

use super::Footage;
use crate::{archive::Archive, config::Config, events::Log, failure::Result, state::StateFolder};

pub struct Storage<'a> {
    folder: &'a StateFolder,
    archive: Archive,
    max_evidence_bytes: u64,
}

impl<'a> Storage<'a> {
    pub fn open(config: &Config, folder: &'a StateFolder) -> Result<Self> {
        let archive = Archive::new(&config.state);
        Ok(Storage { folder, archive, max_evidence_bytes: config.max_evidence_bytes() })
    }

    /// Comes before each claim. A failure refuses the visit.
    pub fn reserve(&mut self, _log: &Log) -> Result<()> {
        self.folder.read_state().map(drop)
    }

    /// A failure stops the controller.
    pub fn store(&mut self, stored: &Stored, footage: Option<&Footage>, log: &Log) -> Result<()> {
        if let Some((visit, footage)) = stored.visit.as_ref().zip(footage) {
            // A picture that finds no room must not cost the alert.
            let kept = self.keep_pictures(visit.evidence(), footage);
            kept.unwrap_or_else(|fault| log.problem(fault.to_string()));
        }
        self.folder.write_state(stored)
    }

    /// A failure stops the controller.
    pub fn keep(&mut self, evidence: &Evidence, seal: &Seal, log: &Log) -> Result<()> {
        self.archive.keep(evidence, seal)?;
        match self.archive.trim(self.max_evidence_bytes, evidence) {
            Ok(0) => {}
            Ok(visits) => log.trimmed(visits),
            Err(fault) => log.problem(fault.to_string()),
        }
        Ok(())
    }

    fn keep_pictures(&self, evidence: &Evidence, footage: &Footage) -> Result<()> {
        evidence.pictures().iter().try_for_each(|digest| {
            footage.jpeg_of(digest).map_or(Ok(()), |jpeg| self.archive.keep_picture(digest, jpeg))
        })
    }
}
