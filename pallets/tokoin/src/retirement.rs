//! Ends the tokoins of a retired device, a bounded number in each block.
//!
//! One that lingers is as good as ended: `live` refuses it, and a redemption ends it first.

use alloc::vec::Vec;

use frame_support::{dispatch::DispatchResult, storage::with_storage_layer};
use pallet_registry::{OnRetirement, Pallet as Registry};
use tokoin_protocol::{device::DeviceId, life_cycle::Operation, tokoin::TokoinId};

use crate::{
    Config, DeviceTokoins, Notices, Pallet, RetiringDevices, Urpos, Visits, MAX_DUE_PER_BLOCK,
};

impl<T: Config> OnRetirement for Pallet<T> {
    fn retired(device: &DeviceId) -> DispatchResult {
        if let Some(visit) = Visits::<T>::get(device) {
            Self::apply(&visit.id.tokoin, Operation::RetireDevice)?;
        }
        Notices::<T>::remove(device);
        RetiringDevices::<T>::insert(device, ());
        Self::sweep(device, MAX_DUE_PER_BLOCK);
        Ok(())
    }
}

impl<T: Config> Pallet<T> {
    pub(crate) fn end_if_retired(id: &TokoinId) -> DispatchResult {
        match Urpos::<T>::get(id) {
            Some(urpo) if Registry::<T>::is_retired(&urpo.device) => {
                Self::apply(id, Operation::RetireDevice)
            }
            _ => Ok(()),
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

    /// Ends up to `limit` of the device's tokoins, and returns how many.
    fn sweep(device: &DeviceId, limit: usize) -> usize {
        let tokoins: Vec<_> = DeviceTokoins::<T>::drain_prefix(device).take(limit).collect();
        for (id, ()) in &tokoins {
            if let Err(error) = with_storage_layer(|| Self::end_if_retired(id)) {
                log::error!(target: "runtime::tokoin", "{id:?} could not be ended: {error:?}");
            }
        }
        if DeviceTokoins::<T>::iter_key_prefix(device).next().is_none() {
            RetiringDevices::<T>::remove(device);
        }
        tokoins.len()
    }
}
