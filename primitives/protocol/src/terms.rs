//! The terms of a visit: all that its subject is judged by.
//!
//! A policy only names a zone. Its corners, the pattern and the door's own limits lie with the
//! device, and its owner can change them. So the chain writes them beside the trail, and a
//! redemption can name the ones that its holder saw.

use codec::{Decode, Encode};
use tokoin_policy::{Millis, Policy};

use crate::{
    device::{DeviceId, NotOffered, Registration, Zone},
    hash_of,
    record::{Description, Fact, Tag},
    Hash,
};

/// The number of a way of watching the room. A later release can add one.
pub type Method = u16;
/// The door has no camera.
pub const UNWATCHED: Method = 0;
/// Whatever differs from the pattern counts as the subject.
pub const CHANGE_DETECTION: Method = 1;

/// How a door judges. It signs this about itself, and takes no visit while the chain has another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Judging {
    pub method: Method,
    pub has_contact: bool,
    /// How long it stays unlocked.
    pub open: Millis,
    /// How long it may stand open.
    pub held: Millis,
    /// How long the room must be still before the subject counts as gone.
    pub quiet: Millis,
}

/// All that a subject is judged by.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Terms {
    /// The hash of the policy without its count of transfers, so that terms outlast a transfer.
    pub policy: Hash,
    /// The policy's time for one visit.
    pub within: Millis,
    pub device: DeviceId,
    pub zone: Option<Zone>,
    /// The digest of the standard pattern.
    pub pattern: Option<Hash>,
    /// `None` if the door does not say, as none of the first release does.
    pub judging: Option<Judging>,
}

/// A record beside a trail: the terms at the entry before it. That is a creation, a modification,
/// a presentation, or the refusal of a redemption that named other terms.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct RecordedTerms {
    pub terms: Terms,
    /// The digest that the holder named, if any.
    pub named: Option<Hash>,
}

impl Fact for RecordedTerms {
    const TAG: Tag = 3;
}

impl Fact for Judging {
    const TAG: Tag = 4;
}

/// The word for a method in JSON.
pub fn method_name(method: Method) -> &'static str {
    match method {
        UNWATCHED => "none",
        CHANGE_DETECTION => "change-detection",
        _ => "unknown",
    }
}

impl Judging {
    /// What a device's description says of it.
    pub fn of(description: &Description) -> Option<Judging> {
        description.records.iter().find_map(|record| record.read())
    }
}

impl Terms {
    /// The terms of a policy at a device.
    pub fn of(
        policy: &Policy,
        device: &Registration,
        description: Option<&Description>,
    ) -> Result<Terms, NotOffered> {
        Ok(Terms {
            policy: hash_of(&(&policy.what, &policy.conditions, &policy.how, policy.uses)),
            within: policy.visit_millis(),
            device: device.device,
            zone: device.offer(policy)?.cloned(),
            pattern: device.pattern_digest,
            judging: description.and_then(Judging::of),
        })
    }

    /// The digest by which a redemption names them.
    pub fn digest(&self) -> Hash {
        hash_of(&(b"tokoin/terms/1", self))
    }

    /// Whether a holder who named this digest agreed to these terms. One who saw a door that did
    /// not say how it judges agreed to whatever it says later.
    pub fn are_named_by(&self, digest: Hash) -> bool {
        digest == self.digest() || digest == Terms { judging: None, ..self.clone() }.digest()
    }
}

impl RecordedTerms {
    /// Whether the holder named these very terms, with all that the door says of how it judges.
    pub fn is_named_whole(&self) -> bool {
        self.named == Some(self.terms.digest())
    }

    /// Whether the holder named other terms, and so was refused.
    pub fn is_disagreement(&self) -> bool {
        self.named.is_some_and(|named| !self.terms.are_named_by(named))
    }
}
