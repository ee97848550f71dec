//! What the controller believes about the chain: only what its checkpoint's validators signed.

use tokoin_policy::Millis;
use tokoin_protocol::{
    proof::{Checkpoint, ProofError, ProvedState, StateProof},
    storage, BlockNumber,
};

use crate::gps::DAY;

/// How long after the newest proved block its validators are still trusted. Later they may have
/// retired, and could sign another past at no cost.
pub const TRUST_PERIOD: Millis = 90 * DAY;

/// Checks proofs against a checkpoint, and moves the checkpoint forward.
pub struct LightClient {
    progress: Checkpoint,
    /// The time at which uptime was zero is this or later.
    booted: Millis,
}

/// A final block, and the part of its state that the proof covers.
pub struct Block {
    pub number: BlockNumber,
    pub time: Millis,
    pub state: ProvedState,
}

/// Why a proof is not believed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Distrust {
    #[error(transparent)]
    Proof(#[from] ProofError),
    #[error("the node is at block {offered}, behind block {proved}, which is already proved")]
    Behind { offered: BlockNumber, proved: BlockNumber },
    #[error(
        "the newest trusted block is over {} days old: give the controller a new checkpoint, or correct its clock",
        TRUST_PERIOD / DAY
    )]
    Expired,
}

impl LightClient {
    /// `calendar` is the date at which uptime was zero, if the host has a clock. Forged blocks would
    /// carry forged times, so only such a clock can tell how long the device was switched off. It
    /// can end trust and never extend it.
    pub fn new(checkpoint: Checkpoint, calendar: Option<Millis>) -> Self {
        LightClient { booted: calendar.unwrap_or(0).max(checkpoint.time), progress: checkpoint }
    }

    /// The checkpoint from which to go on after a restart.
    pub fn progress(&self) -> &Checkpoint {
        &self.progress
    }

    /// Checks an encoded [`StateProof`], which must cover [`storage::now`].
    pub fn verify(&mut self, now: Millis, proof: &[u8]) -> Result<Block, Distrust> {
        let proof = StateProof::from_bytes(proof)?;
        let state = proof.verify(&self.progress.genesis, &self.progress.validators)?;
        let number = proof.header.number;
        if number < self.progress.number {
            return Err(Distrust::Behind { offered: number, proved: self.progress.number });
        }

        let time = state.read(&storage::now())?.ok_or(ProofError::Incomplete)?;
        let present = time.max(self.booted.saturating_add(now));
        if present.saturating_sub(self.progress.time) > TRUST_PERIOD {
            return Err(Distrust::Expired);
        }

        self.booted = present.saturating_sub(now);
        self.progress.number = number;
        self.progress.time = time;
        Ok(Block { number, time, state })
    }
}
