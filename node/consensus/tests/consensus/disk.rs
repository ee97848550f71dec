//! A disk in memory, whose power can fail in the middle of a write.

use std::{cell::RefCell, collections::BTreeMap, io, rc::Rc};

use tokoin_consensus::wal::Disk;

#[derive(Clone, Default)]
pub struct Memory(pub Rc<RefCell<Contents>>);

#[derive(Default)]
pub struct Contents {
    pub segments: BTreeMap<u64, Vec<u8>>,
    /// How many writes succeed, and how many hundredths of the next reach the disk before it fails.
    pub failure: Option<(usize, usize)>,
}

impl Memory {
    pub fn fail_after(&self, writes: usize, percent: usize) {
        self.0.borrow_mut().failure = Some((writes, percent));
    }

    pub fn size(&self) -> usize {
        self.0.borrow().segments.values().map(Vec::len).sum()
    }

    pub fn holds(&self, bytes: &[u8]) -> bool {
        let segments = &self.0.borrow().segments;
        segments
            .values()
            .rev()
            .any(|segment| segment.windows(bytes.len()).rev().any(|w| w == bytes))
    }
}

impl Disk for Memory {
    fn place(&self, segment: u64) -> String {
        format!("segment {segment}")
    }

    fn segments(&self) -> io::Result<Vec<u64>> {
        Ok(self.0.borrow().segments.keys().copied().collect())
    }

    fn read(&self, segment: u64) -> io::Result<Vec<u8>> {
        Ok(self.0.borrow().segments[&segment].clone())
    }

    fn append(&mut self, segment: u64, bytes: &[u8]) -> io::Result<()> {
        let mut contents = self.0.borrow_mut();
        let failure = contents.failure.take_if(|(writes, _)| *writes == 0).map(|(_, part)| part);
        contents.failure.iter_mut().for_each(|(writes, _)| *writes -= 1);
        let written = bytes.len() * failure.unwrap_or(100) / 100;
        contents.segments.entry(segment).or_default().extend(&bytes[..written]);
        failure.map_or(Ok(()), |_| Err(io::Error::other("no space left")))
    }

    fn truncate(&mut self, segment: u64, length: usize) -> io::Result<()> {
        self.0.borrow_mut().segments.get_mut(&segment).unwrap().truncate(length);
        Ok(())
    }

    fn remove(&mut self, segment: u64) -> io::Result<()> {
        self.0.borrow_mut().segments.remove(&segment);
        Ok(())
    }
}
