//! What the controller believes about the chain: only what its checkpoint's validators signed, or
//! the sets to which they handed over.

use alloc::vec::Vec;

use codec::DecodeAll;
use tokoin_policy::Millis;
use tokoin_protocol::{
    finality::{CertificateError, SetId, ValidatorSet},
    header::Header,
    proof::{Checkpoint, Handover, ProofError, ProvedState, StateProof, MAX_PROOF_BYTES},
    storage, BlockNumber, Hash, Version,
};

use crate::gps::DAY;

/// How long after the newest proved block its validators are still trusted. Later they may have
/// retired, and could sign another past at no cost.
pub const TRUST_PERIOD: Millis = 90 * DAY;

/// Checks proofs against a checkpoint, and moves the checkpoint forward.
pub struct LightClient {
    /// Its time is that of the last proved state, which a handover may have left behind.
    progress: Checkpoint,
    /// The block of the last handover, and the set that decided it and may decide no other.
    outgoing: Option<(Hash, ValidatorSet)>,
    /// By the checkpoint and the proved blocks, uptime was zero at this time or later.
    booted: Millis,
    /// The same by the host's clock, as it was last read.
    calendar: Millis,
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
    #[error("{0}{hint}", hint = hint(.0))]
    Proof(#[from] ProofError),
    #[error("the node is at block {offered}, behind block {proved}, which is already proved")]
    Behind { offered: BlockNumber, proved: BlockNumber },
    #[error("the node names validator set {offered}, but shows no handover from set {trusted}")]
    Ahead { offered: SetId, trusted: SetId },
    #[error("validator set {trusted} has yet to decide its first block")]
    BetweenSets { trusted: SetId },
    #[error(
        "the newest trusted block is over {} days old: give the controller a new checkpoint, or correct its clock",
        TRUST_PERIOD / DAY
    )]
    Expired,
}

/// A proof does not say which chain it is of. Signatures that fit no trusted validator are the sign.
fn hint(error: &ProofError) -> &'static str {
    use CertificateError::{BadSignature, UnknownSigner};
    match error {
        ProofError::Certificate(UnknownSigner(_) | BadSignature(_)) => {
            ": the node serves another chain, or lies"
        }
        _ => "",
    }
}

impl LightClient {
    /// `calendar` is the date at which uptime was zero, if the host has a clock. Forged blocks would
    /// carry forged times, so only such a clock can tell how long the device was switched off. It
    /// can end trust and never extend it.
    pub fn new(checkpoint: Checkpoint, calendar: Option<Millis>) -> Self {
        let (booted, calendar) = (checkpoint.time, calendar.unwrap_or(0));
        LightClient { booted, calendar, progress: checkpoint, outgoing: None }
    }

    /// Replaces the calendar, so that a wrong date ends trust only until it is corrected. No date
    /// takes back the uptime that has passed since the newest proved block.
    pub fn learn_date(&mut self, now: Millis, date: Millis) {
        self.calendar = date.saturating_sub(now);
    }

    /// The checkpoint from which to go on after a restart.
    pub fn progress(&self) -> &Checkpoint {
        &self.progress
    }

    /// Checks an encoded [`StateProof`], which must cover [`storage::now`].
    pub fn verify(&mut self, now: Millis, proof: &[u8]) -> Result<Block, Distrust> {
        let proof = StateProof::from_bytes(proof)?;
        let state = proof.verify(&self.progress.genesis, self.deciders(&proof.header)?)?;
        let number = proof.header.number;
        self.check_order(number)?;
        let time = state.read(&storage::now())?.ok_or(ProofError::Incomplete)?;
        self.check_trust(now, time)?;

        let StateProof { header, certificate, .. } = proof;
        if header.next_set().is_some() && !self.is_past(&header) {
            self.hand_over(&Handover { version: Version, header, certificate })?;
        }
        // Chain time goes back only when the members correct it. The estimate goes back as far and
        // no further, so the uptime without a newer block still counts.
        let setback = self.progress.time.saturating_sub(time);
        self.booted = self.booted.saturating_sub(setback).max(time.saturating_sub(now));
        self.progress.number = number;
        self.progress.time = time;
        Ok(Block { number, time, state })
    }

    /// Follows an encoded list of [`Handover`]s up to the first that is not good. They prove no
    /// time, so the trust period runs on from the last block that [`LightClient::verify`] took.
    pub fn follow(&mut self, now: Millis, mut page: &[u8]) -> Result<(), Distrust> {
        if page.len() > MAX_PROOF_BYTES {
            return Err(ProofError::TooLarge.into());
        }
        let handovers =
            Vec::<Handover>::decode_all(&mut page).map_err(|_| ProofError::Malformed)?;
        self.check_trust(now, self.progress.time)?;
        for handover in &handovers {
            // Skip those of past sets. The answer to a repeated request starts with those that are
            // already followed.
            if !self.is_past(&handover.header) {
                self.hand_over(handover)?;
            }
        }
        Ok(())
    }

    fn hand_over(&mut self, handover: &Handover) -> Result<(), Distrust> {
        let next = handover.verify(&self.progress.genesis, &self.progress.validators)?;
        self.check_order(handover.header.number)?;
        let outgoing = core::mem::replace(&mut self.progress.validators, next);
        self.outgoing = Some((handover.header.hash(), outgoing));
        self.progress.number = handover.header.number;
        Ok(())
    }

    /// The set whose certificate this header needs.
    fn deciders(&self, header: &Header) -> Result<&ValidatorSet, Distrust> {
        let trusted = self.progress.validators.id;
        match (&self.outgoing, header.decided_by()) {
            (Some((block, set)), _) if *block == header.hash() => Ok(set),
            (_, Some(offered)) if offered > trusted => Err(Distrust::Ahead { offered, trusted }),
            // A checkpoint at a handover holds only the set that it announces.
            _ if self.is_past(header) && header.number <= self.progress.number => {
                self.check_order(header.number).and(Err(Distrust::BetweenSets { trusted }))
            }
            _ => Ok(&self.progress.validators),
        }
    }

    /// Whether the header names a set that has handed over.
    fn is_past(&self, header: &Header) -> bool {
        header.decided_by().is_some_and(|set| set < self.progress.validators.id)
    }

    fn check_order(&self, offered: BlockNumber) -> Result<(), Distrust> {
        let proved = self.progress.number;
        (offered >= proved).then_some(()).ok_or(Distrust::Behind { offered, proved })
    }

    /// Checks that trust lasts until the present, which is no earlier than chain time `time`.
    fn check_trust(&self, now: Millis, time: Millis) -> Result<(), Distrust> {
        let present = time.max(self.booted.max(self.calendar).saturating_add(now));
        let is_trusted = present.saturating_sub(self.progress.time) <= TRUST_PERIOD;
        is_trusted.then_some(()).ok_or(Distrust::Expired)
    }
}
