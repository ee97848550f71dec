//! Keys of the history that the runtime writes to each node's offchain database.
//!
//! The state holds only a count and a hash or accumulator; a node's RPC reads the rest from here.

use alloc::vec::Vec;

use codec::Encode;
use tokoin_policy::GroupId;
use tokoin_protocol::tokoin::TokoinId;

/// Where an `audit::Entry` is kept.
pub fn audit_entry(tokoin: &TokoinId, index: u32) -> Vec<u8> {
    (b"tokoin/audit/1", tokoin, index).encode()
}

/// Where a `group::Change` is kept.
pub fn group_change(group: GroupId, index: u32) -> Vec<u8> {
    (b"tokoin/group/1", group, index).encode()
}
