//! What evaluating a policy yields.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::{bounded::BoundedVec, ConstU32};

use crate::MAX_CONDITIONS;

/// The value of one condition. Only `True` opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Finding {
    #[codec(index = 0)]
    True,
    #[codec(index = 1)]
    False(Reason),
    /// A fact is missing or in doubt.
    #[codec(index = 2)]
    Unknown(Reason),
    /// The chain cannot know the fact, and passes the question to the device.
    #[codec(index = 3)]
    Deferred,
}

/// One finding for each condition of a policy, in the policy's order.
pub type Findings = BoundedVec<Finding, ConstU32<MAX_CONDITIONS>>;

/// Why a condition is not true.
#[derive(thiserror::Error, Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Reason {
    #[codec(index = 0)]
    #[error("the subject is not the account that the policy names")]
    OtherAccount,
    #[codec(index = 1)]
    #[error("the subject is not known")]
    NoSubject,
    #[codec(index = 2)]
    #[error("the subject is not shown to be a member of the group")]
    NoWitness,
    #[codec(index = 3)]
    #[error("the proof of membership does not fit the group as it is now")]
    BadWitness,
    #[codec(index = 4)]
    #[error("the policy's period has not begun")]
    TooEarly,
    #[codec(index = 5)]
    #[error("the policy's period is over")]
    TooLate,
    #[codec(index = 6)]
    #[error("the device is outside the policy's area")]
    OutsideArea,
    #[codec(index = 7)]
    #[error("position uncertain: the error circle crosses the edge of the area")]
    PositionUncertain,
    #[codec(index = 8)]
    #[error("the device has no GPS fix")]
    NoFix,
    #[codec(index = 9)]
    #[error("the recorded findings do not match the policy's conditions")]
    FindingsMismatch,
    #[codec(index = 10)]
    #[error("the time is outside the policy's days and hours")]
    OutsideHours,
    #[codec(index = 11)]
    #[error("the policy does not know its zone's clocks at this time")]
    ZoneUnknown,
    #[codec(index = 12)]
    #[error("the policy excludes this subject")]
    ExcludedSubject,
    #[codec(index = 13)]
    #[error("the policy excludes this time")]
    ExcludedTime,
    #[codec(index = 14)]
    #[error("the policy excludes the device's position")]
    ExcludedPlace,
    #[codec(index = 15)]
    #[error("a condition that the policy excludes holds")]
    Excluded,
    #[codec(index = 16)]
    #[error("none of the policy's alternatives holds")]
    NoAlternative,
    #[codec(index = 17)]
    #[error("the policy's contract says no")]
    ContractRefused,
    #[codec(index = 18)]
    #[error("the policy's contract gave no answer")]
    ContractFailed,
    #[codec(index = 19)]
    #[error("the redemption lacks the code that the door shows")]
    NoDoorCode,
    #[codec(index = 20)]
    #[error("the code is not the one that the door shows now")]
    WrongDoorCode,
    #[codec(index = 21)]
    #[error("an `all`, `any` or `not` of the policy lacks its operands")]
    Malformed,
}

/// The value of a whole policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    /// Every clause is true.
    Allow,
    /// It may be true, but the device has still to answer.
    Defer,
    /// It is false or unknown because of the condition at this index.
    Deny { condition: u8, reason: Reason },
}

impl Finding {
    /// The value of a contract's answer; `None` is no answer.
    pub fn of_contract(answer: Option<bool>) -> Finding {
        match answer {
            Some(true) => Finding::True,
            Some(false) => Finding::False(Reason::ContractRefused),
            None => Finding::Unknown(Reason::ContractFailed),
        }
    }
}
