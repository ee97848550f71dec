//! The record of one visit. The verdict follows from it, and carries its digest.

mod bundle;
mod format;
mod readings;

use alloc::vec::Vec;

use codec::{Decode, Encode};
use tokoin_policy::{Fix, Millis, Step};
use tokoin_protocol::{
    device::Zone,
    hash_of,
    message::{Nonce, Report, Verdict, Violation},
    passage::Passage,
    terms::{Judging, Terms},
    tokoin::VisitId,
    AccountId, BlockNumber, Hash,
};

use crate::contact::Leaf;

pub use bundle::{Bundle, Flaw, Seal, BUNDLE_MAGIC, MAX_BUNDLE_BYTES};
pub use readings::{KeyFrame, Moment, Readings, MAX_SWINGS};

/// What the controller knew, did and saw.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evidence {
    pub course: Course,
    pub visit: VisitId,
    pub urpo: Hash,
    pub subject: AccountId,
    pub nonce: Nonce,
    /// The fix with which the policy was checked, if it asks for one.
    pub fix: Option<Fix>,
    /// The block that proved the claim or, without one, the redemption.
    pub block: BlockNumber,
    /// Chain time at that block.
    pub time: Millis,
    pub unlock: Unlock,
    /// The first breach of each kind, in order.
    pub breaches: Vec<Breach>,
    /// The digest of the standard pattern.
    pub pattern: Option<Hash>,
    pub frames: u32,
    /// Zero, then for each frame the hash of this value and the frame's digest.
    pub frames_hash: Hash,
    pub trace: Option<Trace>,
    /// Whether the lock confirmed that it was locked at the end.
    pub locked: bool,
    pub readings: Readings,
    /// `None` from a door of the first release, or for a visit of which the door had no record.
    pub criteria: Option<Criteria>,
    /// Secret random bytes for a sealed tokoin. Without them, its fix could be guessed from the digest.
    pub salt: Option<[u8; 16]>,
}

/// What the door judged by, beside the policy and the pattern.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Criteria {
    pub zone: Option<Zone>,
    pub judging: Judging,
}

/// The steps that the visit had to take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Course {
    /// The policy has none, or the door was never told to open.
    Plain,
    Steps(Vec<Stage>),
}

/// One step of the policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Stage {
    pub step: Step,
    /// How long after the unlock it was done; `None` if it never was.
    pub after: Option<Millis>,
}

/// What became of the order to unlock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Unlock {
    #[codec(index = 0)]
    NotSent,
    #[codec(index = 1)]
    Unconfirmed,
    #[codec(index = 2)]
    Confirmed,
    #[codec(index = 3)]
    Failed,
}

/// One violation, and what showed it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Breach {
    pub violation: Violation,
    /// The time since the door opened; `None` if the controller lost count in a restart.
    pub after: Option<Millis>,
    /// The digest of the frame that showed it.
    pub frame: Option<Hash>,
}

/// The cells of the picture in which something has been: one bit each, row by row, lowest bit first.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Trace {
    pub columns: u16,
    pub rows: u16,
    pub bits: Vec<u8>,
}

/// The digest by which evidence names a JPEG file.
pub fn picture_digest(jpeg: &[u8]) -> Hash {
    sp_crypto_hashing::blake2_256(jpeg).into()
}

impl Evidence {
    /// The digest that the verdict carries.
    pub fn digest(&self) -> Hash {
        hash_of(self)
    }

    /// The first verdict that applies.
    pub fn verdict(&self) -> Verdict {
        let unbreached = match self.unlock {
            Unlock::Unconfirmed => Verdict::Unconfirmed,
            Unlock::Confirmed if self.course.is_finished() => Verdict::Success,
            Unlock::Confirmed => Verdict::Overtime,
            Unlock::NotSent | Unlock::Failed => Verdict::NotOpened,
        };
        self.breaches
            .iter()
            .map(|breach| breach.violation.into())
            .fold(unbreached, Verdict::or_graver)
    }

