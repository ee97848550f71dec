//! What happens by time alone: expiry, and visits on which the device falls silent.
//!
//! A block handles a bounded number, visits first, so something overdue can linger. No door relies
//! on this queue: redeem and claim look at the time themselves, and redeem ends an overdue visit.

use alloc::vec::Vec;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{
    dispatch::{DispatchClass, DispatchResult},
    storage::with_storage_layer,
    traits::OnTimestampSet,
};
use frame_system::Phase;
use scale_info::TypeInfo;
use sp_runtime::DispatchError;
use tokoin_policy::Millis;
use tokoin_protocol::{
    device::DeviceId,
    life_cycle::Operation,
    tokoin::{TokoinId, VisitId},
};

use crate::{weights, Config, Deadlines, Error, Pallet, Urpos, VisitDeadlines, Visits};

/// The most deadlines that one block handles.
pub const MAX_DUE_PER_BLOCK: usize = 64;

/// The extrinsic to which frame-system ascribes each new event. It keeps this item private.
#[frame_support::storage_alias(verbatim)]
type ExecutionPhase = StorageValue<System, Phase>;

/// The timestamp is a block's first extrinsic.
const TIMESTAMP: Phase = Phase::ApplyExtrinsic(0);

/// Something that falls due.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Due {
    /// The end of a tokoin's period.
    #[codec(index = 0)]
    Expiry(TokoinId),
    /// The deadline of a device's open visit.
    #[codec(index = 1)]
    Visit(DeviceId),
    /// The last moment for a late verdict.
    #[codec(index = 2)]
    Grace(VisitId),
}

/// A key of the queue.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Deadline {
    /// Big-endian, so that the trie's order is the order of time.
    time: [u8; 8],
    pub(crate) due: Due,
}

impl Deadline {
    pub(crate) fn new(time: Millis, due: Due) -> Self {
        Deadline { time: time.to_be_bytes(), due }
    }
}

impl<T: Config> Pallet<T> {
    pub(crate) fn schedule(time: Millis, due: Due) {
        let deadline = Deadline::new(time, due);
        if matches!(deadline.due, Due::Visit(_)) {
            VisitDeadlines::<T>::insert(&deadline, ());
        }
        Deadlines::<T>::insert(deadline, ());
    }

    pub(crate) fn cancel(time: Millis, due: Due) {
        Self::unschedule(&Deadline::new(time, due));
    }

    /// Returns whether it was scheduled.
    fn unschedule(deadline: &Deadline) -> bool {
        if matches!(deadline.due, Due::Visit(_)) {
            VisitDeadlines::<T>::remove(deadline);
        }
        Deadlines::<T>::take(deadline).is_some()
    }

    /// Ends the visit at this tokoin's device if it is overdue, and returns whether it was.
    ///
    /// The events go to the timestamp, as if the queue had handled it. A client would take a
    /// `Refused` among its own events for its answer, and leave while the door opens.
    pub(crate) fn time_out_if_overdue(id: &TokoinId) -> Result<bool, DispatchError> {
        let Some(device) = Urpos::<T>::get(id).map(|urpo| urpo.device) else { return Ok(false) };
        if Visits::<T>::get(device).is_none_or(|visit| Self::now() < visit.deadline) {
            return Ok(false);
        }
        let caller = ExecutionPhase::get();
        ExecutionPhase::put(TIMESTAMP);
        let result = Self::time_out(&device);
        ExecutionPhase::set(caller);
        result.map(|()| true)
    }

    fn time_out(device: &DeviceId) -> DispatchResult {
        let visit = Visits::<T>::get(device).ok_or(Error::<T>::ReportOutOfTurn)?;
        Self::apply(&visit.id.tokoin, Operation::TimeOut)
    }

    pub(crate) fn expire(id: &TokoinId) -> DispatchResult {
        Self::follow_retirement(id)?;
        match Urpos::<T>::contains_key(id) {
            true => Self::apply(id, Operation::Expire),
            false => Ok(()),
        }
    }

    /// Handles up to `limit` of a queue's overdue deadlines, and returns how many.
    fn serve(queue: impl Iterator<Item = Deadline>, now: Millis, limit: usize) -> usize {
        let overdue: Vec<_> = queue
            .take_while(|deadline| Millis::from_be_bytes(deadline.time) <= now)
            .take(limit)
            .collect();
        for deadline in &overdue {
            // Skip one that is no longer scheduled. Handling an earlier one may have cancelled it.
            if Self::unschedule(deadline) {
                Self::fall_due(&deadline.due);
            }
        }
        overdue.len()
    }

    fn fall_due(due: &Due) {
        let result = with_storage_layer(|| match due {
            Due::Expiry(tokoin) => Self::expire(tokoin),
            Due::Visit(device) => Self::time_out(device),
            Due::Grace(visit) => {
                Self::forget_unattested(visit);
                Ok(())
            }
        });
        if let Err(error) = result {
            log::error!(target: "runtime::tokoin", "{due:?} could not be handled: {error:?}");
        }
    }
}

// Here the block's time is known, no call has run, and the events belong to nobody's extrinsic.
impl<T: Config> OnTimestampSet<Millis> for Pallet<T> {
    fn on_timestamp_set(now: Millis) {
        let swept = Self::sweep_retired();
        let visits = Self::serve(VisitDeadlines::<T>::iter_keys(), now, MAX_DUE_PER_BLOCK);
        let others = Self::serve(Deadlines::<T>::iter_keys(), now, MAX_DUE_PER_BLOCK - visits);
        frame_system::Pallet::<T>::register_extra_weight_unchecked(
            weights::falling_due::<T>().saturating_mul((swept + visits + others) as u64),
            DispatchClass::Mandatory,
        );
    }
}
