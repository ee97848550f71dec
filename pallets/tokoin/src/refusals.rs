//! Bounds the refusals that a holder can put in a trail.
//!
//! Past the bound, what the chain refuses is not recorded. What it does not refuse must still
//! reach the door, or a holder who came too early would never get in. So that is only slowed.

use codec::{Decode, Encode, MaxEncodedLen};
use frame_support::{dispatch::DispatchResult, ensure};
use scale_info::TypeInfo;
use tokoin_policy::Millis;
use tokoin_protocol::{audit::Step, message::Verdict, tokoin::TokoinId};

use crate::{Config, Error, LateAttempts, Pallet, Refusals};

/// How many refusals in a row are recorded of a live tokoin.
pub const MAX_REFUSALS: u8 = 100;
/// How long the holder then waits after each refusal by the device.
pub const REFUSAL_PAUSE: Millis = 5 * 60_000;
/// How many attempts to redeem an ended tokoin are recorded. Its owner could not stop any more.
pub const MAX_LATE_ATTEMPTS: u8 = 100;

/// A tokoin's refusals since it last opened its door, or was transferred or modified.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct RefusalTally {
    pub count: u8,
    /// When a presentation was last refused.
    pub last_at_door: Option<Millis>,
}

impl<T: Config> Pallet<T> {
    pub(crate) fn check_refusals(id: &TokoinId, is_presented: bool) -> DispatchResult {
        let RefusalTally { count, last_at_door } = Refusals::<T>::get(id).unwrap_or_default();
        // A restart can set chain time back.
        let has_paused = last_at_door.is_none_or(|it| Self::now().abs_diff(it) >= REFUSAL_PAUSE);
        ensure!(count < MAX_REFUSALS || is_presented && has_paused, Error::<T>::TooManyRefusals);
        Ok(())
    }

    /// Takes note of a tokoin's new entries.
    pub(crate) fn tally_refusals(id: &TokoinId, steps: &[Step], is_live: bool) {
        let refused = |tally: Option<RefusalTally>, is_at_door: bool| {
            let RefusalTally { count, last_at_door } = tally.unwrap_or_default();
            let last_at_door = is_at_door.then(Self::now).or(last_at_door);
            Some(RefusalTally { count: count.saturating_add(1), last_at_door })
        };
        let before = Refusals::<T>::get(id);
        let after = steps.iter().fold(before, |tally, step| match step {
            Step::Refused { visit, .. } => refused(tally, visit.is_some()),
            // It gives the use back, so it too could be repeated for ever.
            Step::Attested { verdict: Verdict::NotOpened, late: false, .. } => refused(tally, true),
            Step::Attested { late: false, .. }
            | Step::Unattested { .. }
            | Step::Transferred { .. }
            | Step::Modified { .. } => None,
            _ => tally,
        });
        let after = after.filter(|_| is_live);
        if after != before {
            Refusals::<T>::set(id, after);
        }
    }

    pub(crate) fn count_late_attempt(id: &TokoinId) -> DispatchResult {
        let attempts = LateAttempts::<T>::get(id);
        ensure!(attempts < MAX_LATE_ATTEMPTS, Self::why_gone(id));
        LateAttempts::<T>::insert(id, attempts + 1);
        Ok(())
    }
}
