//! What outlasts a restart.

use codec::{Decode, Encode};
use tokoin_protocol::{device::DeviceId, proof::Checkpoint, Version};

use crate::evidence::Evidence;

/// The controller's memory. It holds nothing from which a door could be opened: a claim that is
/// read back from it can only be withdrawn.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Stored {
    pub version: Version<1>,
    pub device: DeviceId,
    pub progress: Checkpoint,
    /// The revision of the registration that was last proved.
    pub revision: Option<u32>,
    pub visit: Option<StoredVisit>,
}

/// A visit that the chain may still hold.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum StoredVisit {
    /// Claimed, and not yet judged.
    #[codec(index = 0)]
    Open(Evidence),
    /// Its verdict may have been sent, so the evidence never changes again.
    #[codec(index = 1)]
    Judged(Evidence),
}

/// The stored state cannot be this controller's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Mismatch {
    #[error("the stored state belongs to another chain than the checkpoint")]
    Chain,
    #[error("the stored state belongs to another device than the key")]
    Device,
}

impl StoredVisit {
    /// The evidence so far.
    pub fn evidence(&self) -> &Evidence {
        let (StoredVisit::Open(evidence) | StoredVisit::Judged(evidence)) = self;
        evidence
    }
}

impl Stored {
    /// Checks that this is the state of `device` on the chain of `checkpoint`.
    pub fn check(&self, device: &DeviceId, checkpoint: &Checkpoint) -> Result<(), Mismatch> {
        if self.progress.genesis != checkpoint.genesis {
            return Err(Mismatch::Chain);
        }
        (self.device == *device).then_some(()).ok_or(Mismatch::Device)
    }
}
