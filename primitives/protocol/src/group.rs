//! Groups: constant state on chain, and a log of changes that nodes keep.

use alloc::boxed::Box;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use tokoin_accumulator::{Element, Prime, Removal};
use tokoin_policy::{GroupId, Name};

use crate::{AccountId, Hash};

/// The most accounts that one call adds.
pub const MAX_ADDED_AT_ONCE: u32 = 32;
/// The most members of a group. It bounds what a node spends on one proof.
pub const MAX_MEMBERS: u32 = 200_000;
/// The most accounts in one [`GROUP_HAS`](crate::rpc::GROUP_HAS) call.
pub const MAX_ASKED_AT_ONCE: usize = 1024;

/// A group as the chain stores it.
#[derive(
    Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo,
)]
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
    /// Additions less removals: the number of members, or more if anyone was added twice.
    pub fn size(&self) -> u32 {
        self.changes.saturating_sub(self.removals.saturating_mul(2))
    }
}

/// One line of a group's log.
#[derive(
    Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo,
)]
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
    crate::hash_of(&(b"tokoin/member/1", group, member))
}
