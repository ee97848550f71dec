//! Groups: an accumulator and its recent values on chain, and a log of changes that nodes keep.

use alloc::boxed::Box;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::ConstU32;
use tokoin_accumulator::{Element, Prime, Removal};
use tokoin_policy::{GroupId, Name};

use crate::{hash_of, AccountId, BlockNumber, BoundedVec, Hash};

/// The most accounts that one call adds.
pub const MAX_ADDED_AT_ONCE: u32 = 32;
/// The most members of a group. It bounds what a node spends on one proof.
pub const MAX_MEMBERS: u32 = 200_000;
/// The most accounts in one [`GROUP_HAS`](crate::rpc::GROUP_HAS) call.
pub const MAX_ASKED_AT_ONCE: usize = 1024;
/// How many of a group's former accumulators the chain still takes proofs against.
pub const MAX_FORMER_ACCUMULATORS: u32 = 200;

/// A group as the chain stores it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Group {
    pub name: Name,
    pub manager: AccountId,
    pub accumulator: Element,
    /// The length of the group's log.
    pub changes: u32,
    /// How many of those were removals.
    pub removals: u32,
}

impl Group {
    /// Additions less removals: the number of members, or more if anyone is barred or was added twice.
    pub fn size(&self) -> u32 {
        self.changes.saturating_sub(self.removals.saturating_mul(2))
    }
}

/// A group's latest former accumulators. Every change makes all proofs stale, so in a busy group
/// none would reach the chain in time if only the current one counted.
#[derive(Default, Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Recent {
    /// The block that replaced the newest of them.
    pub block: BlockNumber,
    /// Oldest first.
    pub accumulators: BoundedVec<Former, ConstU32<MAX_FORMER_ACCUMULATORS>>,
}

/// An accumulator that a change has replaced.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Former {
    pub hash: Hash,
    /// The length of the log that it stood for.
    pub changes: u32,
    /// Whom that change took out.
    pub removed: Option<AccountId>,
}

impl Recent {
    /// Those that have been replaced since `member` was last taken out. Whoever was in one of them
    /// is in the current accumulator too.
    pub fn since_removal_of<'a>(
        &'a self,
        member: &'a AccountId,
    ) -> impl Iterator<Item = &'a Former> {
        self.accumulators.iter().rev().take_while(move |it| it.removed.as_ref() != Some(member))
    }

    /// Whether a proof of `member` against `accumulator` still counts.
    pub fn has(&self, accumulator: &Element, member: &AccountId) -> bool {
        let hash = hash_of(accumulator);
        self.since_removal_of(member).any(|former| former.hash == hash)
    }
}

/// One line of a group's log. A bar changes no accumulator, and has no line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Change {
    /// The prime is kept because finding it again is slow.
    #[codec(index = 0)]
    Added { member: AccountId, prime: Prime },
    /// Undoes every earlier addition of this member. With `removal`, others update their witnesses.
    #[codec(index = 1)]
    Removed { member: AccountId, removal: Box<Removal> },
}

/// The bytes from which a member's prime is derived. A witness fits no other group or account.
pub fn member_seed(group: GroupId, member: &AccountId) -> Hash {
    hash_of(&(b"tokoin/member/1", group, member))
}
