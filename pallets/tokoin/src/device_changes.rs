//! What a change of a device does to its visit and its tokoins.
//!
//! A retired device's tokoins end, or pass to its successor, a bounded number in each block. One
//! that lingers is as good as done: `live` looks at its device, and a redemption deals with it first.
//!
//! Somebody may be inside when a device is retired, so it still reports on a visit that it has claimed.

use alloc::vec::Vec;

use frame_support::{dispatch::DispatchResult, storage::with_storage_layer, weights::Weight};
use pallet_registry::{OnDeviceChange, Pallet as Registry};
use tokoin_protocol::{
    device::{DeviceId, DeviceKey},
    life_cycle::Operation,
    tokoin::{Refusal, State, TokoinId, Urpo, Visit, VisitId},
};

use crate::{
    weights, Config, DescribedUntil, DeviceTokoins, Notices, Pallet, Progresses, RetiredVisitKeys,
    RetiringDevices, Urpos, Visits, MAX_DUE_PER_BLOCK,
};

impl<T: Config> OnDeviceChange for Pallet<T> {
    /// Withdraws a presented tokoin, whose terms are those of the device as it was. Comparing them
    /// at the claim would not do: an owner could change them and change them back.
    fn revised(device: &DeviceId) -> DispatchResult {
        match Visits::<T>::get(device).filter(|visit| visit.claim.is_none()) {
            Some(visit) => Self::apply(&visit.id.tokoin, Operation::Refuse(Refusal::NotOffered)),
            None => Ok(()),
        }
    }

    fn revision_weight() -> Weight {
        weights::falling_due::<T>()
    }

    fn retired(device: &DeviceId, key: Option<DeviceKey>) -> DispatchResult {
        let visit = Visits::<T>::get(device);
        let reported = visit.as_ref().filter(|visit| visit.claim.is_some()).zip(key);
        match reported {
            Some((visit, key)) => RetiredVisitKeys::<T>::insert(&visit.id, key),
            None => Self::stop_notices(device),
        }
        if let Some(visit) = &visit {
            Self::interrupt(device, visit, reported.is_some())?;
        }
        DescribedUntil::<T>::remove(device);
        RetiringDevices::<T>::insert(device, ());
        Self::sweep(device, MAX_DUE_PER_BLOCK);
        Ok(())
    }
}

impl<T: Config> Pallet<T> {
    /// What becomes of the open visit of a device that has just been retired.
    fn interrupt(device: &DeviceId, visit: &Visit, is_reported: bool) -> DispatchResult {
        let id = &visit.id.tokoin;
        match (Registry::<T>::present_device(device), visit.claim) {
            (None, _) if is_reported => {
                // Take it off the list, so that no sweep meets it. It ends with its visit.
                DeviceTokoins::<T>::remove(device, id);
                match Urpos::<T>::get(id).map(|urpo| urpo.state) {
                    Some(State::InUse { revoked: true }) => Ok(()),
                    _ => Self::apply(id, Operation::Revoke),
                }
            }
            (None, _) => Self::apply(id, Operation::RetireDevice),
            (Some(_), None) => Self::apply(id, Operation::Refuse(Refusal::NotOffered)),
            // Free a kept tokoin at once, and take the verdict late. The old device may be dead.
            (Some(_), Some(_)) => Self::apply(id, Operation::TimeOut),
        }
    }

    /// Once the visit takes no more verdict, a device that was retired during it signs nothing.
    pub(crate) fn drop_retired_key(device: &DeviceId, visit: &VisitId) {
        if RetiredVisitKeys::<T>::take(visit).is_some() {
            Self::stop_notices(device);
        }
    }

    fn stop_notices(device: &DeviceId) {
        Notices::<T>::remove(device);
        Progresses::<T>::remove(device);
    }

    /// If the tokoin's device is retired, ends the tokoin or passes it to the successor.
    pub(crate) fn follow_retirement(id: &TokoinId) -> DispatchResult {
        let Some(urpo) = Urpos::<T>::get(id) else { return Ok(()) };
        match Registry::<T>::present_device(&urpo.device) {
            None if matches!(urpo.state, State::InUse { .. }) => Ok(()),
            None => Self::apply(id, Operation::RetireDevice),
            Some(device) if device == urpo.device => Ok(()),
            Some(device) => {
                Self::succeed(&urpo, &Urpo { device, consumed: Some(urpo.hash()), ..urpo.clone() })
            }
        }
    }

    /// Goes on with the devices that had too many tokoins for one call. Returns the steps taken.
    pub(crate) fn sweep_retired() -> usize {
        let mut steps = 0;
        for device in RetiringDevices::<T>::iter_keys() {
            steps += Self::sweep(&device, MAX_DUE_PER_BLOCK - steps).max(1);
            if steps >= MAX_DUE_PER_BLOCK {
                break;
            }
        }
        steps
    }

    /// Deals with up to `limit` of the device's tokoins, and returns how many.
    fn sweep(device: &DeviceId, limit: usize) -> usize {
        let tokoins: Vec<_> = DeviceTokoins::<T>::drain_prefix(device).take(limit).collect();
        for (id, ()) in &tokoins {
            if let Err(error) = with_storage_layer(|| Self::follow_retirement(id)) {
                log::error!(target: "runtime::tokoin", "{id:?} is left at a retired device: {error:?}");
            }
        }
        if DeviceTokoins::<T>::iter_key_prefix(device).next().is_none() {
            RetiringDevices::<T>::remove(device);
        }
        tokoins.len()
    }
}
