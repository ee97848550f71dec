//! Why consensus stops.

use std::io;

use tokoin_protocol::{finality::SetId, BlockNumber};

/// A fault after which the node must not go on. Nothing that a peer sends causes one.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot use the consensus log at {place}: {source}")]
    LogIo { place: String, source: io::Error },
    #[error("the consensus log at {place} is damaged at byte {offset}; voting without it could sign twice")]
    LogDamaged { place: String, offset: usize },
    #[error("the consensus log at {place} has format {version}, which this release cannot read")]
    LogVersion { place: String, version: u8 },
    #[error("the consensus log at {place} belongs to another chain")]
    LogOfAnotherChain { place: String },
    #[error("refused to sign twice in round {round} of block {height}; the consensus log was lost, or another node has this key")]
    SecondSignature { height: BlockNumber, round: u32 },
    #[error("validator set {0} has no voting weight")]
    NoWeight(SetId),
    #[error("cannot read the chain: {0}")]
    Chain(String),
    #[error("cannot register the consensus metrics: {0}")]
    Metrics(String),
    #[error("cannot commit block {height}: {reason}")]
    Commit { height: BlockNumber, reason: String },
    #[error("the consensus engine failed at block {height}: {reason}")]
    Engine { height: BlockNumber, reason: String },
}
