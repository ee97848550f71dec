//! What a device tells the chain. A device has no account: its signature alone authorises these.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use tokoin_policy::Fix;

use crate::{
    device::{DeviceId, DeviceSignature, SigningKey},
    tokoin::{Refusal, VisitId},
    Hash,
};

/// Fresh random bytes, by which a device knows the proof of its own claim from a replay.
pub type Nonce = [u8; 16];

/// A device's word about one visit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Message {
    pub device: DeviceId,
    pub visit: VisitId,
    pub report: Report,
}

/// A message with the device's signature.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct SignedMessage {
    pub message: Message,
    pub signature: DeviceSignature,
}

/// What a device can say.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Report {
    /// The policy holds here; the device will open once this is final.
    #[codec(index = 0)]
    Claim { nonce: Nonce, urpo: Hash, fix: Option<Fix> },
    /// The device will not open.
    #[codec(index = 1)]
    Refuse(Refusal),
    /// A violation, while the visit goes on. The chain takes each kind once a visit.
    #[codec(index = 2)]
    Alert(Violation),
    /// The visit is over. `NotOpened` is also taken before the claim, and withdraws it. `claim` is
    /// the nonce of the claim that the device means; if the chain took another, the door may have
    /// opened unwatched.
    #[codec(index = 3)]
    Verdict { claim: Nonce, verdict: Verdict, evidence: Hash },
}

/// How far a subject went beyond the zone.
#[derive(PartialOrd, Ord, Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Severity {
    #[codec(index = 0)]
    Minor,
    #[codec(index = 1)]
    Major,
}

/// A breach of the policy's `how`, or of the device's means to watch it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Violation {
    #[codec(index = 0)]
    OverPrivileged(Severity),
    #[codec(index = 1)]
    MonitoringLost,
    #[codec(index = 2)]
    Overtime,
}

/// The outcome of a visit. The first of these that applies counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Verdict {
    #[codec(index = 0)]
    OverPrivileged(Severity),
    #[codec(index = 1)]
    MonitoringLost,
    #[codec(index = 2)]
    Overtime,
    /// An unlock was sent and never confirmed.
    #[codec(index = 3)]
    Unconfirmed,
    #[codec(index = 4)]
    Success,
    /// No unlock was sent, or the lock reported failure. Gives the use back.
    #[codec(index = 5)]
    NotOpened,
}

/// Why the chain does not take a message.
#[derive(thiserror::Error, Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Rejection {
    #[codec(index = 0)]
    #[error("the device is not registered")]
    UnknownDevice,
    #[codec(index = 1)]
    #[error("the device has no such visit open")]
    NoSuchVisit,
    #[codec(index = 2)]
    #[error("the report does not fit the visit as it stands, or is already recorded")]
    OutOfTurn,
    #[codec(index = 3)]
    #[error("the signature is not this device's for this message on this chain")]
    BadSignature,
    #[codec(index = 4)]
    #[error("the node holds too many waiting device messages")]
    InboxFull,
}

impl Message {
    /// The bytes that the device signs.
    pub fn payload(&self, genesis: &Hash) -> Vec<u8> {
        (b"tokoin/message/1", genesis, self).encode()
    }

    /// Signs for the chain that starts at `genesis`.
    pub fn sign(self, genesis: &Hash, secret: &SigningKey) -> SignedMessage {
        let signature = DeviceSignature::new(secret, &self.payload(genesis));
        SignedMessage { message: self, signature }
    }
}

impl Verdict {
    /// `minor` or `major`, for a verdict that has a severity.
    pub fn severity_name(self) -> Option<String> {
        match self {
            Verdict::OverPrivileged(severity) => Some(severity.to_string()),
            _ => None,
        }
    }

    /// The verdict with its severity, if it has one: `over-privileged (major)`.
    pub fn graded(self) -> String {
        self.severity_name().map_or_else(|| self.to_string(), |grade| format!("{self} ({grade})"))
    }

    /// The one that counts when both apply.
    #[must_use]
    pub fn or_graver(self, other: Verdict) -> Verdict {
        core::cmp::min_by_key(self, other, |verdict| match verdict {
            Verdict::OverPrivileged(Severity::Major) => 0,
            Verdict::OverPrivileged(Severity::Minor) => 1,
            Verdict::MonitoringLost => 2,
            Verdict::Overtime => 3,
            Verdict::Unconfirmed => 4,
            Verdict::Success => 5,
            Verdict::NotOpened => 6,
        })
    }
}

impl From<Violation> for Verdict {
    fn from(violation: Violation) -> Self {
        match violation {
            Violation::OverPrivileged(severity) => Verdict::OverPrivileged(severity),
            Violation::MonitoringLost => Verdict::MonitoringLost,
            Violation::Overtime => Verdict::Overtime,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::OverPrivileged(_) => "over-privileged",
            Verdict::MonitoringLost => "monitoring-lost",
            Verdict::Overtime => "overtime",
            Verdict::Unconfirmed => "unconfirmed",
            Verdict::Success => "success",
            Verdict::NotOpened => "not-opened",
        })
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Severity::Minor => "minor",
            Severity::Major => "major",
        })
    }
}
