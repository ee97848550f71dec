//! How far a visit went. A verdict says whether the subject kept to the policy, and `success`
//! is also the verdict on a door that nobody opened.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

use crate::record::{Fact, Tag};

/// What the door's sensors showed in a whole visit. `None` is for a sensor that it lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Passage {
    /// The lock confirmed that it had unlocked.
    pub unlocked: bool,
    /// The contact showed the door open.
    pub opened: Option<bool>,
    /// The camera saw somebody.
    pub entered: Option<bool>,
}

/// The furthest that a visit is known to have gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Unlocked,
    Opened,
    Entered,
}

/// A record beside a trail: the lock has just confirmed the unlock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct RecordedUnlock {
    /// The index of the visit's `Presented` entry.
    pub visit: u32,
}

/// A record beside a trail, which the door sends with its verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct RecordedPassage {
    /// The index of the visit's `Presented` entry.
    pub visit: u32,
    pub passage: Passage,
}

impl Fact for RecordedUnlock {
    const TAG: Tag = 5;
}

impl Fact for RecordedPassage {
    const TAG: Tag = 6;
}

impl Passage {
    pub fn reach(self) -> Option<Reach> {
        match self {
            Passage { entered: Some(true), .. } => Some(Reach::Entered),
            Passage { opened: Some(true), .. } => Some(Reach::Opened),
            Passage { unlocked, .. } => unlocked.then_some(Reach::Unlocked),
        }
    }
}

impl Reach {
    /// The word for it in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Reach::Unlocked => "unlocked",
            Reach::Opened => "opened",
            Reach::Entered => "entered",
        }
    }
}
