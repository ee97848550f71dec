//! What nodes, controllers and clients exchange: ids, records, device messages, certificates and
//! proofs. The chain stores these very types, so a reader needs no metadata to decode them.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

pub mod account;
pub mod audit;
#[cfg(not(substrate_runtime))]
pub mod bundle;
pub mod device;
pub mod finality;
pub mod group;
pub mod header;
pub mod invitation;
pub mod life_cycle;
pub mod listing;
pub mod mandate;
pub mod message;
pub mod notice;
pub mod pass;
pub mod passage;
// A runtime checks no proofs of itself, and sp-core gives it no hasher for them.
#[cfg(not(substrate_runtime))]
pub mod proof;
pub mod record;
#[cfg(not(substrate_runtime))]
pub mod review;
pub mod rpc;
pub mod seal;
pub mod status;
pub mod storage;
pub mod terms;
#[cfg(not(substrate_runtime))]
pub mod ticket;
pub mod tokoin;
mod version;

pub use sp_core::{bounded::BoundedVec, crypto::AccountId32 as AccountId, H256 as Hash};
pub use version::Version;

/// The height of a block.
pub type BlockNumber = u32;

/// BLAKE2b-256 of a value's SCALE encoding: the one hash of the protocol.
pub fn hash_of(value: &impl codec::Encode) -> Hash {
    value.using_encoded(sp_crypto_hashing::blake2_256).into()
}
