//! A node's signed word that it holds a consensus key, is running, and has a recent block.

use alloc::vec::Vec;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use tokoin_policy::Millis;

use super::{Rules, ValidatorKey};
use crate::{BlockNumber, Hash};

/// How long after its block a report counts.
pub const REPORT_LIFETIME: Millis = 30_000;

/// What a node reports. It dates from its block, so to send it again later shows nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Readiness {
    pub key: ValidatorKey,
    /// The node's newest block.
    pub block: BlockNumber,
    /// Chain time at that block.
    pub time: Millis,
    /// The newest consensus rules that the node knows.
    pub rules: Rules,
}

impl Readiness {
    /// The bytes that the key signs. `block` is the hash of the report's block.
    pub fn payload(&self, genesis: &Hash, block: &Hash) -> Vec<u8> {
        (b"tokoin/ready/1", genesis, block, self).encode()
    }

    /// Whether the report counts at this chain time.
    pub fn is_fresh(&self, now: Millis) -> bool {
        now.checked_sub(self.time).is_some_and(|age| age < REPORT_LIFETIME)
    }

    /// Whether the report has half its life left. The chain takes no older one, so a key cannot
    /// report more often than that.
    pub fn is_recent(&self, now: Millis) -> bool {
        now.checked_sub(self.time).is_some_and(|age| age < REPORT_LIFETIME / 2)
    }
}
