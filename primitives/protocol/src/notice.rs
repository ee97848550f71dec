//! Notices: what a device says of its door after it has unlocked for a visit.
//!
//! A verdict judges the subject, and is given once. Whether the door then locks is another matter,
//! which may take hours to settle. The chain keeps each notice as a record beside the trail.

use alloc::vec::Vec;
use core::fmt;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::ConstU32;

use crate::{
    device::{DeviceId, DeviceSignature, SigningKey},
    passage::Passage,
    record::{Fact, Tag},
    tokoin::VisitId,
    BoundedVec, Hash,
};

/// The most notices of one visit.
pub const MAX_NOTICES: u8 = 16;
/// How many of a device's last claimed visits take notices.
pub const NOTICED_VISITS: u32 = 2;

/// The number of an [`Incident`]. The chain takes any, so that a later release can add one.
pub type IncidentCode = u16;

/// The visits of one device that take notices, oldest first.
pub type NoticeTallies = BoundedVec<NoticeTally, ConstU32<NOTICED_VISITS>>;

/// What happened to the door.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Incident {
    /// The visit is over, and the lock has not confirmed that it is locked.
    LeftUnlocked = 1,
    /// After any of the others, the lock is locked and the door is not open.
    Secured = 2,
    /// The door has stood open for longer than its owner allows.
    HeldOpen = 3,
    /// The lock opened after the controller had stopped waiting for it to.
    UnlockedLate = 4,
}

/// A device's word about its door.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Notice {
    pub device: DeviceId,
    pub visit: VisitId,
    pub word: Word,
}

/// It lies where a message has its `Report`, and its indices follow those. So the bytes of a notice
/// never read as a message, and one RPC method takes both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Word {
    /// `number` counts the visit's notices from 0, so that none can be replayed.
    #[codec(index = 4)]
    Incident { number: u8, code: IncidentCode },
    /// The lock has confirmed the unlock. The chain takes it once a visit, before the passage.
    #[codec(index = 5)]
    Unlocked,
    /// The visit is over. The chain takes it once, until the device claims another visit.
    #[codec(index = 6)]
    Passage(Passage),
}

/// A notice with the device's signature.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct SignedNotice {
    pub notice: Notice,
    pub signature: DeviceSignature,
}

/// The notices that the chain has taken of one visit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct NoticeTally {
    pub visit: VisitId,
    pub count: u8,
    pub last: Option<IncidentCode>,
}

/// A notice as a record beside the trail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Noticed {
    /// The index of the visit's `Presented` entry.
    pub visit: u32,
    pub code: IncidentCode,
}

impl Fact for Noticed {
    const TAG: Tag = 2;
}

impl Incident {
    pub fn code(self) -> IncidentCode {
        self as IncidentCode
    }

    /// `None` for one of a later release.
    pub fn of_code(code: IncidentCode) -> Option<Self> {
        use Incident::*;
        [LeftUnlocked, Secured, HeldOpen, UnlockedLate].into_iter().find(|it| it.code() == code)
    }

    /// The word for it in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Incident::LeftUnlocked => "left-unlocked",
            Incident::Secured => "secured",
            Incident::HeldOpen => "held-open",
            Incident::UnlockedLate => "unlocked-late",
        }
    }
}

impl fmt::Display for Incident {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Incident::LeftUnlocked => "the door was left unlocked, as far as the controller knows",
            Incident::Secured => "the door is locked again",
            Incident::HeldOpen => "the door was held open",
            Incident::UnlockedLate => "the lock opened late, after the controller had given up",
        })
    }
}

impl Notice {
    /// The bytes that the device signs.
    pub fn payload(&self, genesis: &Hash) -> Vec<u8> {
        (b"tokoin/notice/1", genesis, self).encode()
    }

    /// Signs for the chain that starts at `genesis`.
    pub fn sign(self, genesis: &Hash, secret: &SigningKey) -> SignedNotice {
        let signature = DeviceSignature::new(secret, &self.payload(genesis));
        SignedNotice { notice: self, signature }
    }
}

impl NoticeTally {
    /// The word that the chain would take next for this incident. It takes none that repeats the last.
    pub fn next(&self, code: IncidentCode) -> Option<Word> {
        (self.count < MAX_NOTICES && self.last != Some(code))
            .then_some(Word::Incident { number: self.count, code })
    }
}
