//! The write-ahead log: what a validator has heard, signed and decided.
//!
//! It is a run of numbered segments, of which the newest two are kept. A segment is a header frame
//! and then one frame for each write. Each write is durable before the next, so only the last frame
//! can be torn, and nothing in a torn frame has left the process.

mod disk;
mod frame;

use std::{collections::BTreeMap, io};

use codec::{Decode, DecodeAll, Encode};
use tokoin_protocol::{BlockNumber, Hash};

pub use self::disk::{Directory, Disk};
use crate::{
    message::{Decision, StatementId},
    voter::Cause,
    Error,
};

/// The size after which the next height starts a new segment. So the log always holds at least
/// this much of the latest blocks, for a database that loses its last writes.
pub const SEGMENT_BYTES: usize = 16 << 20;

const MAGIC: [u8; 8] = *b"wbft-log";
/// Version 2 is version 1 with one more kind of cause, the polka.
const VERSION: u8 = 2;

#[derive(Clone, Debug, Encode, Decode)]
pub(crate) enum Entry {
    #[codec(index = 0)]
    Cause(Cause),
    /// Guards against a second signature even if a later release replays the causes differently.
    #[codec(index = 1)]
    Signed(StatementId),
    #[codec(index = 2)]
    Decided(Decision),
    /// An earlier block that reached the chain without passing through the log.
    #[codec(index = 3)]
    Synced { height: BlockNumber, decision: Decision },
}

pub struct Log<D> {
    disk: D,
    genesis: Hash,
    segment_bytes: usize,
    /// The segment being written, and its length.
    segment: u64,
    length: usize,
    /// Whether that segment has an earlier version, and so takes no more writes.
    is_outdated: bool,
    height: BlockNumber,
    last_block: BlockNumber,
    /// What was found on opening: the entries of the last height, and all decisions.
    found_entries: Vec<Entry>,
    found_decisions: BTreeMap<BlockNumber, Decision>,
}

impl<D: Disk> Log<D> {
    /// Reads the log, and cuts off a torn last write. Any other damage is an error.
    pub fn open(disk: D, genesis: Hash, segment_bytes: usize) -> Result<Self, Error> {
        let mut log = Log {
            disk,
            genesis,
            segment_bytes,
            segment: 0,
            length: 0,
            is_outdated: false,
            height: 0,
            last_block: 0,
            found_entries: Vec::new(),
            found_decisions: BTreeMap::new(),
        };
        let mut segments = log.disk.segments().map_err(|source| log.io_error(source))?;
        segments.sort_unstable();
        for &segment in &segments {
            log.segment = segment;
            log.read_segment(Some(&segment) == segments.last())?;
        }
        Ok(log)
    }

    pub(crate) fn genesis(&self) -> Hash {
        self.genesis
    }

    /// The highest height written. All below it are decided.
    pub(crate) fn height(&self) -> BlockNumber {
        self.height
    }

    /// The height of the newest block written.
    pub(crate) fn last_block(&self) -> BlockNumber {
        self.last_block
    }

    /// What an earlier run logged at `height`, if it got no further.
    pub(crate) fn take_entries(&mut self, height: BlockNumber) -> Vec<Entry> {
        let entries = std::mem::take(&mut self.found_entries);
        if height == self.height {
            entries
        } else {
            Vec::new()
        }
    }

    /// An earlier run's decision at `height`. Forgets those below it.
    pub(crate) fn take_decision(&mut self, height: BlockNumber) -> Option<Decision> {
        self.found_decisions = self.found_decisions.split_off(&height);
        self.found_decisions.remove(&height)
    }

    /// Returns once `entries` are durable. `height` is never below [`Self::height`].
    pub(crate) fn append(&mut self, height: BlockNumber, entries: &[Entry]) -> Result<(), Error> {
        if entries.is_empty() {
            return Ok(());
        }
        if height > self.height {
            self.found_entries.clear();
            if self.length >= self.segment_bytes {
                (self.segment, self.length) = (self.segment.saturating_add(1), 0);
            }
        }
        self.height = height;
        self.note_blocks(height, entries);
        self.write(&(height, entries).encode()).map_err(|source| self.io_error(source))
    }