    /// How far the visit went. A sensor that may have missed something does not say no.
    pub fn passage(&self) -> Passage {
        let has = |is_it: fn(Violation) -> bool| self.breaches.iter().any(|it| is_it(it.violation));
        let is_whole = !has(|it| it == Violation::MonitoringLost);
        let finding =
            |seen: bool, has_sensor: bool| (seen || has_sensor && is_whole).then_some(seen);
        let Readings { key_frames, swings } = &self.readings;
        let entered = key_frames.iter().any(|frame| frame.moment == Moment::Fullest)
            || has(|it| matches!(it, Violation::OverPrivileged(_)));
        Passage {
            unlocked: self.unlock == Unlock::Confirmed,
            // Of a door that stood open already, the contact shows neither.
            opened: match swings.split_first() {
                Some(((_, Leaf::Open), later)) => (later.len() > 1).then_some(true),
                first => finding(self.readings.has_opened(), first.is_some()),
            },
            entered: finding(entered, !key_frames.is_empty()),
        }
    }

    /// The zone that the subject had to stay in, if there was one and the evidence has it.
    pub fn zone(&self) -> Option<&Zone> {
        self.criteria.as_ref()?.zone.as_ref()
    }

    /// Whether the door judged by these terms, as far as both say.
    pub fn follows(&self, terms: &Terms) -> bool {
        // Without criteria, the pattern may be that of a later start.
        self.criteria.as_ref().is_none_or(|Criteria { zone, judging }| {
            *zone == terms.zone
                && self.pattern == terms.pattern
                && terms.judging.is_none_or(|stated| stated == *judging)
        })
    }

    /// The digest of each picture that it names, once: the pattern, key frames and violations.
    pub fn pictures(&self) -> Vec<Hash> {
        let key_frames = self.readings.key_frames.iter().map(|frame| frame.digest);
        let breaches = self.breaches.iter().filter_map(|breach| breach.frame);
        let mut digests = crate::sort::sorted(key_frames.chain(breaches).chain(self.pattern));
        digests.dedup();
        digests
    }

    pub(crate) fn report(&self) -> Report {
        Report::Verdict { claim: self.nonce, verdict: self.verdict(), evidence: self.digest() }
    }

    /// Adds a breach, and says whether it is the first of its kind.
    pub(crate) fn add_breach(&mut self, breach: Breach) -> bool {
        let covers = |known: &Breach| match (known.violation, breach.violation) {
            (Violation::OverPrivileged(known), Violation::OverPrivileged(new)) => known >= new,
            (known, new) => known == new,
        };
        let is_first = !self.breaches.iter().any(covers);
        if is_first {
            self.breaches.push(breach);
        }
        is_first
    }

    pub(crate) fn add_frame(&mut self, digest: &Hash) {
        self.frames = self.frames.saturating_add(1);
        self.frames_hash = hash_of(&(self.frames_hash, digest));
    }
}

impl Course {
    /// The policy's steps, in order.
    pub fn stages(&self) -> &[Stage] {
        match self {
            Course::Plain => &[],
            Course::Steps(stages) => stages,
        }
    }

    fn is_finished(&self) -> bool {
        self.stages().iter().all(|stage| stage.after.is_some())
    }
}

impl Trace {
    pub(crate) fn new(columns: usize, cells: &[bool]) -> Self {
        let byte =
            |eight: &[bool]| eight.iter().rev().fold(0, |byte, bit| byte << 1 | u8::from(*bit));
        Trace {
            columns: columns as u16,
            rows: (cells.len() / columns) as u16,
            bits: cells.chunks(8).map(byte).collect(),
        }
    }

    fn is_whole(&self) -> bool {
        (usize::from(self.columns) * usize::from(self.rows)).div_ceil(8) == self.bits.len()
    }

    /// Whether something has been in this cell.
    pub fn is_marked(&self, column: u16, row: u16) -> bool {
        let cell = usize::from(row) * usize::from(self.columns) + usize::from(column);
        self.bits.get(cell / 8).is_some_and(|byte| byte >> (cell % 8) & 1 == 1)
    }
}
