//! A tokoin's audit trail. Nodes keep the entries; the state keeps their count and running hash.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use tokoin_policy::{Fix, Millis, Policy, Position};

use crate::{
    hash_of,
    message::{Verdict, Violation},
    tokoin::{Ending, Refusal, TokoinId},
    AccountId, BlockNumber, Hash,
};

/// One thing that happened to a tokoin.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Entry {
    pub block: BlockNumber,
    pub time: Millis,
    pub step: Step,
}

/// What happened. `visit` is the index of that visit's `Presented` entry.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Step {
    #[codec(index = 0)]
    Created { policy: Policy },
    #[codec(index = 1)]
    Transferred { from: AccountId, to: AccountId, position: Option<Position> },
    /// Also withdraws the tokoin, if it was presented.
    #[codec(index = 2)]
    Modified { policy: Policy },
    /// The owner revoked it during a visit; it ends when the visit does.
    #[codec(index = 3)]
    RevokedInUse,
    #[codec(index = 4)]
    Presented { subject: AccountId },
    /// `visit` is `None` if the chain refused the attempt before presenting it.
    #[codec(index = 5)]
    Refused { subject: AccountId, visit: Option<u32>, refusal: Refusal },
    #[codec(index = 6)]
    Claimed { visit: u32, fix: Option<Fix> },
    #[codec(index = 7)]
    Alerted { visit: u32, violation: Violation },
    /// `late` if the visit had already been recorded as unattested.
    #[codec(index = 8)]
    Attested { visit: u32, verdict: Verdict, evidence: Hash, late: bool },
    #[codec(index = 9)]
    Unattested { visit: u32 },
    #[codec(index = 10)]
    Ended(Ending),
}

/// Commits to a tokoin's whole history, and stays when the tokoin ends.
#[derive(Default, Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Trail {
    pub entries: u32,
    pub hash: Hash,
}

impl Step {
    /// The policy that this step gives the tokoin.
    pub fn policy(&self) -> Option<&Policy> {
        match self {
            Step::Created { policy } | Step::Modified { policy } => Some(policy),
            _ => None,
        }
    }
}

impl Trail {
    /// The trail with one more entry.
    #[must_use]
    pub fn advance(self, tokoin: &TokoinId, entry: &Entry) -> Self {
        let hash = hash_of(&(b"tokoin/audit/1", tokoin, self, entry));
        Trail { entries: self.entries.saturating_add(1), hash }
    }

    /// The trail that these entries, in this order, make.
    pub fn of<'a>(tokoin: &TokoinId, entries: impl IntoIterator<Item = &'a Entry>) -> Self {
        entries.into_iter().fold(Trail::default(), |trail, entry| trail.advance(tokoin, entry))
    }
}
