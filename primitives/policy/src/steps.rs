//! The procedure of a visit: what the controller does, and what it waits for, in order.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::{bounded::BoundedVec, ConstU32};

use crate::{check::check_within, Flaw};

/// The most steps in a procedure.
pub const MAX_STEPS: u32 = 16;

/// A procedure. It starts with its only unlock, and the controller locks at its end at the latest.
pub type Steps = BoundedVec<Step, ConstU32<MAX_STEPS>>;

/// One step of a visit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Step {
    #[codec(index = 0)]
    Do(Act),
    /// The event must come, within this time of the step before if one is given.
    #[codec(index = 1)]
    Await { event: Signal, within_seconds: Option<u32> },
}

/// Something that the controller does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Act {
    #[codec(index = 0)]
    Unlock,
    #[codec(index = 1)]
    Lock,
}

/// Something that the controller notices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Signal {
    /// By the door contact.
    #[codec(index = 0)]
    DoorOpened,
    /// By the door contact, after the door was open.
    #[codec(index = 1)]
    DoorClosed,
    /// The camera sees somebody.
    #[codec(index = 2)]
    Entered,
    /// The camera saw somebody, and now sees nobody.
    #[codec(index = 3)]
    Left,
}

impl Act {
    /// All of them.
    pub const ALL: [Act; 2] = [Act::Unlock, Act::Lock];

    /// Its word in a policy file.
    pub fn word(self) -> &'static str {
        match self {
            Act::Unlock => "unlock",
            Act::Lock => "lock",
        }
    }
}

impl Signal {
    /// All of them.
    pub const ALL: [Signal; 4] =
        [Signal::DoorOpened, Signal::DoorClosed, Signal::Entered, Signal::Left];

    /// Its word in a policy file.
    pub fn word(self) -> &'static str {
        match self {
            Signal::DoorOpened => "door-opened",
            Signal::DoorClosed => "door-closed",
            Signal::Entered => "entered",
            Signal::Left => "left",
        }
    }
}

/// A use opens the door once, so there is one unlock.
pub(crate) fn check_steps(steps: &[Step]) -> Result<(), Flaw> {
    let times = |act| steps.iter().filter(|step| **step == Step::Do(act)).count();
    if steps.first() != Some(&Step::Do(Act::Unlock)) || Act::ALL.map(times).iter().any(|n| *n > 1) {
        return Err(Flaw::BadSteps);
    }
    steps.iter().try_for_each(|step| match step {
        Step::Await { within_seconds: Some(seconds), .. } => check_within(*seconds),
        _ => Ok(()),
    })
}
