//! The end of a device. Only its owner signs, for the device may be lost, broken or stolen.

use frame_support::{dispatch::DispatchResult, ensure};
use tokoin_protocol::{
    device::{DeviceId, Registration},
    AccountId,
};

use crate::{
    Config, Descriptions, Devices, Error, Event, Item, Pallet, Resources, RetiredDevices,
    RetiredKeys,
};

/// What else ends with a device.
pub trait OnRetirement {
    /// The device is no longer registered.
    fn retired(device: &DeviceId) -> DispatchResult;
}

impl<T: Config> Pallet<T> {
    /// Whether the device's owner has retired it.
    pub fn is_retired(device: &DeviceId) -> bool {
        RetiredDevices::<T>::contains_key(device)
    }

    /// Whether this registration's key is that of a retired device.
    ///
    /// A revision does not prove that the device holds its new key. So a key that came that way is
    /// barred for its owner alone, or anyone could bar another's key by taking it on and retiring.
    pub fn has_retired_key(registration: &Registration) -> bool {
        Self::is_retired(&registration.key.first_id())
            || RetiredKeys::<T>::contains_key((&registration.owner, registration.key))
    }

    pub(crate) fn do_retire_device(owner: AccountId, device: DeviceId) -> DispatchResult {
        ensure!(!Self::is_retired(&device), Error::<T>::Retired);
        let registration = Devices::<T>::get(device).ok_or(Error::<T>::UnknownDevice)?;
        ensure!(registration.owner == owner, Error::<T>::OtherOwner);

        Devices::<T>::remove(device);
        Descriptions::<T>::remove(device);
        for resource in &registration.resources {
            Resources::<T>::remove(&owner, &resource.name);
        }
        RetiredDevices::<T>::insert(device, ());
        RetiredKeys::<T>::insert((&owner, registration.key), ());
        Self::vacate(&owner, Item::Device);
        Self::deposit_event(Event::DeviceRetired { device, owner });
        T::OnRetirement::retired(&device)
    }
}