    fn note_blocks(&mut self, height: BlockNumber, entries: &[Entry]) {
        let blocks = entries.iter().filter_map(|entry| match entry {
            Entry::Decided(_) => Some(height),
            Entry::Synced { height, .. } => Some(*height),
            Entry::Cause(_) | Entry::Signed(_) => None,
        });
        self.last_block = blocks.fold(self.last_block, BlockNumber::max);
    }

    fn write(&mut self, payload: &[u8]) -> io::Result<()> {
        // A segment that ends early may be short, so the one before it stays too.
        let ends_early = std::mem::take(&mut self.is_outdated) && self.length > 0;
        if ends_early {
            (self.segment, self.length) = (self.segment.saturating_add(1), 0);
        }
        let is_new = self.length == 0;
        if is_new {
            self.write_frame(&(MAGIC, VERSION, self.genesis).encode())?;
        }
        self.write_frame(payload)?;
        if is_new && !ends_early {
            let (all, oldest_kept) = (self.disk.segments()?, self.segment.saturating_sub(1));
            all.into_iter().filter(|&n| n < oldest_kept).try_for_each(|n| self.disk.remove(n))?;
        }
        Ok(())
    }

    fn write_frame(&mut self, payload: &[u8]) -> io::Result<()> {
        let frame = frame::wrap(payload)?;
        self.length += frame.len();
        self.disk.append(self.segment, &frame)
    }

    fn read_segment(&mut self, is_last: bool) -> Result<(), Error> {
        let bytes = self.disk.read(self.segment).map_err(|source| self.io_error(source))?;
        let mut rest = bytes.as_slice();
        self.length = 0;
        while let Some((payload, after)) = frame::unwrap(rest) {
            if self.length == 0 {
                self.is_outdated = self.check_header(payload)? < VERSION;
            } else {
                self.read_entries(payload)?;
            }
            rest = after;
            self.length = bytes.len() - rest.len();
        }
        if !rest.is_empty() && (!is_last || frame::is_followed_by_frame(rest)) {
            return Err(self.damaged());
        }
        if is_last {
            // Also when nothing is torn: a killed process may have left its last write unsynced.
            self.disk
                .truncate(self.segment, self.length)
                .map_err(|source| self.io_error(source))?;
        }
        Ok(())
    }

    /// Returns the segment's version.
    fn check_header(&self, mut payload: &[u8]) -> Result<u8, Error> {
        let place = self.disk.place(self.segment);
        match <([u8; 8], u8)>::decode(&mut payload) {
            Ok((MAGIC, version @ 1..=VERSION)) if payload == self.genesis.as_bytes() => Ok(version),
            Ok((MAGIC, 1..=VERSION)) => Err(Error::LogOfAnotherChain { place }),
            Ok((MAGIC, version)) => Err(Error::LogVersion { place, version }),
            _ => Err(self.damaged()),
        }
    }

    fn read_entries(&mut self, mut payload: &[u8]) -> Result<(), Error> {
        let (height, entries) =
            <(BlockNumber, Vec<Entry>)>::decode_all(&mut payload).map_err(|_| self.damaged())?;
        if height > self.height {
            self.height = height;
            self.found_entries.clear();
        }
        self.note_blocks(height, &entries);
        for entry in entries {
            match entry {
                Entry::Decided(decision) => drop(self.found_decisions.insert(height, decision)),
                Entry::Synced { height, decision } => {
                    self.found_decisions.insert(height, decision);
                }
                entry => self.found_entries.push(entry),
            }
        }
        Ok(())
    }

    fn damaged(&self) -> Error {
        Error::LogDamaged { place: self.disk.place(self.segment), offset: self.length }
    }

    fn io_error(&self, source: io::Error) -> Error {
        Error::LogIo { place: self.disk.place(self.segment), source }
    }
}
