//! What the camera and the contact showed, beyond violations and steps.

use alloc::vec::Vec;

use codec::{Decode, Encode};
use tokoin_policy::Millis;
use tokoin_protocol::Hash;

use crate::contact::Leaf;

/// The most positions of the door that are recorded. The last is always the latest.
pub const MAX_SWINGS: usize = 32;

/// Times count from the order to unlock.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Readings {
    /// At most one for each moment.
    pub key_frames: Vec<KeyFrame>,
    /// How the door stood at first, and after each change.
    pub swings: Vec<(Millis, Leaf)>,
}

/// A frame that is kept whatever the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct KeyFrame {
    pub moment: Moment,
    pub after: Millis,
    pub digest: Hash,
}

/// Which frame of a visit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Moment {
    #[codec(index = 0)]
    First,
    /// The one in which the most differs from the pattern.
    #[codec(index = 1)]
    Fullest,
    #[codec(index = 2)]
    Last,
}

impl Readings {
    pub(crate) fn has_opened(&self) -> bool {
        self.swings.iter().any(|(_, leaf)| *leaf == Leaf::Open)
    }

    pub(crate) fn add_frame(&mut self, after: Millis, digest: Hash, is_fullest: bool) {
        let is_first = self.key_frames.is_empty();
        let moments =
            [(Moment::First, is_first), (Moment::Fullest, is_fullest), (Moment::Last, true)];
        for (moment, _) in moments.into_iter().filter(|(_, applies)| *applies) {
            self.key_frames.retain(|frame| frame.moment != moment);
            self.key_frames.push(KeyFrame { moment, after, digest });
        }
    }

    pub(crate) fn add_leaf(&mut self, after: Millis, leaf: Leaf) {
        if self.swings.last().is_none_or(|(_, last)| *last != leaf) {
            self.swings.truncate(MAX_SWINGS - 1);
            self.swings.push((after, leaf));
        }
    }
}
