//! Keys of the history that the runtime writes to each node's offchain database.
//!
//! The state holds only a count and a hash or accumulator; a node's RPC reads the rest from here.

use alloc::vec::Vec;

use codec::Encode;
use frame_support::pallet_prelude::ValueQuery;
use tokoin_policy::GroupId;
use tokoin_protocol::tokoin::TokoinId;

/// How many audit entries all tokoins have together, which is the length of the journal.
#[frame_support::storage_alias(verbatim)]
pub type JournalLength = StorageValue<Tokoin, u64, ValueQuery>;

/// Where the `(TokoinId, index)` of the chain's entry with this position is kept.
pub fn journal(position: u64) -> Vec<u8> {
    (b"tokoin/journal/1", position).encode()
}

/// Where an `audit::Entry` is kept.
pub fn audit_entry(tokoin: &TokoinId, index: u32) -> Vec<u8> {
    (b"tokoin/audit/1", tokoin, index).encode()
}

/// Where a `record::TrailRecord` is kept.
pub fn trail_record(tokoin: &TokoinId, index: u32) -> Vec<u8> {
    (b"tokoin/record/1", tokoin, index).encode()
}

/// Where a `group::Change` is kept.
pub fn group_change(group: GroupId, index: u32) -> Vec<u8> {
    (b"tokoin/group/1", group, index).encode()
}
