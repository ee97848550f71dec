//! What outlasts a restart.

use codec::{Decode, Encode, Error, Input, Output};
use tokoin_protocol::{device::DeviceId, proof::Checkpoint};

use crate::{
    door::Notices,
    evidence::{Evidence, Unlock},
};

/// The first byte of a state with no notices, and of one with them. Each value has one encoding.
const PLAIN: u8 = 1;
const WITH_NOTICES: u8 = 2;

/// The controller's memory. It holds nothing from which a door could be opened: a claim that is
/// read back from it can only be withdrawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stored {
    pub device: DeviceId,
    pub progress: Checkpoint,
    /// The revision of the registration that was last proved.
    pub revision: Option<u32>,
    pub visit: Option<StoredVisit>,
    pub notices: Notices,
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
    /// Whether the lock was told to open for it, and it has no verdict yet.
    pub fn has_unlocked(&self) -> bool {
        matches!(self, StoredVisit::Open(evidence) if evidence.unlock != Unlock::NotSent)
    }

    /// The evidence so far.
    pub fn evidence(&self) -> &Evidence {
        let (StoredVisit::Open(evidence) | StoredVisit::Judged(evidence)) = self;
        evidence
    }
}

impl Encode for Stored {
    fn encode_to<T: Output + ?Sized>(&self, dest: &mut T) {
        let has_notices = self.notices != Notices::default();
        dest.push_byte(if has_notices { WITH_NOTICES } else { PLAIN });
        (self.device, &self.progress, self.revision, &self.visit).encode_to(dest);
        if has_notices {
            self.notices.encode_to(dest);
        }
    }
}

impl Decode for Stored {
    fn decode<I: Input>(input: &mut I) -> Result<Self, Error> {
        let version = input.read_byte()?;
        let (device, progress, revision, visit) = Decode::decode(input)?;
        let notices =
            if version == WITH_NOTICES { Notices::decode(input)? } else { Notices::default() };
        match (version, notices == Notices::default()) {
            (PLAIN, true) | (WITH_NOTICES, false) => {
                Ok(Stored { device, progress, revision, visit, notices })
            }
            _ => Err("unknown version of a controller's state".into()),
        }
    }
}

impl Stored {
    /// Whether a visit has unlocked the door, and it is not known to have locked since.
    pub fn may_be_unlocked(&self) -> bool {
        self.visit.as_ref().is_some_and(StoredVisit::has_unlocked) || self.notices.is_alarming()
    }

    /// Checks that this is the state of `device` on the chain of `checkpoint`.
    pub fn check(&self, device: &DeviceId, checkpoint: &Checkpoint) -> Result<(), Mismatch> {
        if self.progress.genesis != checkpoint.genesis {
            return Err(Mismatch::Chain);
        }
        (self.device == *device).then_some(()).ok_or(Mismatch::Device)
    }
}
