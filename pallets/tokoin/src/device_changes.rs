//! What a change of a device does to its visit and its tokoins.
//!
//! A retired device's tokoins end, or pass to its successor, a bounded number in each block. One
//! that lingers is as good as done: `live` looks at its device, and a redemption deals with it first.

use alloc::vec::Vec;

use frame_support::{dispatch::DispatchResult, storage::with_storage_layer, weights::Weight};
use pallet_registry::{OnDeviceChange, Pallet as Registry};
use tokoin_protocol::{
    device::DeviceId,
    life_cycle::Operation,
    tokoin::{Refusal, TokoinId, Urpo},
};

use crate::{
    weights, Config, DescribedUntil, DeviceTokoins, Notices, Pallet, Progresses, RetiringDevices,
    Urpos, Visits, MAX_DUE_PER_BLOCK,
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

    fn retired(device: &DeviceId) -> DispatchResult {
        if let Some(visit) = Visits::<T>::get(device) {
            let operation = match (Registry::<T>::present_device(device), visit.claim) {
                (None, _) => Operation::RetireDevice,
                (Some(_), None) => Operation::Refuse(Refusal::NotOffered),
                (Some(_), Some(_)) => Operation::TimeOut,
            };
            Self::apply(&visit.id.tokoin, operation)?;
        }
        Notices::<T>::remove(device);
        Progresses::<T>::remove(device);
        DescribedUntil::<T>::remove(device);
        RetiringDevices::<T>::insert(device, ());
        Self::sweep(device, MAX_DUE_PER_BLOCK);
        Ok(())
    }
}

impl<T: Config> Pallet<T> {
    /// If the tokoin's device is retired, ends the tokoin or passes it to the successor.
    pub(crate) fn follow_retirement(id: &TokoinId) -> DispatchResult {
        let Some(urpo) = Urpos::<T>::get(id) else { return Ok(()) };
        match Registry::<T>::present_device(&urpo.device) {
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
