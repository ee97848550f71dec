//! A Substrate block header, for readers that cannot carry sp-runtime.

use alloc::vec::Vec;

use codec::{Decode, DecodeAll, Encode};

use crate::{
    finality::{ConsensusLog, SetId, ValidatorSet, ENGINE_ID},
    hash_of, BlockNumber, Hash,
};

/// Encodes exactly as the runtime's header does.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Header {
    pub parent_hash: Hash,
    #[codec(compact)]
    pub number: BlockNumber,
    pub state_root: Hash,
    pub extrinsics_root: Hash,
    pub digest: Vec<DigestItem>,
}

/// One entry of a header's digest.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum DigestItem {
    #[codec(index = 0)]
    Other(Vec<u8>),
    #[codec(index = 4)]
    Consensus([u8; 4], Vec<u8>),
    #[codec(index = 5)]
    Seal([u8; 4], Vec<u8>),
    #[codec(index = 6)]
    PreRuntime([u8; 4], Vec<u8>),
    #[codec(index = 8)]
    RuntimeEnvironmentUpdated,
}

impl Header {
    /// The block's hash.
    pub fn hash(&self) -> Hash {
        hash_of(self)
    }

    /// The set that this header names as its deciders.
    pub fn decided_by(&self) -> Option<SetId> {
        self.consensus_logs().find_map(|log| match log {
            ConsensusLog::DecidedBy(set) => Some(set),
            ConsensusLog::NextSet(_) => None,
        })
    }

    /// The set that takes over after this block, if it announces one.
    pub fn next_set(&self) -> Option<ValidatorSet> {
        self.consensus_logs().find_map(|log| match log {
            ConsensusLog::NextSet(set) => Some(set),
            ConsensusLog::DecidedBy(_) => None,
        })
    }

    fn consensus_logs(&self) -> impl Iterator<Item = ConsensusLog> + '_ {
        self.digest.iter().filter_map(|item| match item {
            DigestItem::Consensus(ENGINE_ID, log) => ConsensusLog::decode_all(&mut &log[..]).ok(),
            _ => None,
        })
    }
}
